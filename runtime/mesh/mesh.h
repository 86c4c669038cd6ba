/* One rank's part of the mesh, as flat arrays. Nothing here is of global size.
 *
 * Cells: first the owned ones, ordered so that neighbours are close in memory; then the ghosts
 * that share a facet with one of them; then the ghosts that share only an edge or a vertex.
 * A cell's vertices are sorted by a number that does not depend on the partition, so its
 * orientation is arbitrary, and its dofs are the same on any number of ranks.
 * In a periodic mesh the two copies of a vertex or facet are one, and each cell keeps its own
 * coordinates. A plate is a cut in the mesh: each side of it has boundary facets and vertices of
 * its own. */
#ifndef TIDEFORM_MESH_H
#define TIDEFORM_MESH_H

#include <petscsf.h>
#include <stdbool.h>
#include <stdint.h>

typedef int32_t Local;  /* an index into this rank's arrays */
typedef int64_t Global; /* a number across all ranks */

enum { NONE = -1 };

/* A physical group of boundary facets. A facet may be in several. */
typedef struct {
    int tag;
    char *name; /* null if it has none */
    Local count;
    Local *facets;
    int inner; /* how many more it has inside the whole mesh, which are no walls */
} FacetGroup;

typedef struct {
    MPI_Comm comm;
    int dim;
    Global global_cells;
    double low[3], high[3]; /* the whole mesh's bounding box */
    double period[3];       /* 0 along an axis that is not periodic */
    uint64_t fingerprint;   /* of coordinates and connectivity; the same on any partition */

    Local owned_cells, near_cells, cells; /* where each of the three kinds ends */
    Global *cell_id;                      /* the cell's place in the file or the generator */
    double *x;                            /* [cell][dim + 1][dim] */
    double *x_start;       /* the same before the mesh moved; null unless it can (see moving.h) */
    int moves;             /* how often it has */
    double *volume;        /* [cell] */
    double *centroid;      /* [cell][dim] */
    Local *cell_vertex;    /* [cell][dim + 1] */
    Local *cell_facet;     /* [owned cell][dim + 1], opposite each vertex */
    Local *cell_neighbour; /* [owned cell][dim + 1], or NONE */
    int basins, *basin;    /* [near cell]; see basins.h */

    /* The facets of owned cells: those on the boundary first, the rest in the order of the cells.
     * Side 0 is '+': the side where the facet has the lower local number, or else the lower
     * cell_id, so both ranks of a shared facet agree. A boundary facet's side 1 is NONE. */
    Local boundary_facets, facets;
    Local *facet_cell;   /* [facet][2] */
    int8_t *facet_local; /* [facet][2] */
    double *area;        /* [facet] */
    double *normal;      /* [facet][dim], of length 1, out of side 0 */
    int group_count;     /* every rank lists every group */
    FacetGroup *groups;

    /* Vertices: first the owned, then the others of owned cells, then those of ghosts alone. */
    Local owned_vertices, near_vertices, vertices;
    Global *vertex_number; /* [near vertex]; each rank's owned ones are a range, in rank order */
    Local *star_start;     /* [near vertex + 1]: the vertex's cells, ghosts too, are ... */
    Local *star;           /* ... star[star_start[v] .. star_start[v + 1]) */

    /* Roots are the owned entities. Leaf i is entity owned + i, so leaf data starts behind the
     * owned part of an array. */
    PetscSF near_halo;   /* the ghost cells below near_cells */
    PetscSF full_halo;   /* all ghost cells */
    PetscSF vertex_halo; /* the vertices from owned_vertices to near_vertices */

    /* Nodes are the points of the file or the generator that cells use, numbered in its order on
     * any partition. Unlike vertices, the periodic copies of a node are distinct. */
    Global global_nodes, global_vertices;
    Global *cell_node; /* [cell][dim + 1] */

    bool stand_in; /* coarser than the case's own, which is too large for --check on this machine */
} Mesh;

void mesh_destroy(Mesh *mesh);

#endif
