/* What the BDM projection and the limiter share to work on one cell in each SIMD lane. */
#ifndef TIDEFORM_LANES_H
#define TIDEFORM_LANES_H

#include "abi/simd.h"
#include "mesh/mesh.h"

/* Lanes from `count` on repeat the last cell. */
typedef struct {
    Local cell[TF_LANES];
    int count;
} Lanes;

/* Takes the next owned cells from *next on, of those that `wanted` marks unless it is null.
 * Returns false when none is left. */
bool lanes_next(const Mesh *mesh, const bool *wanted, Local *next, Lanes *lanes);

/* The map x = x_0 + J X from the reference cell. */
typedef struct {
    TfVector J[3][3], inverse[3][3];
    TfVector scale; /* |det J| */
} Jacobian;

void lanes_jacobian(const Mesh *mesh, const Lanes *lanes, Jacobian *jacobian);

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
