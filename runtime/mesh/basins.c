#include "mesh/basins.h"

#include <stdlib.h>

#include "base/memory.h"

static Local root_of(Local *parent, Local cell) {
    while (parent[cell] != cell)
        cell = parent[cell] = parent[parent[cell]];
    return cell;
}

/* For each near cell, one that stands for all that this rank's facets join it to. */
static Local *join_cells(const Mesh *mesh) {
    Local *root = NEW(Local, mesh->near_cells);
    for (Local cell = 0; cell < mesh->near_cells; cell++)
        root[cell] = cell;
    for (size_t facet = (size_t)mesh->boundary_facets; facet < (size_t)mesh->facets; facet++) {
        Local joined = root_of(root, mesh->facet_cell[2 * facet + 1]);
        root[root_of(root, mesh->facet_cell[2 * facet])] = joined;
    }
    for (Local cell = 0; cell < mesh->near_cells; cell++)
        root[cell] = root_of(root, cell);
    return root;
}

/* Gives each cell the least cell_id of its basin, which spreads by one rank in a round. */
static PetscErrorCode spread_least(const Mesh *mesh, const Local *root, Global *least) {
    for (int changed = 1; changed;) {
        changed = 0;
        for (Local cell = 0; cell < mesh->near_cells; cell++)
            least[root[cell]] = PetscMin(least[root[cell]], least[cell]);
        for (Local cell = 0; cell < mesh->near_cells; cell++) {
            changed |= least[cell] != least[root[cell]];
            least[cell] = least[root[cell]];
        }
        Global *ghosts = least + mesh->owned_cells;
        PetscCall(PetscSFBcastBegin(mesh->near_halo, MPI_INT64_T, least, ghosts, MPI_REPLACE));
        PetscCall(PetscSFBcastEnd(mesh->near_halo, MPI_INT64_T, least, ghosts, MPI_REPLACE));
        for (Local cell = mesh->owned_cells; cell < mesh->near_cells; cell++)
            changed |= least[cell] != least[root[cell]];
        PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_LOR, mesh->comm));
    }
    return 0;
}

static int compare(const void *a, const void *b) {
    return (*(const Global *)a > *(const Global *)b) - (*(const Global *)a < *(const Global *)b);
}

/* The first cells of all basins, in order. */
static PetscErrorCode list_firsts(Mesh *mesh, const Global *least, Global **firsts) {
    int own = 0, before = 0;
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        own += least[cell] == mesh->cell_id[cell];
    PetscCallMPI(MPI_Allreduce(&own, &mesh->basins, 1, MPI_INT, MPI_SUM, mesh->comm));
    PetscCallMPI(MPI_Scan(&own, &before, 1, MPI_INT, MPI_SUM, mesh->comm));
    *firsts = NEW(Global, mesh->basins);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        if (least[cell] == mesh->cell_id[cell])
            (*firsts)[--before] = least[cell];
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, *firsts, mesh->basins, MPI_INT64_T, MPI_SUM, mesh->comm));
    qsort(*firsts, (size_t)mesh->basins, sizeof(Global), compare);
    return 0;
}

PetscErrorCode basins_find(Mesh *mesh) {
    Local *root = join_cells(mesh);
    Global *least = NEW(Global, mesh->near_cells), *firsts = NULL;
    memcpy(least, mesh->cell_id, (size_t)mesh->near_cells * sizeof *least);
    PetscCall(spread_least(mesh, root, least));
    PetscCall(list_firsts(mesh, least, &firsts));
    mesh->basin = NEW(int, mesh->near_cells);
    for (Local cell = 0; cell < mesh->near_cells; cell++) {
        Global *first =
            bsearch(&least[cell], firsts, (size_t)mesh->basins, sizeof(Global), compare);
        mesh->basin[cell] = (int)(first - firsts);
    }
    free(root);
    free(least);
    free(firsts);
    return 0;
}

void basins_sum(const Mesh *mesh, double *values) {
    (void)MPI_Allreduce(MPI_IN_PLACE, values, mesh->basins, MPI_DOUBLE, MPI_SUM, mesh->comm);
}

void basins_remove_means(const Mesh *mesh, const bool *closed, const int *basin, Local count,
                         int size, double *x) {
    double *sum = NEW(double, 2 * mesh->basins), *number = sum + mesh->basins;
    size_t n = (size_t)size;
    for (size_t i = 0; i < (size_t)count; i++) {
        for (size_t j = 0; j < n; j++)
            sum[basin[i]] += x[i * n + j];
        number[basin[i]] += size;
    }
    (void)MPI_Allreduce(MPI_IN_PLACE, sum, 2 * mesh->basins, MPI_DOUBLE, MPI_SUM, mesh->comm);
    for (int b = 0; b < mesh->basins; b++)
        sum[b] = closed[b] ? sum[b] / number[b] : 0;
    for (size_t i = 0; i < (size_t)count; i++)
        for (size_t j = 0; j < n; j++)
            x[i * n + j] -= sum[basin[i]];
    free(sum);
}
