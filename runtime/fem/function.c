#include "fem/function.h"

#include <string.h>

static size_t length(const Function *f) {
    return (size_t)f->count * (size_t)f->size;
}

bool spaces_match(TfSpace a, TfSpace b) {
    return a.on_facets == b.on_facets && a.degree == b.degree && a.components == b.components;
}

void function_zero(Function *f) {
    memset(f->values, 0, length(f) * sizeof(double));
}

void function_copy(Function *to, const Function *from) {
    memcpy(to->values, from->values, length(to) * sizeof(double));
}

void function_swap(Function *a, Function *b) {
    double *values = a->values;
    a->values = b->values;
    b->values = values;
}

void function_combine(Function *to, double a, const Function *f, double b, const Function *g) {
    double *z = to->values;
    const double *x = f->values, *y = g->values;
    size_t n = length(to);
#pragma omp simd
    for (size_t i = 0; i < n; i++)
        z[i] = a * x[i] + b * y[i];
}
