/* Mesh files: Gmsh's, and DOLFIN's XML. The format is told from the contents. Not collective. */
#ifndef TIDEFORM_MESH_READ_H
#define TIDEFORM_MESH_READ_H

#include "mesh/description.h"
#include "mesh/problem.h"

/* These return false after setting the problem. Clear the description in any case. */
bool mesh_read(const char *path, double max_bytes, MeshDescription *description, Problem *problem);

/* Adds the groups of a DOLFIN XML file of facet regions. */
bool mesh_read_regions(const char *path, double max_bytes, MeshDescription *description,
                       Problem *problem);

#endif
