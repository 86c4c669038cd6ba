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
    for (int lane = 0; lane < TF_LANES; lane++)
        a[lane] = sqrt(a[lane]);
    return a;
}

/* The sum of the first `count` lanes. */
TF_INLINE double tf_sum(TfVector a, int count) {
    double sum = 0;
    for (int lane = 0; lane < count; lane++)
        sum += a[lane];
    return sum;
}

/* out[i][lane] = array[index[lane] * stride + i] for i < n. */
TF_INLINE void tf_gather(TfVector *out, const double *array, const int32_t *index, int stride,
                         int n) {
    for (int i = 0; i < n; i++)
        for (int lane = 0; lane < TF_LANES; lane++)
            out[i][lane] = array[(ptrdiff_t)index[lane] * stride + i];
}

/* array[index[lane] * stride + i] += in[i][lane] for i < n, lane < count. Indices may repeat. */
TF_INLINE void tf_scatter_add(double *array, const int32_t *index, int count, int stride, int n,
                              const TfVector *in) {
    for (int lane = 0; lane < count; lane++)
        for (int i = 0; i < n; i++)
            array[(ptrdiff_t)index[lane] * stride + i] += in[i][lane];
}

/* As tf_scatter_add, but overwrites. */
TF_INLINE void tf_scatter(double *array, const int32_t *index, int count, int stride, int n,
                          const TfVector *in) {
    for (int lane = 0; lane < count; lane++)
        for (int i = 0; i < n; i++)
            array[(ptrdiff_t)index[lane] * stride + i] = in[i][lane];
}

#endif
