/* A form file after lowering: the plain data that the front of the compiler hands to its back.
 * The front owns all of it. */
#ifndef FORMC_MODULE_H
#define FORMC_MODULE_H

#include <stdint.h>

#include "abi/kernel.h"
#include "graph.h"

enum { DEGREE_UNSET = -1, MAX_QUADRATURE_DEGREE = 30 };

/* One `integrand * measure` of the source. Its value on a cell or facet is the sum over the points
 * of weight * integrand, with weights that sum to 1: so the integrand includes the volume of the
 * cell or the area of the facet. It is linear in each argument of its form, through NEG, ADD, MUL
 * and the branches of SELECT, and it may be zero. */
typedef struct {
    TfMeasure measure;
    const char *label; /* "" for the whole mesh */
    int degree;        /* of the quadrature rule, or DEGREE_UNSET */
    const Scalar *integrand;
    const char *file;
    int line;
    const char *source; /* its text, perhaps of several lines, for a comment; may be null */
    bool on_surface;    /* the weights then sum to the surface's area over the cell's volume */
} Term;

typedef struct {
    const char *name;
    const char *file;
    int line;
    int rank;
    TfSpace test, trial; /* from rank 1 and 2 on */
    int term_count;
    Term *terms;
    TfRole role;
    double lower, upper;
} Form;

typedef struct {
    const char *file; /* its stem names the module's symbol */
    int dim, degree;
    uint64_t fingerprint;
    Graph *graph;
    /* All that the file declares, used or not. The graph's indices refer to these. */
    int coefficient_count, constant_count;
    const TfCoefficient *coefficients;
    const TfConstant *constants;
    int form_count;
    Form *forms;
    TfCondition when;
} Module;

#endif
