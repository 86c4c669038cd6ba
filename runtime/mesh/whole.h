/* The steps of mesh_build. Rank 0 checks and connects the whole mesh, as records that stand alone;
 * these go to the ranks that need them, and each lays out its own as a Mesh. */
#ifndef TIDEFORM_MESH_WHOLE_H
#define TIDEFORM_MESH_WHOLE_H

#include "mesh/description.h"
#include "mesh/mesh.h"
#include "mesh/problem.h"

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
} CellRecord;

/* The groups that a facet is in are a linked list, which facets in the same groups share. */
typedef struct {
    int32_t group, rest;
} Membership;

/* What every rank is told. */
typedef struct {
    int dim, group_count, membership_count;
    int32_t cells, nodes, vertices;
    double low[3], high[3], period[3];
    uint64_t fingerprint;
} Outline;

typedef struct {
    Outline outline;
    FacetGroup *groups; /* tags and names only */
    Membership *memberships;
    Local count;
    CellRecord *cells; /* by place: all on rank 0 at first, then each rank's own and their ghosts */
} Whole;

/* A node as a periodic image of a vertex: bit d of `shift` says that it lies a period along d. */
typedef struct {
    int32_t vertex;
    int32_t shift;
} Image;

/* On rank 0. These return false after setting the problem, and may change the description. */
bool whole_create(MeshDescription *description, Whole *whole, Problem *problem);
bool whole_join_sides(MeshDescription *description, Outline *outline, Image *images,
                      Problem *problem);
bool whole_connect(const MeshDescription *description, const Image *images, Whole *whole,
                   Problem *problem);

/* Parts the connected cells along the groups that are plates. */
void whole_cut_plates(const MeshDescription *description, Whole *whole);

void whole_clear(Whole *whole);

/* Collective. */
PetscErrorCode whole_distribute(MPI_Comm comm, Whole *whole);
PetscErrorCode whole_lay_out(const Whole *whole, Mesh *mesh);
PetscErrorCode whole_number_vertices(const CellRecord *const *records, Mesh *mesh);

/* A star forest with contiguous leaves. It takes over `roots`, which come from PetscMalloc. */
PetscErrorCode whole_create_halo(MPI_Comm comm, Local owned, Local ghosts, PetscSFNode *roots,
                                 PetscSF *halo);

#endif
