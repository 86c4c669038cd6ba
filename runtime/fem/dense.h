/* Small dense algebra with one cell in each SIMD lane, and plain loops over long arrays. */
#ifndef TIDEFORM_DENSE_H
#define TIDEFORM_DENSE_H

#include "abi/simd.h"
#include "mesh/mesh.h"

#if TF_LANES == 8
#include <immintrin.h>
#endif

/* Preconditioners are stored in single precision, which halves their traffic. */
typedef float SingleVector __attribute__((vector_size(4 * TF_LANES)));

TF_INLINE TfVector widen(SingleVector a) {
#if TF_LANES == 8 /* GCC 12 would convert the two halves apart */
    return _mm512_cvtps_pd(a);
#else
    return __builtin_convertvector(a, TfVector);
#endif
}

TF_INLINE SingleVector narrow(TfVector a) {
    return __builtin_convertvector(a, SingleVector);
}

static inline int batch_count(Local cells) {
    return (cells + TF_LANES - 1) / TF_LANES;
}

/* The cells of the given batch of 0 .. cells - 1; spare lanes repeat the last. Returns how many. */
static inline int batch_cells(int batch, Local cells, Local lanes[TF_LANES]) {
    Local first = batch * TF_LANES;
    for (int lane = 0; lane < TF_LANES; lane++)
        lanes[lane] = PetscMin(first + lane, cells - 1);
    return PetscMin(TF_LANES, cells - first);
}

/* Inverts A[n][n] in place, without pivoting: its symmetric part must be positive definite. */
void dense_invert(int n, TfVector *A);

/* y += a x */
void array_add(size_t n, double a, const double *x, double *y);
double array_dot(size_t n, const double *x, const double *y);

/* The same numbers in [-1, 1] on any partition, for testing what an operator is. */
void array_randomise(const Mesh *mesh, int size, unsigned seed, double *values);

#endif
