/* A whole mesh in plain arrays on one rank: what generators and readers make, what a Mesh is built
 * from, and what a checkpoint stores. It owns its arrays and names, which come from malloc or NEW.
 *
 * A node is a point of the file or the generator. In a periodic mesh the nodes of opposite sides
 * stay distinct here; the Mesh joins them into one vertex. */
#ifndef TIDEFORM_DESCRIPTION_H
#define TIDEFORM_DESCRIPTION_H

#include <stdbool.h>
#include <stdint.h>

#include "base/fail.h"

/* What becomes of a group's facets that lie inside the mesh. */
typedef enum {
    INNER_PASSED_OVER,
    INNER_WANTED, /* as plates, unless they look like seams: see plates.c */
    INNER_PLATES
} InnerFacets;

typedef struct {
    int tag;
    char *name; /* may be null */
    int32_t count;
    int32_t *nodes; /* [facet][dim], in any order */
    InnerFacets inner;
} GroupDescription;

typedef struct {
    int dim;
    int32_t nodes, cells;
    double *x;          /* [node][dim] */
    int32_t *cell_node; /* [cell][dim + 1], from 0, in any order; a cell's place is its cell_id */
    int group_count;
    GroupDescription *groups;
    bool periodic[3]; /* the period is the extent of the mesh along that axis */

    /* For messages; each may be left zero. */
    char *file;
    int *cell_line;                /* [cell] */
    Where origin, periodic_origin; /* what in the input asks for the mesh, and for its periods */
} MeshDescription;

/* The group with this tag, added if there is none. The pointer holds until the next call. */
GroupDescription *description_group(MeshDescription *description, int tag);

/* Only for groups whose facets have all been added this way. */
void description_tag_facet(MeshDescription *description, int tag, const int32_t *nodes);

/* The best place to name in a message about a cell, or about the whole mesh if `cell` < 0. */
Where description_where(const MeshDescription *description, int32_t cell);

/* Frees the contents and leaves the description empty. */
void description_clear(MeshDescription *description);

#endif
