#include "fem/dense.h"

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

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014). */
static uint64_t scramble(uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

void array_randomise(const Mesh *mesh, int size, unsigned seed, double *values) {
    for (Local cell = 0; cell < mesh->near_cells; cell++) {
        uint64_t start = scramble((uint64_t)mesh->cell_id[cell] + ((uint64_t)seed << 48) + 1);
        for (int i = 0; i < size; i++)
            *values++ = (double)(int64_t)scramble(start + (uint64_t)i) / (double)INT64_MAX;
    }
}
