#include "flow/galerkin.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fem/matrix.h"

static Galerkin *start(const Schur *schur, int size) {
    Galerkin *g = NEW(Galerkin, 1);
    *g = (Galerkin){.schur = schur, .size = size};
    g->entries = NEW(double, (size_t)schur->fem->mesh->owned_cells *(size_t)(size * size));
    return g;
}

static double *cell_matrix(const Galerkin *g, Local cell) {
    return g->entries + (size_t)cell * (size_t)(g->size * g->size);
}

static void tie_down(Galerkin *g) {
    if (g->singular && world_rank() == 0)
        g->entries[0] = g->entries[0] > 0 ? 2 * g->entries[0] : 1;
}

/* rows[owned cell][size] are global. */
static PetscErrorCode finish(Galerkin *g, const PetscInt *rows, PetscInt owned_rows,
                             bool singular) {
    const Mesh *mesh = g->schur->fem->mesh;
    size_t size = (size_t)g->size, count = (size_t)mesh->owned_cells * size * size;
    PetscInt *i = NEW(PetscInt, count), *j = NEW(PetscInt, count);
    for (size_t e = 0; e < count; e++) {
        i[e] = rows[e / size];
        j[e] = rows[e / (size * size) * size + e % size];
    }
    PetscCall(MatCreate(mesh->comm, &g->matrix));
    PetscCall(MatSetSizes(g->matrix, owned_rows, owned_rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(g->matrix, MATAIJ));
    PetscCall(MatSetPreallocationCOO(g->matrix, (PetscCount)count, i, j));
    PetscCall(MatSetOption(g->matrix, MAT_SPD, PETSC_TRUE));
    free(i);
    free(j);
    g->singular = singular;
    tie_down(g);
    return 0;
}

/* A node off the shared facet, which few fluxes reach, takes the value at the nearest point of that
 * facet. */
void galerkin_hat_values(const Schur *schur, Local cell, int slot, double *hats) {
    const Mesh *mesh = schur->fem->mesh;
    int corners = mesh->dim + 1;
    Local dof = schur_dof(schur, cell, slot), home = dof / schur->own;
    const double *lambda =
        &fem_element(schur->fem, schur->fem->Q)->points[(dof % schur->own) * corners];
    if (home == cell) {
        memcpy(hats, lambda, (size_t)corners * sizeof *hats);
        return;
    }
    int f = (slot - schur->own) / schur->reach;
    size_t facet = (size_t)mesh->cell_facet[cell * corners + f];
    int opposite = (uint8_t)mesh->facet_local[2 * facet + (mesh->facet_cell[2 * facet] == cell)];
    hats[f] = 0;
    for (int v = 0; v < mesh->dim; v++)
        hats[v + (v >= f)] = lambda[v + (v >= opposite)] + lambda[opposite] / mesh->dim;
}

void galerkin_restrict_patch(const Schur *schur, Local cell, int n, const double *P, double *T) {
    int width = schur->width;
    double S[width * width];
    schur_patch(schur, cell, S);
    memset(T, 0, (size_t)(n * n) * sizeof *T);
    for (int i = 0; i < width; i++)
        for (int b = 0; b < n; b++) {
            double SP = 0;
            for (int j = 0; j < width; j++)
                SP += S[i * width + j] * P[j * n + b];
            for (int a = 0; a < n; a++)
                T[a * n + b] += P[i * n + a] * SP;
        }
}

static void restrict_to_hats(const Galerkin *g, Local cell) {
    double P[g->schur->width][g->size];
    for (int slot = 0; slot < g->schur->width; slot++)
        galerkin_hat_values(g->schur, cell, slot, P[slot]);
    galerkin_restrict_patch(g->schur, cell, g->size, *P, cell_matrix(g, cell));
}

PetscErrorCode galerkin_on_vertices(const Schur *schur, bool singular, Galerkin **galerkin) {
    const Mesh *mesh = schur->fem->mesh;
    Galerkin *g = *galerkin = start(schur, mesh->dim + 1);
    PetscInt *rows = NEW(PetscInt, mesh->owned_cells * g->size);
    for (Local i = 0; i < mesh->owned_cells * g->size; i++)
        rows[i] = (PetscInt)mesh->vertex_number[mesh->cell_vertex[i]];
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        restrict_to_hats(g, cell);
    PetscCall(finish(g, rows, mesh->owned_vertices, singular));
    free(rows);
    return 0;
}

void galerkin_read_patches(Galerkin *g) {
    for (Local cell = 0; cell < g->schur->fem->mesh->owned_cells; cell++)
        schur_patch(g->schur, cell, cell_matrix(g, cell));
    tie_down(g);
}

PetscErrorCode galerkin_on_pressure(const Schur *schur, bool singular, Galerkin **galerkin) {
    const Mesh *mesh = schur->fem->mesh;
    Galerkin *g = *galerkin = start(schur, schur->width);
    PetscInt *numbers, *rows = NEW(PetscInt, mesh->owned_cells * g->size);
    PetscCall(cell_rows(mesh, &numbers));
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        schur_patch(schur, cell, cell_matrix(g, cell));
        for (int slot = 0; slot < g->size; slot++) {
            Local dof = schur_dof(schur, cell, slot);
            rows[cell * g->size + slot] = numbers[dof / schur->own] * schur->own + dof % schur->own;
        }
    }
    PetscCall(finish(g, rows, mesh->owned_cells * schur->own, singular));
    free(numbers);
    free(rows);
    return 0;
}

PetscErrorCode galerkin_destroy(Galerkin *g) {
    if (!g)
        return 0;
    PetscCall(MatDestroy(&g->matrix));
    free(g->entries);
    free(g);
    return 0;
}

PetscErrorCode galerkin_assemble(Galerkin *g) {
    Local owned = g->schur->fem->mesh->owned_cells;
    size_t size = (size_t)g->size * (size_t)g->size;
    double *values = NEW(double, (size_t)owned *size);
    for (Local cell = 0; cell < owned; cell++)
        array_add(size, g->schur->mobility[cell], cell_matrix(g, cell),
                  values + (size_t)cell * size);
    PetscCall(MatSetValuesCOO(g->matrix, values, INSERT_VALUES));
    free(values);
    return 0;
}
