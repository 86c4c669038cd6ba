#include "flow/band.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "flow/cholesky.h"
#include "flow/galerkin.h"

enum { MOST_CORNERS = 4 };

/* The blocks and the vertices correct much of the same error. */
static const double DAMPING = 0.4;

/* A side is a facet as one of its cells sees it: cell * corners + its number there. The function of
 * side f is 1 - dim lambda_f, and an unknown's is that of the facet's two sides. */
typedef Local Sides[2];

struct Band {
    const Schur *schur;
    const Mesh *mesh;
    const bool *surface;
    int corners;
    uint8_t *facets; /* [owned cell]: a bit for each facet of the surface */
    float *energy;   /* [owned cell][side][side] for those bits, without the factor 1 / m */
    Local *cells, cell_count; /* the owned cells that have such a facet */
    Local *number, count;     /* [facet]: its unknown, or NONE */
    Sides *sides;             /* [unknown] */
    Local outside;            /* the side that a boundary facet lacks: one past the last */
    double *in, *out;         /* [side] */
    double *x;                /* [unknown] */
    Cholesky *factors;
};

Band *band_create(const Schur *schur, const bool *surface) {
    const Mesh *mesh = schur->fem->mesh;
    int corners = mesh->dim + 1;
    size_t entries = (size_t)mesh->owned_cells * (size_t)(corners * corners);
    Band *band = NEW(Band, 1);
    *band = (Band){.schur = schur,
                   .mesh = mesh,
                   .surface = surface,
                   .corners = corners,
                   .facets = NEW(uint8_t, mesh->owned_cells),
                   .energy = NEW(float, entries),
                   .cells = NEW(Local, mesh->owned_cells),
                   .number = NEW(Local, mesh->facets),
                   .sides = NEW(Sides, mesh->facets),
                   .outside = mesh->near_cells * corners,
                   .x = NEW(double, mesh->facets),
                   .factors = cholesky_create(mesh->facets, entries / 2)};
    band->in = NEW(double, band->outside + 1);
    band->out = NEW(double, band->outside + 1);
    return band;
}

void band_destroy(Band *band) {
    if (!band)
        return;
    cholesky_destroy(band->factors);
    free(band->facets);
    free(band->energy);
    free(band->cells);
    free(band->number);
    free(band->sides);
    free(band->in);
    free(band->out);
    free(band->x);
    free(band);
}

static float *energy_of(const Band *band, Local side) {
    return band->energy + (size_t)side * (size_t)band->corners;
}

/* A function goes on across the facets of the surface, and ends at the others. */
static void find_energy(Band *band, Local cell) {
    const Schur *schur = band->schur;
    int n = band->corners;
    double P[schur->width][n], E[MOST_CORNERS * MOST_CORNERS];
    for (int slot = 0; slot < schur->width; slot++) {
        int f = (slot - schur->own) / schur->reach;
        bool reaches = slot < schur->own || band->facets[cell] >> f & 1;
        galerkin_hat_values(schur, cell, slot, P[slot]);
        for (int a = 0; a < n; a++)
            P[slot][a] = reaches ? 1 - band->mesh->dim * P[slot][a] : 0;
    }
    galerkin_restrict_patch(schur, cell, n, *P, E);
    for (int i = 0; i < n * n; i++)
        energy_of(band, cell * n)[i] = (float)E[i];
}

static void find_cells(Band *band) {
    const Local *facet = band->mesh->cell_facet;
    band->cell_count = 0;
    for (Local cell = 0; cell < band->mesh->owned_cells; cell++) {
        unsigned facets = 0;
        for (int f = 0; f < band->corners; f++)
            facets |= (unsigned)band->surface[*facet++] << f;
        bool changed = facets != band->facets[cell];
        band->facets[cell] = (uint8_t)facets;
        if (facets)
            band->cells[band->cell_count++] = cell;
        if (facets && changed)
            find_energy(band, cell);
    }
}

static void add_unknown(Band *band, Local facet) {
    for (size_t s = 0; s < 2; s++) {
        Local cell = band->mesh->facet_cell[2 * (size_t)facet + s];
        band->sides[band->count][s] =
            cell == NONE ? band->outside
                         : cell * band->corners + band->mesh->facet_local[2 * (size_t)facet + s];
    }
    band->number[facet] = band->count++;
}

/* The cells' facets on the boundary count too, or a pocket at a wall could not be constant. */
static void number_unknowns(Band *band) {
    const Mesh *mesh = band->mesh;
    band->count = 0;
    for (Local facet = 0; facet < mesh->facets; facet++)
        band->number[facet] = NONE;
    for (Local i = 0; i < band->cell_count; i++)
        for (int f = 0; f < band->corners; f++) {
            Local facet = mesh->cell_facet[band->cells[i] * band->corners + f];
            bool in_band = band->surface[facet] || facet < mesh->boundary_facets;
            if (in_band && band->number[facet] == NONE)
                add_unknown(band, facet);
        }
}

/* A ghost cell adds only to the diagonal, since its other facets are not this rank's. */
static void add_row(Band *band, Local row, const double *diagonal) {
    const Local *sides = band->sides[row];
    cholesky_add_row(band->factors, (diagonal[sides[0]] + diagonal[sides[1]]) / DAMPING);
    for (int s = 0; s < 2; s++) {
        Local cell = sides[s] / band->corners;
        for (int f = 0; cell < band->mesh->owned_cells && f < band->corners; f++) {
            Local column = band->number[band->mesh->cell_facet[cell * band->corners + f]];
            double entry = band->schur->mobility[cell] * energy_of(band, sides[s])[f];
            if (column != NONE && column < row)
                cholesky_add_entry(band->factors, column, entry / DAMPING);
        }
    }
}

PetscErrorCode band_update(Band *band) {
    int n = band->corners;
    find_cells(band);
    number_unknowns(band);
    for (Local i = 0; i < band->cell_count; i++)
        for (Local cell = band->cells[i], f = 0; f < n; f++)
            band->in[cell * n + f] = band->schur->mobility[cell] * energy_of(band, cell * n + f)[f];
    PetscCall(halo_update(band->mesh->near_halo, n, band->in));
    cholesky_clear(band->factors);
    for (Local row = 0; row < band->count; row++)
        add_row(band, row, band->in);
    cholesky_factorise(band->factors);
    return 0;
}

/* With n and `nodes` known to the compiler, these two take a third of the time. */
TF_INLINE void restrict_to_sides(Band *band, int n, int nodes, const double *r) {
    const double *lambda = fem_element(band->schur->fem, band->schur->fem->Q)->points;
    for (Local i = 0; i < band->cell_count; i++) {
        size_t cell = (size_t)band->cells[i];
        const double *r_cell = r + cell * (size_t)nodes;
        double sum = 0;
#pragma GCC unroll 4
        for (int node = 0; node < nodes; node++)
            sum += r_cell[node];
#pragma GCC unroll 4
        for (int f = 0; f < n; f++) {
            double hat = r_cell[f]; /* the first nodes are the vertices */
            for (int node = n; node < nodes; node++)
                hat += lambda[node * n + f] * r_cell[node];
            band->in[cell * (size_t)n + (size_t)f] = sum - (n - 1) * hat;
        }
    }
}

/* Leaves the sides zero, for the next time. */
TF_INLINE void add_from_sides(Band *band, int n, int nodes, double *z) {
    const double *lambda = fem_element(band->schur->fem, band->schur->fem->Q)->points;
    for (Local i = 0; i < band->cell_count; i++) {
        size_t cell = (size_t)band->cells[i];
        double *z_cell = z + cell * (size_t)nodes, *out = band->out + cell * (size_t)n, sum = 0;
#pragma GCC unroll 4
        for (int f = 0; f < n; f++)
            sum += out[f];
#pragma GCC unroll 4
        for (int f = 0; f < n; f++) {
            double at_vertex = sum - (n - 1) * out[f];
            z_cell[f] += at_vertex;
            for (int node = n; node < nodes; node++)
                z_cell[node] += lambda[node * n + f] * at_vertex;
            out[f] = 0;
        }
    }
}

static void solve(Band *band) {
    Sides *sides = band->sides;
    for (Local i = 0; i < band->count; i++)
        band->x[i] = band->in[sides[i][0]] + band->in[sides[i][1]];
    cholesky_solve(band->factors, band->x);
    Local ghosts = band->mesh->owned_cells * band->corners;
    memset(band->out + ghosts, 0, (size_t)(band->outside - ghosts) * sizeof(double));
    for (Local i = 0; i < band->count; i++)
        band->out[sides[i][0]] = band->out[sides[i][1]] = band->x[i];
}

TF_INLINE PetscErrorCode correct(Band *band, int n, int nodes, const double *r, double *z) {
    restrict_to_sides(band, n, nodes, r);
    PetscCall(halo_update(band->mesh->near_halo, n, band->in));
    solve(band);
    PetscCall(halo_reduce(band->mesh->near_halo, n, band->out, MPI_SUM));
    add_from_sides(band, n, nodes, z);
    return 0;
}

PetscErrorCode band_add(Band *band, const double *r, double *z) {
    int n = band->corners, nodes = band->schur->own;
    return n == 4 && nodes == 4 ? correct(band, 4, 4, r, z) : correct(band, n, nodes, r, z);
}
