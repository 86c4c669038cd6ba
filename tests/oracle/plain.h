/* The plain evaluator: the slow and obvious value of an integral, as the oracle for the kernels.
 *
 * It walks the checked expression at each point, in physical coordinates, and gets derivatives from
 * dual numbers. It shares with the compiler only the checker, the order of the nodes and the
 * quadrature rules. The test and trial function are given values, like coefficients. */
#ifndef ORACLE_PLAIN_H
#define ORACLE_PLAIN_H

#include "patch.h"
#include "program.h"

/* Arrays laid out as abi/kernel.h says. */
typedef struct {
    const Patch *patch;
    double **coefficients, **constants; /* by Symbol.index */
    const double *arguments[2];
} PlainData;

typedef struct {
    double value;
    double magnitude; /* the integral of the absolute value, by which to judge round-off */
} PlainSum;

/* Adds the integral over one cell or facet, by the rule of that degree. */
void plain_integrate(const PlainData *data, const Integral *integral, int degree, Entity entity,
                     PlainSum *sum);

/* A bound on the degree of the expression as a polynomial; NOT_POLYNOMIAL or more if it is none. */
enum { NOT_POLYNOMIAL = 1000 };
int plain_degree(const Expr *expr);

#endif
