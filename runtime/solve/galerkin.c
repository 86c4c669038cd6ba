#include "solve/galerkin.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"

/* The first cell of each closed basin, on the first rank that has any. */
static PetscErrorCode choose_ties(Galerkin *g, const bool *closed) {
    const Mesh *mesh = g->mesh;
    int *rank = NEW(int, mesh->basins);
    for (int b = 0; b < mesh->basins; b++)
        rank[b] = world_size();
    for (Local cell = mesh->owned_cells - 1; cell >= 0; cell--) {
        g->tied[mesh->basin[cell]] = cell;
        rank[mesh->basin[cell]] = world_rank();
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, rank, mesh->basins, MPI_INT, MPI_MIN, mesh->comm));
    for (int b = 0; b < mesh->basins; b++)
        if (!closed[b] || rank[b] != world_rank())
            g->tied[b] = NONE;
    free(rank);
    return 0;
}

PetscErrorCode galerkin_create(const Mesh *mesh, int size, const PetscInt *rows,
                               const int8_t *parts, PetscInt owned_rows, const bool *closed,
                               Galerkin **created) {
    size_t n = (size_t)size, count = (size_t)mesh->owned_cells * n * n;
    Galerkin *g = *created = NEW(Galerkin, 1);
    *g = (Galerkin){mesh, NULL, NEW(Local, mesh->basins), size, NEW(double, count)};
    PetscCall(choose_ties(g, closed));
    PetscInt *i = NEW(PetscInt, count), *j = NEW(PetscInt, count);
    for (size_t e = 0; e < count; e++) {
        size_t row = e / n, column = e / (n * n) * n + e % n;
        bool kept = !parts || parts[row] == parts[column];
        i[e] = kept ? rows[row] : -1;
        j[e] = kept ? rows[column] : -1;
    }
    PetscCall(MatCreate(mesh->comm, &g->matrix));
    PetscCall(MatSetSizes(g->matrix, owned_rows, owned_rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(g->matrix, MATAIJ));
    PetscCall(MatSetPreallocationCOO(g->matrix, (PetscCount)count, i, j));
    PetscCall(MatSetOption(g->matrix, MAT_SPD, PETSC_TRUE));
    free(i);
    free(j);
    return 0;
}

PetscErrorCode galerkin_on_vertices(const Mesh *mesh, const bool *closed, Galerkin **created) {
    int corners = mesh->dim + 1;
    PetscInt *rows = NEW(PetscInt, mesh->owned_cells * corners);
    for (Local i = 0; i < mesh->owned_cells * corners; i++)
        rows[i] = (PetscInt)mesh->vertex_number[mesh->cell_vertex[i]];
    PetscCall(galerkin_create(mesh, corners, rows, NULL, mesh->owned_vertices, closed, created));
    free(rows);
    return 0;
}

PetscErrorCode galerkin_destroy(Galerkin *g) {
    if (!g)
        return 0;
    PetscCall(MatDestroy(&g->matrix));
    free(g->entries);
    free(g->tied);
    free(g);
    return 0;
}

PetscErrorCode galerkin_assemble(Galerkin *g, const double *factors) {
    Local owned = g->mesh->owned_cells;
    size_t size = (size_t)g->size * (size_t)g->size;
    double *values = NEW(double, (size_t)owned *size);
    for (Local cell = 0; cell < owned; cell++)
        array_add(size, factors ? factors[cell] : 1, galerkin_entries(g, cell),
                  values + (size_t)cell * size);
    for (const Local *cell = g->tied; cell < g->tied + g->mesh->basins; cell++)
        if (*cell != NONE) {
            double *first = values + (size_t)*cell * size;
            *first = *first > 0 ? 2 * *first : factors ? factors[*cell] : 1;
        }
    PetscCall(MatSetValuesCOO(g->matrix, values, INSERT_VALUES));
    free(values);
    return 0;
}
