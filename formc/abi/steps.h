/* What generated kernels are made of. Only formc's output uses this, after kernel.h and simd.h. */
#ifndef TIDEFORM_STEPS_H
#define TIDEFORM_STEPS_H

#ifndef TIDEFORM_SIMD_H
#include "simd.h"
#endif

#define TF_ROLLED _Pragma("GCC unroll 1")
#define TF_UNUSED __attribute__((unused))
/* One copy serves all the kernels of a file, which keeps it quick to compile. */
#define TF_SHARED static __attribute__((noinline, unused))
#define TF_KERNEL(name)                                                                            \
    static TF_UNUSED void name(const TfArguments *arguments TF_UNUSED,                             \
                               const TfBatch *batches TF_UNUSED, int count TF_UNUSED)

TF_KERNEL(tf_nothing) {}

TF_INLINE TfVector *tf_cache(const TfArguments *arguments, int batch, int size) {
    return size ? (TfVector *)(void *)arguments->cache + (ptrdiff_t)batch * size : NULL;
}

/* Kernels read in bursts, which the processor's own prefetcher follows poorly. */
TF_INLINE void tf_prefetch(const void *base, ptrdiff_t first, ptrdiff_t end) {
    TF_UNROLL for (ptrdiff_t i = first * TF_LANES; i < end * TF_LANES; i += 8)
        __builtin_prefetch((const double *)base + i);
}

/* After a batch of consecutive cells, the next cells are likely to follow. */
TF_INLINE void tf_prefetch_following(int n, const double *array, const int32_t *index) {
    if (index[TF_LANES - 1] - index[0] == TF_LANES - 1)
        tf_prefetch(array + (ptrdiff_t)index[0] * n, n, 2 * (ptrdiff_t)n);
}

TF_INLINE TfVector tf_sign(TfVector a) {
    return tf_select(a > 0.0, tf_splat(1), tf_select(a < 0.0, tf_splat(-1), tf_splat(0)));
}

TF_SHARED TfVector tf_each(double (*function)(double), TfVector a) {
    for (int lane = 0; lane < TF_LANES; lane++)
        a[lane] = function(a[lane]);
    return a;
}

TF_SHARED TfVector tf_each2(double (*function)(double, double), TfVector a, TfVector b) {
    for (int lane = 0; lane < TF_LANES; lane++)
        a[lane] = function(a[lane], b[lane]);
    return a;
}

TF_SHARED void tf_zero(TfVector *out, int n) {
    memset(out, 0, sizeof *out * (size_t)n);
}

TF_SHARED void tf_load(TfVector *out, int n, const double *array, const int32_t *index) {
    tf_gather_ordered(out, array, index, n, n, NULL);
    tf_prefetch_following(n, array, index);
}

TF_SHARED __attribute__((nonnull)) void tf_load_ordered(TfVector *out, int n, const double *array,
                                                        const int32_t *index,
                                                        const int32_t *order) {
    tf_gather_ordered(out, array, index, n, n, order);
}

TF_SHARED void tf_add(const TfVector *in, int n, double *array, const int32_t *index, int count) {
    tf_scatter_ordered(array, index, count, n, n, in, NULL, 1);
    tf_prefetch_following(n, array, index);
}

TF_SHARED __attribute__((nonnull)) void tf_add_ordered(const TfVector *in, int n, double *array,
                                                       const int32_t *index, int count,
                                                       const int32_t *order) {
    tf_scatter_ordered(array, index, count, n, n, in, order, 1);
}

/* Stores block[trial][test], whose nodes are in the facet's view, in the cells' own order. */
TF_SHARED void tf_store_coupling(const TfVector *block, int n, double *y, int place,
                                 const int32_t *test_order, const int32_t *trial_order) {
    TfVector *out = (TfVector *)(void *)y + (ptrdiff_t)place * n * n;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            *out++ = block[tf_place(trial_order, j) * n + tf_place(test_order, i)];
}

/* ---- Products with a dense table[column][row], for up to three vectors at a time */

typedef struct {
    int rows, width, add; /* constants, wherever this is inlined */
    ptrdiff_t columns, out_stride, in_stride;
} TfShape;

/* Clang unrolls before it inlines, so the bounds have to be literal. */
#define TF_EACH_OF_TILE(i, c)                                                                      \
    TF_UNROLL for (int i = 0; i < 8; i++)                                                          \
        TF_UNROLL for (int c = 0; c < 3; c++) if (i < height && c < s.width)

/* A tile of the result stays in registers, and each load feeds several multiplications. */
TF_INLINE void tf_tile(TfVector *restrict out, const double *table, const TfVector *restrict in,
                       TfShape s, int height) {
    TfVector sum[3][8];
    TF_EACH_OF_TILE(i, c) {
        sum[c][i] = s.add ? (out + c * s.out_stride)[i] : tf_splat(0);
    }
    TF_ROLLED for (int j = 0; j < s.columns; j++, table += s.rows) {
        TF_EACH_OF_TILE(i, c) {
            sum[c][i] += table[i] * in[c * s.in_stride + j];
        }
    }
    TF_EACH_OF_TILE(i, c) {
        (out + c * s.out_stride)[i] = sum[c][i];
    }
}

TF_INLINE void tf_multiply(TfVector *out, const double *table, const TfVector *in, int count,
                           TfShape s) {
    const int most = TF_LANES == 8 || s.width == 1 ? 8 : 12 / s.width;
    const int tiles = (s.rows + most - 1) / most, height = (s.rows + tiles - 1) / tiles;
    for (; count > 0;
         count -= s.width, out += s.width * s.out_stride, in += s.width * s.in_stride) {
        int i = 0;
        TF_ROLLED for (; i + height <= s.rows; i += height)
            tf_tile(out + i, table + i, in, s, height);
        if (s.rows % height)
            tf_tile(out + i, table + i, in, s, s.rows % height);
    }
}

/* ---- Quadrature on pieces, whose points differ from lane to lane */

/* The rows of an array of points. Each has `room` entries, of which the first `count` are used. */
enum { TF_INSIDE = 3, TF_WEIGHT = 5, TF_POINT_ROWS };

typedef struct {
    TfVector *rows;
    int room, count;
} TfPoints;

/* Maps rule[size][corners + 1], barycentric points with their weights, into each piece. */
TF_SHARED void tf_place_points(TfPoints *at, const TfPieces *pieces, int dim, int corners,
                               const double *rule, int size) {
    at->count = pieces->count * size;
    for (int i = 0; i < at->count; i++) {
        const TfPiece *piece = &pieces->piece[i / size];
        const double *point = rule + i % size * (corners + 1);
        for (int axis = 0; axis < dim; axis++) {
            TfVector X = {0};
            for (int v = 0; v < corners; v++)
                X += point[v] * *(const TfVector *)piece->vertex[v][axis];
            at->rows[axis * at->room + i] = X;
        }
        for (int side = 0; side < 2; side++)
            at->rows[(TF_INSIDE + side) * at->room + i] = *(const TfVector *)piece->inside[side];
        at->rows[TF_WEIGHT * at->room + i] = point[corners] * *(const TfVector *)piece->share;
    }
}

/* A Lagrange basis in Silvester's product form. index[node][dim + 1] is the node times the degree.
 */
typedef struct {
    int dim, degree, nodes;
    const int32_t *index;
} TfBasis;

TF_INLINE void tf_basis_at(TfBasis basis, const TfPoints *at, int i, TfVector *restrict phi) {
    TfVector s[4][basis.degree + 1], first = tf_splat(1);
    for (int v = basis.dim; v >= 0; v--) {
        const TfVector lambda = v ? at->rows[(v - 1) * at->room + i] : first;
        first -= lambda;
        s[v][0] = tf_splat(1);
        TF_UNROLL for (int j = 0; j < basis.degree; j++) s[v][j + 1] =
            s[v][j] * (basis.degree / (j + 1.0) * lambda - j / (j + 1.0));
    }
    _Pragma("GCC unroll 36") for (int node = 0; node < basis.nodes; node++) {
        const int32_t *a = basis.index + node * (basis.dim + 1);
        phi[node] = s[0][a[0]] * s[1][a[1]];
        TF_UNROLL for (int v = 2; v <= basis.dim; v++) phi[node] *= s[v][a[v]];
    }
}

/* values[count][room] at the points, from nodal[count][node] */
TF_INLINE void tf_values_at(TfBasis basis, const TfPoints *at, TfVector *restrict values,
                            const TfVector *restrict nodal, int count) {
    TfVector phi[basis.nodes];
    for (int i = 0; i < at->count; i++) {
        tf_basis_at(basis, at, i, phi);
        for (int c = 0; c < count; c++) {
            TfVector sum = {0};
            TF_UNROLL for (int node = 0; node < basis.nodes; node++) sum +=
                phi[node] * nodal[c * basis.nodes + node];
            values[c * at->room + i] = sum;
        }
    }
}

/* The transpose: moments[count][node], from values[count][room] that hold the weights */
TF_INLINE void tf_moments_at(TfBasis basis, const TfPoints *at, TfVector *restrict moments,
                             const TfVector *restrict values, int count) {
    TfVector phi[basis.nodes];
    tf_zero(moments, count * basis.nodes);
    for (int i = 0; i < at->count; i++) {
        tf_basis_at(basis, at, i, phi);
        for (int c = 0; c < count; c++) {
            TF_UNROLL for (int node = 0; node < basis.nodes; node++)
                moments[c * basis.nodes + node] += phi[node] * values[c * at->room + i];
        }
    }
}

/* ---- Element matrices, column by column, from the action on unit vectors */

typedef void (*TfLocal)(const TfVector *cache, const TfVector *x, TfVector *y);

typedef struct {
    int sides, size;      /* the entries of one side */
    const int32_t *order; /* [local facet][size], or null */
    TfVector *work;       /* [sides][size] */
} TfLayout;

TF_INLINE TfVector *tf_entry(const TfLayout *layout, const TfBatch *batch, int side, int i) {
    const int place = layout->order ? layout->order[batch->local[side] * layout->size + i] : i;
    return &layout->work[side * layout->size + place];
}

TF_SHARED void tf_matrices(const TfArguments *arguments, const TfBatch *batches, int count,
                           TfLocal local, int cache_size, TfLayout test, TfLayout trial) {
    const ptrdiff_t rows = test.sides * test.size, columns = trial.sides * trial.size;
    tf_zero(test.work, test.sides * test.size);
    tf_zero(trial.work, trial.sides * trial.size);
    for (int b = 0; b < count; b++)
        for (int j = 0; j < columns; j++) {
            TfVector *unit = tf_entry(&trial, &batches[b], j / trial.size, j % trial.size);
            *unit = tf_splat(1);
            local(tf_cache(arguments, b, cache_size), trial.work, test.work);
            *unit = tf_splat(0);
            double *A = arguments->y + rows * columns * TF_LANES * b + j;
            for (int side = 0; side < test.sides; side++)
                for (int i = 0; i < test.size; i++, A += columns) {
                    const TfVector *entry = tf_entry(&test, &batches[b], side, i);
                    for (int lane = 0; lane < TF_LANES; lane++)
                        A[lane * rows * columns] = (*entry)[lane];
                }
        }
}

#endif
