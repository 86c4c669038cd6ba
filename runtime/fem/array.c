#include "fem/array.h"

#include <math.h>

#include "base/random.h"
#include "base/world.h"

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

double array_norm(size_t n, const double *x) {
    return sqrt(world_sum(array_dot(n, x, x)));
}

void array_randomise(const Mesh *mesh, int size, unsigned seed, double *values) {
    for (Local cell = 0; cell < mesh->near_cells; cell++) {
        uint64_t state = (uint64_t)mesh->cell_id[cell] + ((uint64_t)seed << 48);
        for (int i = 0; i < size; i++)
            *values++ = 2 * random_uniform(&state) - 1;
    }
}
