/* The steps of mesh_build. The ranks check and connect the mesh together, as records that stand
 * alone; these go to the ranks that need them, and each lays out its own as a Mesh. No rank ever
 * holds more than its share. */
#ifndef TIDEFORM_MESH_WHOLE_H
#define TIDEFORM_MESH_WHOLE_H

#include "mesh/description.h"

/* Arrays of 4 have an entry for each corner, or for the facet opposite it. */
typedef struct {
    double x[4 * 3];
    int32_t id;
    int32_t place;        /* along the space-filling curve; how records refer to one another */
    int32_t owner, index; /* the rank that owns the cell, and its number there */
    int32_t node[4], vertex[4];
    int32_t neighbour[4];  /* or NONE */
    int32_t membership[4]; /* the facet's groups, or NONE */
    int8_t facing[4];      /* the facet's number in the neighbour */
    int8_t shift[4];       /* the corner's, as in a Point */
    bool wraps[4];         /* the facet joins periodic sides */
    int8_t work;
} CellRecord;

/* The groups that a facet is in are a linked list, which facets in the same groups share. */
typedef struct {
    int32_t group, rest;
} Membership;

/* What every rank knows. */
typedef struct {
    int dim, group_count, membership_count;
    int32_t cells, nodes, vertices;
    double low[3], high[3], period[3];
    uint64_t fingerprint;
} Outline;

/* The records are dealt out by id at first, and by place once they are connected. In the end each
 * rank has its own and their ghosts, sorted by place. */
typedef struct {
    Team team;
    Outline outline;
    FacetGroup *groups; /* tags and names only */
    Membership *memberships;
    Local count;
    CellRecord *cells;
} Whole;

/* A node of the description, as a periodic image of a vertex. */
typedef struct {
    double x[3];
    int32_t node; /* its number among those that cells use, or NONE */
    int32_t vertex;
    int32_t shift; /* bit d says that it lies a period along d */
} Point;

/* All are collective. These return false on every rank once any has set its problem. */
bool whole_create(MeshDescription *description, Whole *whole, Problem *problem);
bool whole_join_sides(const MeshDescription *description, Whole *whole, Point *points,
                      Problem *problem);
bool whole_connect(const MeshDescription *description, const Point *points, Whole *whole,
                   Problem *problem);

/* Gives the records their places. */
void whole_follow_curve(Whole *whole);

/* Parts the connected cells along the groups that are plates. */
void whole_cut_plates(const MeshDescription *description, Whole *whole);

/* The way from each corner of each record, in their order, to the home of its vertex. */
Post whole_post_corners(const Whole *whole);

PetscErrorCode whole_partition(Whole *whole); /* sets the owners */
void whole_distribute(Whole *whole);
PetscErrorCode whole_lay_out(const Whole *whole, Mesh *mesh);
PetscErrorCode whole_number_vertices(const CellRecord *const *records, Mesh *mesh);

/* A star forest with contiguous leaves. It takes over `roots`, which come from PetscMalloc. */
PetscErrorCode whole_create_halo(MPI_Comm comm, Local owned, Local ghosts, PetscSFNode *roots,
                                 PetscSF *halo);

void whole_clear(Whole *whole);

#endif
