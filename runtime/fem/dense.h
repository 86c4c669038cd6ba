/* Small matrices, with one cell in each SIMD lane. */
#ifndef TIDEFORM_DENSE_H
#define TIDEFORM_DENSE_H

#include "fem/array.h"
#include "fem/lanes.h"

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

/* Inverts A[n][n] in place, without pivoting: its symmetric part must be positive definite. */
void dense_invert(int n, TfVector *A);

/* A matrix of the reference cell, without its zeros. */
typedef struct {
    int rows;
    int *start, *column;
    double *value;
} SparseMatrix;

/* From dense[rows][columns]. */
SparseMatrix sparse_create(int rows, int columns, const double *dense);
void sparse_free(SparseMatrix *A);

/* y = A x in each lane. */
void sparse_apply(const SparseMatrix *A, const TfVector *x, TfVector *y);

#endif
