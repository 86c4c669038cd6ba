#include "mesh/facet_halo.h"

#include <stdlib.h>

#include "base/memory.h"
#include "mesh/whole.h"

/* Returns the rank and the place of each near cell's facets, as the cell's owner has them. */
static PetscErrorCode ask_owners(const Mesh *mesh, const Local *place, PetscSFNode **answer) {
    size_t corners = (size_t)mesh->dim + 1, owned = (size_t)mesh->owned_cells * corners;
    PetscSFNode *nodes = *answer = NEW(PetscSFNode, (size_t)mesh->near_cells * corners);
    MPI_Datatype unit;
    int rank;
    PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
    for (size_t i = 0; i < owned; i++)
        nodes[i] = (PetscSFNode){.rank = rank, .index = place[mesh->cell_facet[i]]};
    PetscCallMPI(MPI_Type_contiguous(2 * (int)corners, MPIU_INT, &unit));
    PetscCallMPI(MPI_Type_commit(&unit));
    PetscCall(PetscSFBcastBegin(mesh->near_halo, unit, nodes, nodes + owned, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(mesh->near_halo, unit, nodes, nodes + owned, MPI_REPLACE));
    PetscCallMPI(MPI_Type_free(&unit));
    return 0;
}

PetscErrorCode facet_halo_create(const Mesh *mesh, FacetHalo *facets) {
    int corners = mesh->dim + 1;
    Local *place = facets->place = NEW(Local, mesh->facets), count = 0;
    for (Local facet = 0; facet < mesh->facets; facet++)
        place[facet] = NONE;
    for (size_t i = 0; i < (size_t)mesh->owned_cells * (size_t)corners; i++) {
        size_t facet = (size_t)mesh->cell_facet[i];
        if (place[facet] == NONE && mesh->facet_cell[2 * facet] < mesh->owned_cells)
            place[facet] = count++;
    }
    facets->owned = count;
    PetscSFNode *known, *roots;
    PetscCall(ask_owners(mesh, place, &known));
    PetscCall(PetscMalloc1(mesh->facets - count, &roots));
    for (size_t facet = 0; facet < (size_t)mesh->facets; facet++)
        if (place[facet] == NONE) {
            roots[count - facets->owned] =
                known[mesh->facet_cell[2 * facet] * corners + mesh->facet_local[2 * facet]];
            place[facet] = count++;
        }
    free(known);
    return whole_create_halo(mesh->comm, facets->owned, count - facets->owned, roots,
                             &facets->halo);
}

PetscErrorCode facet_halo_destroy(FacetHalo *facets) {
    free(facets->place);
    return PetscSFDestroy(&facets->halo);
}
