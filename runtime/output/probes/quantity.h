/* What a probe looks at: a function in the cells, or one component of it, such as p, u or u0. */
#ifndef TIDEFORM_QUANTITY_H
#define TIDEFORM_QUANTITY_H

#include "fem/fem.h"

typedef struct {
    const Fem *fem;
    const Function *function;
    int first, components;
} Quantity;

/* Collective. Both refuse a name that is not there, and the second also a vector. */
Quantity quantity_find(const Fem *fem, const char *name, Where where);
Quantity quantity_find_scalar(const Fem *fem, const char *name, Where where);

static inline const double *quantity_dofs(Quantity q, Local cell) {
    return function_at(q.function, cell) + (size_t)q.first * (size_t)q.function->space.nodes;
}

/* values[q.components] at the barycentric point lambda of a cell. */
void quantity_evaluate(Quantity q, Local cell, const double *lambda, double *values);

#endif
