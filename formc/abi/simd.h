/* Vectors with one cell or facet in each lane, and the way between them and arrays that keep each
 * cell's entries together. Needs GCC 12 or Clang, and kernel.h before it.
 *
 * Gathers and scatters are contiguous loads and stores with transposes in registers, which beat
 * the processor's own gather instructions. They touch exactly the entries they are asked for. */
#ifndef TIDEFORM_SIMD_H
#define TIDEFORM_SIMD_H

#ifndef TIDEFORM_KERNEL_H
#include "kernel.h"
#endif

#include <math.h>
#include <string.h>

#define TF_INLINE static inline __attribute__((always_inline, unused))

typedef double TfVector __attribute__((vector_size(8 * TF_LANES)));
/* What comparing vectors gives: all bits set in the lanes where it holds. */
typedef __typeof__((TfVector){0} < (TfVector){0}) TfMask;

TF_INLINE TfVector tf_splat(double a) {
    return a - (TfVector){0};
}

TF_INLINE TfVector tf_select(TfMask condition, TfVector then, TfVector otherwise) {
    return (TfVector)((condition & (TfMask)then) | (~condition & (TfMask)otherwise));
}

TF_INLINE TfVector tf_min(TfVector a, TfVector b) {
    return tf_select(a < b, a, b);
}

TF_INLINE TfVector tf_max(TfVector a, TfVector b) {
    return tf_select(a > b, a, b);
}

TF_INLINE TfVector tf_abs(TfVector a) {
    return (TfVector)((TfMask)a & INT64_MAX);
}

TF_INLINE TfVector tf_sqrt(TfVector a) {
#ifdef __AVX__ /* immintrin.h would take longer to compile than most kernels */
    __asm__("vsqrtpd %0, %0" : "+v"(a));
#else
    for (int lane = 0; lane < TF_LANES; lane++)
        a[lane] = sqrt(a[lane]);
#endif
    return a;
}

/* The sum of the first `count` lanes. */
TF_INLINE double tf_sum(TfVector a, int count) {
    double sum = 0;
    for (int lane = 0; lane < count; lane++)
        sum += a[lane];
    return sum;
}

/* ---- Transposes. Entries move four at a time where vectors are wide enough, then two, then one.
 */

#define TF_SHUFFLE __builtin_shufflevector
#define TF_UNROLL _Pragma("GCC unroll 8")

typedef double TfPair __attribute__((vector_size(16), aligned(8), may_alias));

/* Transposes each 2 x 2 block of the rows a and b. */
TF_INLINE void tf_transpose_pairs(TfVector a, TfVector b, TfVector *even, TfVector *odd) {
#if TF_LANES == 8
    *even = TF_SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14);
    *odd = TF_SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15);
#elif TF_LANES == 4
    *even = TF_SHUFFLE(a, b, 0, 4, 2, 6);
    *odd = TF_SHUFFLE(a, b, 1, 5, 3, 7);
#else
    *even = TF_SHUFFLE(a, b, 0, 2);
    *odd = TF_SHUFFLE(a, b, 1, 3);
#endif
}

/* The pair at entry i of every second row, side by side. */
TF_INLINE TfVector tf_load_pairs(const double *const *row, int i) {
#define TF_PAIR(lane) (*(const TfPair *)(row[lane] + i))
#if TF_LANES == 8
    return TF_SHUFFLE(TF_SHUFFLE(TF_PAIR(0), TF_PAIR(2), 0, 1, 2, 3),
                      TF_SHUFFLE(TF_PAIR(4), TF_PAIR(6), 0, 1, 2, 3), 0, 1, 2, 3, 4, 5, 6, 7);
#elif TF_LANES == 4
    return TF_SHUFFLE(TF_PAIR(0), TF_PAIR(2), 0, 1, 2, 3);
#else
    return TF_PAIR(0);
#endif
#undef TF_PAIR
}

TF_INLINE TfPair tf_pair(TfVector a, int lane) {
    return (TfPair){a[lane], a[lane + 1]};
}

#if TF_LANES >= 4
typedef double TfQuad __attribute__((vector_size(32), aligned(8), may_alias));

/* Transposes each 4 x 4 block of the rows a[0 .. 4). */
TF_INLINE void tf_transpose_quads(TfVector *a) {
    TfVector b[4];
    tf_transpose_pairs(a[0], a[1], &b[0], &b[1]);
    tf_transpose_pairs(a[2], a[3], &b[2], &b[3]);
    TF_UNROLL for (int i = 0; i < 2; i++) {
#if TF_LANES == 8
        a[i] = TF_SHUFFLE(b[i], b[i + 2], 0, 1, 8, 9, 4, 5, 12, 13);
        a[i + 2] = TF_SHUFFLE(b[i], b[i + 2], 2, 3, 10, 11, 6, 7, 14, 15);
#else
        a[i] = TF_SHUFFLE(b[i], b[i + 2], 0, 1, 4, 5);
        a[i + 2] = TF_SHUFFLE(b[i], b[i + 2], 2, 3, 6, 7);
#endif
    }
}

/* The four entries from i on of every fourth row, side by side. */
TF_INLINE TfVector tf_load_quads(const double *const *row, int i) {
#if TF_LANES == 8
    return TF_SHUFFLE(*(const TfQuad *)(row[0] + i), *(const TfQuad *)(row[4] + i), 0, 1, 2, 3, 4,
                      5, 6, 7);
#else
    return *(const TfQuad *)(row[0] + i);
#endif
}

TF_INLINE TfQuad tf_quad(TfVector a, int lane) {
#if TF_LANES == 8
    return lane ? TF_SHUFFLE(a, a, 4, 5, 6, 7) : TF_SHUFFLE(a, a, 0, 1, 2, 3);
#else
    return (void)lane, a;
#endif
}
#endif

TF_INLINE int tf_place(const int32_t *order, int i) {
    return order ? order[i] : i;
}

/* As tf_gather, with entry i going to out[order[i]] unless `order` is null. */
TF_INLINE void tf_gather_ordered(TfVector *restrict out, const double *array, const int32_t *index,
                                 int stride, int n, const int32_t *order) {
    const double *row[TF_LANES];
    TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) row[lane] =
        array + (ptrdiff_t)index[lane] * stride;
    int i = 0;
#if TF_LANES >= 4
    for (; i + 4 <= n; i += 4) {
        TfVector a[4];
        TF_UNROLL for (int j = 0; j < 4; j++) a[j] = tf_load_quads(row + j, i);
        tf_transpose_quads(a);
        TF_UNROLL for (int j = 0; j < 4; j++) out[tf_place(order, i + j)] = a[j];
    }
#endif
    for (; i + 2 <= n; i += 2)
        tf_transpose_pairs(tf_load_pairs(row, i), tf_load_pairs(row + 1, i),
                           &out[tf_place(order, i)], &out[tf_place(order, i + 1)]);
    if (i < n) {
        TfVector a = {0};
        TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) a[lane] = row[lane][i];
        out[tf_place(order, i)] = a;
    }
}

#define TF_PUT(type, to, value)                                                                    \
    (add ? (void)(*(type *)(to) += (value)) : (void)(*(type *)(to) = (value)))

/* The reverse, for the first `count` lanes. It adds to what is there if `add` is set. */
TF_INLINE void tf_scatter_ordered(double *array, const int32_t *index, int count, int stride, int n,
                                  const TfVector *restrict in, const int32_t *order, int add) {
    double *row[TF_LANES];
    TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) row[lane] =
        array + (lane < count ? (ptrdiff_t)index[lane] * stride : 0);
    int i = 0;
#if TF_LANES >= 4
    for (; i + 4 <= n; i += 4) {
        TfVector a[4];
        TF_UNROLL for (int j = 0; j < 4; j++) a[j] = in[tf_place(order, i + j)];
        tf_transpose_quads(a);
        TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) if (lane < count)
            TF_PUT(TfQuad, row[lane] + i, tf_quad(a[lane % 4], lane - lane % 4));
    }
#endif
    for (; i + 2 <= n; i += 2) {
        TfVector a[2];
        tf_transpose_pairs(in[tf_place(order, i)], in[tf_place(order, i + 1)], &a[0], &a[1]);
        TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) if (lane < count)
            TF_PUT(TfPair, row[lane] + i, tf_pair(a[lane % 2], lane - lane % 2));
    }
    if (i < n) {
        TF_UNROLL for (int lane = 0; lane < TF_LANES; lane++) if (lane < count)
            TF_PUT(double, row[lane] + i, in[tf_place(order, i)][lane]);
    }
}

#undef TF_PUT

/* ---- Gathers and scatters */

/* out[i][lane] = array[index[lane] * stride + i] for i < n. */
TF_INLINE void tf_gather(TfVector *out, const double *array, const int32_t *index, int stride,
                         int n) {
    tf_gather_ordered(out, array, index, stride, n, NULL);
}

/* array[index[lane] * stride + i] += in[i][lane] for i < n, lane < count. Indices may repeat. */
TF_INLINE void tf_scatter_add(double *array, const int32_t *index, int count, int stride, int n,
                              const TfVector *in) {
    tf_scatter_ordered(array, index, count, stride, n, in, NULL, 1);
}

/* As tf_scatter_add, but overwrites. */
TF_INLINE void tf_scatter(double *array, const int32_t *index, int count, int stride, int n,
                          const TfVector *in) {
    tf_scatter_ordered(array, index, count, stride, n, in, NULL, 0);
}

#endif
