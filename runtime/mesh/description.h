/* A mesh in plain arrays: what generators and readers make, what a Mesh is built from, and what a
 * checkpoint stores. It owns its arrays and names, which come from malloc or NEW.
 *
 * Either rank 0 has all of it, or it is dealt out: each rank has its range of the nodes and of the
 * cells (see team.h), every group, and any of the groups' facets.
 *
 * A node is a point of the file or the generator. In a periodic mesh the nodes of opposite sides
 * stay distinct here; the Mesh joins them into one vertex. */
#ifndef TIDEFORM_DESCRIPTION_H
#define TIDEFORM_DESCRIPTION_H

#include <stdbool.h>
#include <stdint.h>

#include "mesh/team.h"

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
    int32_t nodes, cells; /* on this rank */
    bool dealt;
    int32_t all_nodes, all_cells; /* once it is */
    double *x;                    /* [node][dim] */
    int32_t *cell_node; /* [cell][dim + 1], from 0, in any order; a cell's place is its cell_id */
    int group_count;
    GroupDescription *groups;
    bool periodic[3]; /* the period is the extent of the mesh along that axis */
    int8_t *work;     /* [cell], or null if all cost the same; once it is dealt out */
    bool stand_in;    /* as in Mesh */

    /* For messages; each may be left zero. */
    char *file;
    int *cell_line;                /* [cell] */
    Where origin, periodic_origin; /* what in the input asks for the mesh, and for its periods */
} MeshDescription;

/* The group with this tag, added if there is none. The pointer holds until the next call. */
GroupDescription *description_group(MeshDescription *description, int tag);

/* Only for groups whose facets have all been added this way. */
void description_tag_facet(MeshDescription *description, int tag, const int32_t *nodes);

/* Marks it as dealt out, and sets the counts for this rank's ranges; the arrays are the caller's.
 */
void description_take_ranges(Team team, int32_t all_nodes, int32_t all_cells,
                             MeshDescription *description);

/* Collective. Deals out rank 0's description, unless that is done, and checks its numbers. Returns
 * false on every rank once any has set its problem. */
bool description_deal(Team team, MeshDescription *description, Problem *problem);

/* Collective. Halves every edge of one that is dealt out, and has room for the result's numbers. */
void description_refine(Team team, MeshDescription *mesh);

/* The best place to name in a message about a cell of this rank, or about the mesh if it is NONE.
 */
Where description_where(const MeshDescription *description, int32_t cell);

/* Frees the contents and leaves the description empty. */
void description_clear(MeshDescription *description);

#endif
