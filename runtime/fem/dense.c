#include "fem/dense.h"

#include <stdlib.h>

#include "base/memory.h"

/* Gauss-Jordan */
void dense_invert(int n, TfVector *A) {
    for (int k = 0; k < n; k++) {
        TfVector *pivot_row = &A[k * n], scale = 1 / pivot_row[k];
        pivot_row[k] = tf_splat(1);
        for (int j = 0; j < n; j++)
            pivot_row[j] *= scale;
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            TfVector *row = &A[i * n], factor = row[k];
            row[k] = tf_splat(0);
            for (int j = 0; j < n; j++)
                row[j] -= factor * pivot_row[j];
        }
    }
}

SparseMatrix sparse_create(int rows, int columns, const double *dense) {
    SparseMatrix A = {rows, NEW(int, rows + 1), NEW(int, (rows * columns)),
                      NEW(double, (rows * columns))};
    int count = 0;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            double value = dense[i * columns + j];
            if (value != 0) {
                A.column[count] = j;
                A.value[count++] = value;
            }
        }
        A.start[i + 1] = count;
    }
    return A;
}

void sparse_free(SparseMatrix *A) {
    free(A->start);
    free(A->column);
    free(A->value);
}

void sparse_apply(const SparseMatrix *A, const TfVector *x, TfVector *y) {
    for (int i = 0; i < A->rows; i++) {
        TfVector sum = {0};
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
            sum += A->value[k] * x[A->column[k]];
        y[i] = sum;
    }
}
