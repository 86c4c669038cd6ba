/* Numbers that carry two derivatives: a + b e1 + c e2 + d e1 e2, with e1^2 = e2^2 = 0. */
#ifndef ORACLE_DUAL_H
#define ORACLE_DUAL_H

#include "graph.h"

typedef struct {
    double value, d1, d2, d12;
} Dual;

static inline Dual dual(double value) {
    return (Dual){.value = value};
}

/* a + factor b */
static inline Dual dual_add(Dual a, double factor, Dual b) {
    return (Dual){a.value + factor * b.value, a.d1 + factor * b.d1, a.d2 + factor * b.d2,
                  a.d12 + factor * b.d12};
}

static inline Dual dual_mul(Dual a, Dual b) {
    return (Dual){a.value * b.value, a.value * b.d1 + a.d1 * b.value,
                  a.value * b.d2 + a.d2 * b.value,
                  a.value * b.d12 + a.d1 * b.d2 + a.d2 * b.d1 + a.d12 * b.value};
}

Dual dual_div(Dual a, Dual b);

/* The Op only names the function: none of the graph's code is used. */
Dual dual_function(Op op, Dual a, Dual b);

#endif
