#include "solve/sweeps.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/dense.h"
#include "fem/halo.h"

/* A coupling counts if the sum of its |entries| exceeds this share of the diagonal's trace. */
static const double WEAK = 0.1;

/* Rows are worked on two vectors at a time. */
enum { TILE = 2 * TF_LANES, CACHE_LINE = 64, AHEAD = 8 };

typedef float LooseSingles __attribute__((vector_size(4 * TF_LANES), aligned(4), may_alias));
typedef double LooseVector __attribute__((vector_size(8 * TF_LANES), aligned(8), may_alias));

/* Blocks are [column][row]. Products read up to a tile past a column's end, and drop those rows. */
struct Sweeps {
    const Fem *fem;
    int n, components;
    size_t size;      /* of a block */
    double *diagonal; /* [near cell][row][column], as the form gives them; shares the room of: */
    float *coupling;  /* [owned cell][facet][block] */
    double *trace;    /* [near cell] */
    float *inverse;   /* [owned cell][block] */
    uint8_t *kept;    /* [owned cell]: a bit for each facet whose coupling counts */
    TfVector *work;   /* two blocks */
};

Sweeps *sweeps_create(const Fem *fem, TfSpace space) {
    const Mesh *mesh = fem->mesh;
    Sweeps *s = NEW(Sweeps, 1);
    *s = (Sweeps){.fem = fem,
                  .n = space.nodes,
                  .components = space.components,
                  .size = (size_t)space.nodes * (size_t)space.nodes};
    size_t couplings = (size_t)mesh->owned_cells * (size_t)(fem->dim + 1) * s->size + TILE;
    s->diagonal = NEW(double, PetscMax((size_t)mesh->near_cells * s->size, couplings / 2 + 1));
    s->coupling = (float *)s->diagonal;
    s->trace = NEW(double, mesh->near_cells);
    s->inverse = NEW(float, (size_t)mesh->owned_cells * s->size + TILE);
    s->kept = NEW(uint8_t, mesh->owned_cells);
    s->work = NEW(TfVector, 2 * s->size);
    return s;
}

void sweeps_destroy(Sweeps *s) {
    free(s->diagonal);
    free(s->trace);
    free(s->inverse);
    free(s->kept);
    free(s->work);
    free(s);
}

/* Returns the block of each lane, one after the other. */
static const double *by_lanes(const Sweeps *s, const TfVector *blocks) {
    Lanes lanes = lanes_of_batch(0, TF_LANES);
    double *apart = (double *)(s->work + s->size);
    tf_scatter(apart, lanes.cell, TF_LANES, (int)s->size, (int)s->size, blocks);
    return apart;
}

static void store(size_t size, const double *block, bool add, float *to) {
    if (add) {
        for (size_t i = 0; i < size; i++)
            to[i] += (float)block[i];
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        to[i] = (float)block[i];
}

static void invert_diagonal(Sweeps *s) {
    Local owned = s->fem->mesh->owned_cells;
    int n = s->n, transposed[s->size];
    for (int i = 0; i < n * n; i++)
        transposed[i] = i % n * n + i / n;
    for (int batch = 0; batch < batch_count(owned); batch++) {
        Lanes lanes = lanes_of_batch(batch, owned);
        TfVector trace = {0};
        tf_gather_ordered(s->work, s->diagonal, lanes.cell, n * n, n * n, transposed);
        for (int i = 0; i < n; i++)
            trace += s->work[i * n + i];
        tf_scatter(s->trace, lanes.cell, lanes.count, 1, 1, &trace);
        dense_invert(n, s->work);
        store((size_t)lanes.count * s->size, by_lanes(s, s->work), false,
              s->inverse + (size_t)lanes.cell[0] * s->size);
    }
}

static float *coupling_at(const Sweeps *s, Local cell, int f) {
    return s->coupling + ((size_t)cell * (size_t)(s->fem->dim + 1) + (size_t)f) * s->size;
}

static void keep_strong(void *context, const TfBatch *batch, const double *blocks) {
    Sweeps *s = context;
    for (int side = 0; side < 2; side++) {
        const TfVector *block = (const TfVector *)blocks + (size_t)side * s->size;
        const double *apart = NULL;
        TfVector strength = {0};
        for (size_t i = 0; i < s->size; i++)
            strength += tf_abs(block[i]);
        for (int lane = 0, f = batch->local[side]; lane < batch->count; lane++) {
            Local cell = batch->cell[side][lane];
            if (cell >= s->fem->mesh->owned_cells || strength[lane] <= WEAK * s->trace[cell])
                continue;
            apart = apart ? apart : by_lanes(s, block);
            store(s->size, apart + (size_t)lane * s->size, s->kept[cell] >> f & 1,
                  coupling_at(s, cell, f));
            s->kept[cell] |= (uint8_t)(1 << f);
        }
    }
}

void sweeps_update(Sweeps *s, Form *A) {
    form_blocks(A, s->diagonal);
    invert_diagonal(s);
    memset(s->kept, 0, (size_t)s->fem->mesh->owned_cells);
    form_neighbour_blocks(A, keep_strong, s);
}

/* y = y_in + sign A x, for each of m components. x is [component][n]; y_in may be null, and both it
 * and y are [component][stride], with room for whole tiles. */
TF_INLINE void multiply(int m, int n, int stride, const float *A, const double *x, double sign,
                        const double *y_in, double *y) {
    for (int row = 0; row < n; row += TILE) {
        TfVector sum[3][2] = {0};
        for (int j = 0; j < n; j++) {
            const LooseSingles *column = (const LooseSingles *)(A + j * n + row);
            TfVector upper = widen(column[0]), lower = widen(column[1]);
            TF_UNROLL for (int c = 0; c < m; c++) {
                sum[c][0] += upper * x[c * n + j];
                sum[c][1] += lower * x[c * n + j];
            }
        }
        TF_UNROLL for (int i = 0; i < 2 * m; i++) {
            int at = i / 2 * stride + row + i % 2 * TF_LANES;
            TfVector before = {0};
            if (y_in)
                before = *(const LooseVector *)(y_in + at);
            *(LooseVector *)(y + at) = before + sign * sum[i / 2][i % 2];
        }
    }
}

/* Forward: z_K = D^-1 (r_K - the couplings to earlier cells). Back: z_K -= D^-1 (those to the later
 * ones and to the ghosts). */
TF_INLINE void relax(const Sweeps *s, int dim, int m, Local cell, const double *r, double *z) {
    int n = s->n, stride = (n + TILE - 1) / TILE * TILE, size = m * n;
    const Local *neighbour = &s->fem->mesh->cell_neighbour[cell * (dim + 1)];
    double sum[m * stride], t[size], *own = z + (size_t)cell * (size_t)size;
    const double *rhs = r ? r + (size_t)cell * (size_t)size : NULL, *so_far = NULL;
    for (int f = 0; f <= dim; f++)
        if (s->kept[cell] >> f & 1 && (neighbour[f] < cell) == (r != NULL)) {
            multiply(m, n, stride, coupling_at(s, cell, f), z + (size_t)neighbour[f] * (size_t)size,
                     -1, so_far, sum);
            so_far = sum;
        }
    for (int c = 0; so_far && c < m; c++)
        for (int i = 0; i < n; i++)
            t[c * n + i] = sum[c * stride + i] + (rhs ? rhs[c * n + i] : 0);
    if (!so_far && !rhs)
        return;
    multiply(m, n, stride, s->inverse + (size_t)cell * s->size, so_far ? t : rhs, 1, NULL, sum);
    for (int c = 0; c < m; c++)
        for (int i = 0; i < n; i++)
            own[c * n + i] = sum[c * stride + i] + (rhs ? 0 : own[c * n + i]);
}

TF_INLINE void prefetch_block(const Sweeps *s, const float *block) {
    for (size_t i = 0; i < s->size + CACHE_LINE / sizeof *block; i += CACHE_LINE / sizeof *block)
        __builtin_prefetch(block + i);
}

/* The blocks that a sweep reads lie too far apart for the processor to foresee. */
TF_INLINE void prefetch(const Sweeps *s, int dim, Local cell, bool forward) {
    if (cell < 0 || cell >= s->fem->mesh->owned_cells)
        return;
    const Local *neighbour = &s->fem->mesh->cell_neighbour[cell * (dim + 1)];
    bool any = forward;
    for (int f = 0; f <= dim; f++)
        if (s->kept[cell] >> f & 1 && (neighbour[f] < cell) == forward) {
            prefetch_block(s, coupling_at(s, cell, f));
            any = true;
        }
    if (any)
        prefetch_block(s, s->inverse + (size_t)cell * s->size);
}

/* Inlined for each number of components, so that the sums stay in registers. */
TF_INLINE PetscErrorCode sweep(const Sweeps *s, int dim, int m, const double *r, double *z) {
    const Mesh *mesh = s->fem->mesh;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        prefetch(s, dim, cell + AHEAD, true);
        relax(s, dim, m, cell, r, z);
    }
    PetscCall(halo_update(mesh->near_halo, m * s->n, z));
    for (Local cell = mesh->owned_cells - 1; cell >= 0; cell--) {
        prefetch(s, dim, cell - AHEAD, false);
        relax(s, dim, m, cell, NULL, z);
    }
    return 0;
}

PetscErrorCode sweeps_apply(const Sweeps *s, const double *r, double *z) {
    if (s->components == 1)
        return sweep(s, s->fem->dim, 1, r, z);
    return s->fem->dim == 2 ? sweep(s, 2, 2, r, z) : sweep(s, 3, 3, r, z);
}
