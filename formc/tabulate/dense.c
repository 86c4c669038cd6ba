#include "tabulate/dense.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void *dense_allocate(int rows, int columns, size_t size) {
    void *array = calloc((size_t)rows * (size_t)columns + 1, size);
    if (!array) {
        (void)fputs("formc: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return array;
}

static void swap_in_pivot(int n, long double (*a)[2 * n], int k) {
    int pivot = k;
    for (int i = k + 1; i < n; i++)
        if (fabsl(a[i][k]) > fabsl(a[pivot][k]))
            pivot = i;
    for (int j = 0; j < 2 * n; j++) {
        long double kept = a[k][j];
        a[k][j] = a[pivot][j];
        a[pivot][j] = kept;
    }
}

/* Gauss-Jordan on [A | I], in extended precision. */
void dense_invert(int n, double *a) {
    long double(*work)[2 * n] = dense_allocate(n, 2 * n, sizeof(long double));
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            work[i][j] = a[i * n + j];
        work[i][n + i] = 1;
    }
    for (int k = 0; k < n; k++) {
        swap_in_pivot(n, work, k);
        for (int i = 0; i < n; i++) {
            long double factor = i == k ? 0 : work[i][k] / work[k][k];
            for (int j = k; j < 2 * n; j++)
                work[i][j] -= factor * work[k][j];
        }
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i * n + j] = (double)(work[i][n + j] / work[i][i]);
    free(work);
}

void dense_drop_round_off(int count, double *a) {
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, fabs(a[i]));
    for (int i = 0; i < count; i++)
        if (fabs(a[i]) < 1e-13 * largest)
            a[i] = 0;
}
