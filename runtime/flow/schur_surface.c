#include "flow/schur_surface.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct SchurSurface {
    Schur *schur;
    const TfLagrange *on_facet; /* the pressure's element there */
    int *nodes;                 /* [facet][facet node]: the cell's node */
    uint8_t *facets;            /* [owned cell]: a bit for each facet that is in the domain */
    double **plain;             /* [owned cell]: S_K before the change, if there was one */
};

static int node_at(const TfLagrange *cell, int f, const double *on_facet) {
    for (int node = 0;; node++) {
        const double *lambda = cell->points + (ptrdiff_t)node * (cell->dim + 1);
        double distance = 0;
        for (int i = 0; i < cell->dim; i++)
            distance += fabs(lambda[i + (i >= f)] - on_facet[i]);
        if (distance < 1e-9)
            return node;
    }
}

SchurSurface *schur_surface_create(Schur *schur) {
    const Fem *fem = schur->fem;
    const TfLagrange *on_facet = &fem->elements->facet[fem->Q.degree];
    SchurSurface *surface = NEW(SchurSurface, 1);
    *surface =
        (SchurSurface){schur, on_facet, NEW(int, (fem->dim + 1) * on_facet->nodes),
                       NEW(uint8_t, fem->mesh->owned_cells), NEW(double *, fem->mesh->owned_cells)};
    for (int f = 0; fem->Q.degree > 0 && f <= fem->dim; f++)
        for (int j = 0; j < on_facet->nodes; j++)
            surface->nodes[f * on_facet->nodes + j] =
                node_at(fem_element(fem, fem->Q), f, on_facet->points + (ptrdiff_t)j * fem->dim);
    return surface;
}

void schur_surface_destroy(SchurSurface *surface) {
    if (!surface)
        return;
    for (Local cell = 0; cell < surface->schur->fem->mesh->owned_cells; cell++)
        free(surface->plain[cell]);
    free(surface->plain);
    free(surface->facets);
    free(surface->nodes);
    free(surface);
}

/* The slots of the neighbour's nodes on the cell's facet f, in the facet's order. */
static void find_slots(const SchurSurface *surface, Local cell, int f, int *slots) {
    const Schur *schur = surface->schur;
    const Mesh *mesh = schur->fem->mesh;
    size_t facet = (size_t)mesh->cell_facet[cell * (mesh->dim + 1) + f];
    int other = mesh->facet_cell[2 * facet] == cell, n = surface->on_facet->nodes;
    for (int j = 0; j < n; j++) {
        Local dof = mesh->facet_cell[2 * facet + other] * schur->own +
                    surface->nodes[mesh->facet_local[2 * facet + other] * n + j];
        for (slots[j] = schur->own + f * schur->reach; schur_dof(schur, cell, slots[j]) != dof;)
            slots[j]++;
    }
}

/* x = T^T x, for a row or a column of S_K. */
static void transform(const TfLagrange *on_facet, const int *own, const int *across, double *x,
                      ptrdiff_t stride) {
    double sum = 0;
    for (int j = 0; j < on_facet->nodes; j++)
        sum += x[across[j] * stride];
    for (int j = 0; j < on_facet->nodes; j++) {
        x[own[j] * stride] += x[across[j] * stride] - on_facet->means[j] * sum;
        x[across[j] * stride] = on_facet->means[j] * sum;
    }
}

static void change_patch(SchurSurface *surface, Local cell, unsigned facets) {
    Schur *schur = surface->schur;
    int width = schur->width, n = surface->on_facet->nodes, across[n];
    double S[width * width];
    if (!surface->plain[cell]) {
        surface->plain[cell] = NEW(double, (size_t)width *(size_t)width);
        schur_patch(schur, cell, surface->plain[cell]);
    }
    memcpy(S, surface->plain[cell], sizeof S);
    for (int f = 0; f <= schur->fem->dim; f++) {
        if (!(facets >> f & 1))
            continue;
        const int *own = surface->nodes + (ptrdiff_t)f * n;
        find_slots(surface, cell, f, across);
        for (int i = 0; i < width; i++)
            transform(surface->on_facet, own, across, S + (ptrdiff_t)i * width, 1);
        for (int i = 0; i < width; i++)
            transform(surface->on_facet, own, across, S + i, width);
    }
    schur_set_patch(schur, cell, S);
    if (!facets) {
        free(surface->plain[cell]);
        surface->plain[cell] = NULL;
    }
}

bool schur_surface_update(SchurSurface *surface, const bool *inside) {
    const Fem *fem = surface->schur->fem;
    const Local *facet = fem->mesh->cell_facet;
    bool changed = false;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        unsigned facets = 0;
        for (int f = 0; f <= fem->dim; f++)
            facets |= (unsigned)inside[*facet++] << f;
        if (facets != surface->facets[cell]) {
            if (fem->Q.degree > 0) /* a constant is its own mean */
                change_patch(surface, cell, facets);
            surface->facets[cell] = (uint8_t)facets;
            changed = true;
        }
    }
    return changed;
}
