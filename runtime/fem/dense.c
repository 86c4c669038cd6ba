#include "fem/dense.h"

#include "base/random.h"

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

void array_add(size_t n, double a, const double *x, double *y) {
#pragma omp simd
    for (size_t i = 0; i < n; i++)
        y[i] += a * x[i];
}

double array_dot(size_t n, const double *x, const double *y) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

void array_randomise(const Mesh *mesh, int size, unsigned seed, double *values) {
    for (Local cell = 0; cell < mesh->near_cells; cell++) {
        uint64_t state = (uint64_t)mesh->cell_id[cell] + ((uint64_t)seed << 48);
        for (int i = 0; i < size; i++)
            *values++ = 2 * random_uniform(&state) - 1;
    }
}
