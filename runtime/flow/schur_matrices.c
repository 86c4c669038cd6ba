/* S as an assembled matrix: on its own space, or on the continuous linear functions, where it is
 * the Laplacian with coefficient 1 / m. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/matrix.h"
#include "flow/schur.h"
#include "solve/stacks.h"

/* The hat functions of a cell's vertices at the node in a slot of its patch. A node off the shared
 * facet, which few fluxes reach, takes the value at the nearest point of that facet. */
static void hat_values(const Schur *schur, Local cell, int slot, double *hats) {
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

/* T[n][n] += P^T S_K P */
static void restrict_to_hats(const Schur *schur, Local cell, int n, double *T) {
    int width = schur->width;
    double S[width * width], P[width][n];
    for (int slot = 0; slot < width; slot++)
        hat_values(schur, cell, slot, P[slot]);
    schur_patch(schur, cell, S);
    for (int i = 0; i < width; i++)
        for (int b = 0; b < n; b++) {
            double SP = 0;
            for (int j = 0; j < width; j++)
                SP += S[i * width + j] * P[j][b];
            for (int a = 0; a < n; a++)
                T[a * n + b] += P[i][a] * SP;
        }
}

PetscErrorCode schur_on_vertices(const Schur *schur, const bool *closed, Galerkin **created) {
    const Mesh *mesh = schur->fem->mesh;
    PetscCall(galerkin_on_vertices(mesh, closed, created));
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        restrict_to_hats(schur, cell, mesh->dim + 1, galerkin_entries(*created, cell));
    return 0;
}

PetscErrorCode schur_on_pressure(const Schur *schur, bool stacked, const bool *closed,
                                 Galerkin **created) {
    const Mesh *mesh = schur->fem->mesh;
    size_t count = (size_t)mesh->owned_cells * (size_t)schur->width, i = 0;
    PetscInt *numbers, *rows = NEW(PetscInt, count);
    int8_t *parts = NEW(int8_t, count);
    PetscCall(halo_rows(mesh->near_halo, &numbers));
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        for (int slot = 0; slot < schur->width; slot++, i++) {
            Local dof = schur_dof(schur, cell, slot);
            rows[i] = numbers[dof / schur->own] * schur->own + dof % schur->own;
            if (stacked && slot >= schur->own)
                parts[i] = stacks_part(mesh, cell, (slot - schur->own) / schur->reach);
        }
    PetscCall(galerkin_create(mesh, schur->width, rows, parts, mesh->owned_cells * schur->own,
                              closed, created));
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        schur_patch(schur, cell, galerkin_entries(*created, cell));
    free(numbers);
    free(rows);
    free(parts);
    return 0;
}
