/* What a mesh file lists, in any format: numbered nodes in space, and simplices of any dimension.
 * Only when all are known does it show which are the cells and which the facets. */
#ifndef TIDEFORM_MESH_CONTENTS_H
#define TIDEFORM_MESH_CONTENTS_H

#include "mesh/description.h"
#include "mesh/files/scanner.h"

typedef struct {
    int64_t number;
    double x[3];
} FileNode;

typedef struct {
    int32_t node[4]; /* places in the list of nodes, ascending */
    int tag;         /* of a physical group, or 0 */
    int line;
} FileSimplex;

typedef struct {
    int dim, tag;
    char *text;
} FileName;

typedef struct {
    Scanner *scanner; /* for where things are, and for problems */
    int32_t node_count, counts[4], name_count;
    bool sorted; /* the nodes, by number */
    FileNode *nodes;
    FileSimplex *simplices[4]; /* by dimension; listed again for each further group, in a row */
    FileName *names;
    bool has_volumes; /* the geometry has, whatever was saved of their mesh */
} Contents;

/* All nodes come before the first simplex. */
void contents_add_node(Contents *contents, FileNode node);
void contents_add_simplex(Contents *contents, int dim, const int64_t *numbers, int tag);
void contents_add_name(Contents *contents, int dim, int tag, const char *text, int length);

bool contents_describe(const Contents *contents, MeshDescription *description);
void contents_clear(Contents *contents);

/* The formats. Each reads to the end of the file or to the first problem. */
void contents_read_gmsh(Contents *contents);
void contents_read_dolfin(Contents *contents);
void contents_read_dolfin_regions(Scanner *in, MeshDescription *mesh);

#endif
