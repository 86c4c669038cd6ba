/* What Gmsh's numbers for types of element stand for. */
#ifndef TIDEFORM_MESH_GMSH_ELEMENTS_H
#define TIDEFORM_MESH_GMSH_ELEMENTS_H

#include <stdbool.h>

typedef struct {
    const char *name; /* in the plural */
    int dim;
    bool simplex;
    int nodes; /* 0 if the type is unknown */
} GmshElement;

GmshElement gmsh_element(int type);

#endif
