#include "flow/hybrid/condensed.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "fem/matrix.h"
#include "solve/stacks.h"

static int triangle(int n) {
    return n * (n + 1) / 2;
}

static const Local *places_of(const Condensed *c, int batch, int f) {
    return c->places + ((size_t)batch * (size_t)(c->mesh->dim + 1) + (size_t)f) * TF_LANES;
}

static TfVector *operator_of(const Condensed *c, int batch) {
    return c->S + (size_t)batch * (size_t)triangle(c->elimination.width - 1);
}

static TfVector *recovery_of(const Condensed *c, int batch) {
    const Elimination *e = &c->elimination;
    return c->ZH + (size_t)batch * (size_t)(e->own * (e->width + e->own));
}

PetscErrorCode condensed_create(const Mass *mass, bool all_wide, Condensed **created) {
    const Mesh *mesh = mass->fem->mesh;
    Condensed *c = *created = NEW(Condensed, 1);
    *c = (Condensed){.mesh = mesh, .elimination = elimination_create(mass), .all_wide = all_wide};
    const Elimination *e = &c->elimination;
    size_t batches = (size_t)batch_count(mesh->owned_cells), corners = (size_t)mesh->dim + 1;
    PetscCall(facet_halo_create(mesh, &c->facets));
    c->open = NEW(bool, mesh->facets);
    c->open_list = NEW(Local, mesh->boundary_facets);
    c->wide = NEW(bool, batches);
    c->S = NEW(TfVector, batches * (size_t)triangle(e->width - 1));
    c->ZH = NEW(TfVector, batches * (size_t)(e->own * (e->width + e->own)));
    Local *place = c->places = NEW(Local, batches * corners * TF_LANES);
    for (int batch = 0; batch < (int)batches; batch++) {
        Lanes lanes = lanes_of_batch(batch, mesh->owned_cells);
        for (size_t f = 0; f < corners; f++)
            for (int lane = 0; lane < TF_LANES; lane++)
                *place++ =
                    c->facets.place[mesh->cell_facet[(size_t)lanes.cell[lane] * corners + f]];
    }
    return 0;
}

PetscErrorCode condensed_destroy(Condensed *c) {
    if (!c)
        return 0;
    elimination_destroy(&c->elimination);
    PetscCall(facet_halo_destroy(&c->facets));
    free(c->open);
    free(c->open_list);
    free(c->places);
    free(c->wide);
    free(c->S);
    free(c->ZH);
    free(c);
    return 0;
}

void condensed_open(Condensed *c, Local facet) {
    c->open[c->facets.place[facet]] = true;
    c->open_list[c->open_count++] = c->facets.place[facet];
}

void condensed_close(const Condensed *c, double *x) {
    size_t m = (size_t)c->elimination.facet_nodes;
    for (Local i = 0; i < c->open_count; i++)
        memset(x + (size_t)c->open_list[i] * m, 0, m * sizeof *x);
}

/* ---- Making the operator */

static bool has_cut_cell(const Fem *fem, const Lanes *lanes) {
    for (int lane = 0; fem->cut && lane < lanes->count; lane++)
        for (int v = 0; v <= fem->dim; v++)
            if (function_at(fem->cut, lanes->cell[lane])[v] != 0)
                return true;
    return false;
}

static void store(Condensed *c, int batch, const TfVector *S) {
    int width = c->elimination.width, at = 0;
    TfVector *stored = operator_of(c, batch);
    for (int i = 1; i < width; i++)
        for (int j = 1; j <= i; j++, at++)
            if (c->wide[batch])
                stored[at] = S[i * width + j];
            else
                ((SingleVector *)stored)[at] = narrow(S[i * width + j]);
}

/* Leaves an open facet's rows and columns nothing but a trace of their diagonal, which keeps the
 * matrices made from them definite. */
static void set_open_apart(const Condensed *c, int batch, TfVector *S) {
    int m = c->elimination.facet_nodes, width = c->elimination.width;
    for (int i = 0; c->open_count > 0 && i < width; i++)
        for (int lane = 0; lane < TF_LANES; lane++) {
            if (!c->open[places_of(c, batch, i / m)[lane]])
                continue;
            double diagonal = S[i * width + i][lane];
            for (int j = 0; j < width; j++)
                S[i * width + j][lane] = S[j * width + i][lane] = 0;
            S[i * width + i][lane] = 1e-6 * diagonal;
        }
}

static void add_diagonal(const Condensed *c, int batch, int count, const TfVector *S,
                         double *diagonal) {
    int m = c->elimination.facet_nodes, width = c->elimination.width;
    TfVector block[m * m];
    for (int f = 0; f <= c->mesh->dim; f++) {
        for (int i = 0; i < m; i++)
            for (int j = 0; j < m; j++)
                block[i * m + j] = S[(f * m + i) * width + f * m + j];
        tf_scatter_add(diagonal, places_of(c, batch, f), count, m * m, m * m, block);
    }
}

/* P[vertex][width]: the hat functions at the nodes of the facets. */
static SparseMatrix hats_on_facets(const Fem *fem, int width) {
    const double *points = fem_element(fem, fem->V)->points;
    int corners = fem->dim + 1;
    double P[corners][width];
    for (int v = 0; v < corners; v++)
        for (int i = 0; i < width; i++)
            P[v][i] = points[fem->elements->facet_nodes[i] * corners + v];
    return sparse_create(corners, width, *P);
}

/* T = P S P^T */
static void restrict_to_hats(const SparseMatrix *P, int width, const TfVector *S, TfVector *T) {
    int n = P->rows;
    TfVector row[width];
    for (int a = 0; a < n; a++) {
        for (int j = 0; j < width; j++)
            row[j] = tf_splat(0);
        for (int k = P->start[a]; k < P->start[a + 1]; k++)
            for (int j = 0; j < width; j++)
                row[j] += P->value[k] * S[P->column[k] * width + j];
        sparse_apply(P, row, T + a * n);
    }
}

static void fill(Galerkin *matrix, const Lanes *lanes, const TfVector *entries) {
    int size = matrix->size * matrix->size;
    tf_scatter(matrix->entries, lanes->cell, lanes->count, size, size, entries);
}

PetscErrorCode condensed_update(Condensed *c, Galerkin *coarse, Galerkin *fine, double *diagonal) {
    const Elimination *e = &c->elimination;
    int block = e->facet_nodes * e->facet_nodes;
    TfVector *S = NEW(TfVector, e->width * e->width), T[4 * 4];
    SparseMatrix P = hats_on_facets(e->mass->fem, e->width);
    if (diagonal)
        memset(diagonal, 0, (size_t)c->mesh->facets * (size_t)block * sizeof *diagonal);
    for (int batch = 0; batch < batch_count(c->mesh->owned_cells); batch++) {
        Lanes lanes = lanes_of_batch(batch, c->mesh->owned_cells);
        eliminate(e, &lanes, S, recovery_of(c, batch));
        c->wide[batch] = c->all_wide || has_cut_cell(e->mass->fem, &lanes);
        store(c, batch, S);
        set_open_apart(c, batch, S);
        if (diagonal)
            add_diagonal(c, batch, lanes.count, S, diagonal);
        if (fine)
            fill(fine, &lanes, S);
        if (coarse) {
            restrict_to_hats(&P, e->width, S, T);
            fill(coarse, &lanes, T);
        }
    }
    sparse_free(&P);
    free(S);
    return diagonal ? halo_reduce(c->facets.halo, block, diagonal, MPI_SUM) : 0;
}

PetscErrorCode condensed_on_facets(const Condensed *c, bool stacked, const bool *closed,
                                   Galerkin **created) {
    const Mesh *mesh = c->mesh;
    int m = c->elimination.facet_nodes, width = c->elimination.width;
    size_t count = (size_t)mesh->owned_cells * (size_t)width;
    PetscInt *numbers, *rows = NEW(PetscInt, count);
    int8_t *parts = NEW(int8_t, count);
    PetscCall(halo_rows(c->facets.halo, &numbers));
    for (size_t i = 0; i < count; i++) {
        rows[i] =
            numbers[c->facets.place[mesh->cell_facet[i / (size_t)m]]] * m + (int)(i % (size_t)m);
        if (stacked)
            parts[i] = stacks_part(mesh, (Local)(i / (size_t)width), (int)(i % (size_t)width) / m);
    }
    PetscCall(galerkin_create(mesh, width, rows, parts, c->facets.owned * m, closed, created));
    free(parts);
    free(numbers);
    free(rows);
    return 0;
}

/* ---- Applying it */

TF_INLINE TfVector entry(const void *S, bool wide, size_t i) {
    return wide ? ((const TfVector *)S)[i] : widen(((const SingleVector *)S)[i]);
}

/* out = S in, for the n rows of a lower triangle. Taking rows in pairs
 * halves the loads. */
TF_INLINE void multiply(const void *S, bool wide, int n, const TfVector *restrict in,
                        TfVector *restrict out) {
    size_t at = 0;
    if (n % 2)
        out[0] = entry(S, wide, at++) * in[0];
    for (int i = n % 2; i < n; at += 2 * (size_t)i + 3, i += 2) {
        size_t next = at + (size_t)i + 1;
        TfVector x = in[i], y = in[i + 1], between = entry(S, wide, next + (size_t)i);
        TfVector first = entry(S, wide, next - 1) * x + between * y;
        TfVector second = between * x + entry(S, wide, next + (size_t)i + 1) * y;
        for (size_t j = 0; j < (size_t)i; j++) {
            TfVector a = entry(S, wide, at + j), b = entry(S, wide, next + j);
            first += a * in[j];
            second += b * in[j];
            out[j] += a * x + b * y;
        }
        out[i] = first;
        out[i + 1] = second;
    }
}

TF_INLINE void gather(const Condensed *c, int m, int batch, const double *x, TfVector *in) {
    for (int f = 0; f <= c->mesh->dim; f++)
        tf_gather(in + f * m, x, places_of(c, batch, f), m, m);
}

TF_INLINE void scatter(const Condensed *c, int m, int batch, const TfVector *out, double *y) {
    int count = PetscMin(TF_LANES, c->mesh->owned_cells - batch * TF_LANES);
    for (int f = 0; f <= c->mesh->dim; f++)
        if (count == TF_LANES)
            tf_scatter_add(y, places_of(c, batch, f), TF_LANES, m, m, out + f * m);
        else
            tf_scatter_add(y, places_of(c, batch, f), count, m, m, out + f * m);
}

TF_INLINE void apply(const Condensed *c, int m, int width, const double *x, double *y) {
    TfVector in[width], out[width];
    for (int batch = 0; batch < batch_count(c->mesh->owned_cells); batch++) {
        gather(c, m, batch, x, in);
        for (int i = 1; i < width; i++)
            in[i] -= in[0];
        if (c->wide[batch])
            multiply(operator_of(c, batch), true, width - 1, in + 1, out + 1);
        else
            multiply(operator_of(c, batch), false, width - 1, in + 1, out + 1);
        TfVector sum = {0};
        for (int i = 1; i < width; i++)
            sum -= out[i];
        out[0] = sum;
        scatter(c, m, batch, out, y);
    }
}

static void clear(const Condensed *c, double *y) {
    memset(y, 0, (size_t)c->mesh->facets * (size_t)c->elimination.facet_nodes * sizeof *y);
}

static PetscErrorCode sum_over_ranks(const Condensed *c, double *y) {
    condensed_close(c, y);
    return halo_reduce(c->facets.halo, c->elimination.facet_nodes, y, MPI_SUM);
}

/* The default degree gets loops of known length. */
PetscErrorCode condensed_apply(const Condensed *c, double *x, double *y) {
    int m = c->elimination.facet_nodes, width = c->elimination.width;
    PetscCall(halo_update(c->facets.halo, m, x));
    clear(c, y);
    if (m == 6 && width == 24)
        apply(c, 6, 24, x, y);
    else if (m == 3 && width == 9)
        apply(c, 3, 9, x, y);
    else
        apply(c, m, width, x, y);
    PetscCall(PetscLogFlops(2.0 * width * width * c->mesh->owned_cells));
    return sum_over_ranks(c, y);
}

PetscErrorCode condensed_restrict(const Condensed *c, const double *r, double *b) {
    int width = c->elimination.width, own = c->elimination.own;
    TfVector in[own], out[width];
    clear(c, b);
    for (int batch = 0; batch < batch_count(c->mesh->owned_cells); batch++) {
        const TfVector *Z = recovery_of(c, batch);
        Lanes lanes = lanes_of_batch(batch, c->mesh->owned_cells);
        tf_gather(in, r, lanes.cell, own, own);
        memset(out, 0, sizeof out);
        for (int q = 0; q < own; q++, Z += width + own)
            for (int i = 0; i < width; i++)
                out[i] += Z[i] * in[q];
        scatter(c, c->elimination.facet_nodes, batch, out, b);
    }
    return sum_over_ranks(c, b);
}

PetscErrorCode condensed_recover(const Condensed *c, const double *r, double *x, double *dp) {
    int width = c->elimination.width, own = c->elimination.own;
    TfVector in[width + own], out[own];
    PetscCall(halo_update(c->facets.halo, c->elimination.facet_nodes, x));
    for (int batch = 0; batch < batch_count(c->mesh->owned_cells); batch++) {
        const TfVector *ZH = recovery_of(c, batch);
        Lanes lanes = lanes_of_batch(batch, c->mesh->owned_cells);
        gather(c, c->elimination.facet_nodes, batch, x, in);
        tf_gather(in + width, r, lanes.cell, own, own);
        for (int q = 0; q < own; q++) {
            TfVector sum = {0};
            for (int i = 0; i < width + own; i++)
                sum += *ZH++ * in[i];
            out[q] = sum;
        }
        tf_scatter(dp, lanes.cell, lanes.count, own, own, out);
    }
    return 0;
}
