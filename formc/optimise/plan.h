/* An integral factored by its arguments: what the optimiser hands to the emitter. */
#ifndef FORMC_PLAN_H
#define FORMC_PLAN_H

#include "bounds.h"
#include "optimise/site.h"

/* The integral of factor * source * test, where test and source are nodal. With a uniform factor
 * that is one small matrix between their nodes, and no quadrature is left to do at run time.
 * In a bilinear form the source holds the trial function. Otherwise it holds coefficients or is 1.
 */
typedef struct {
    const Scalar *factor, *source, *test;
    int rule; /* the quadrature degree */
} Product;

/* What `prepare` computes for the other kernels: one value, or one at each point of a rule. */
typedef struct {
    const Scalar *value;
    int rule; /* or UNIFORM */
    int offset;
} Cached;

/* The integrals over the pieces of `value` times each basis function of P_degree. */
typedef struct {
    const Scalar *value;
    int rule, degree;
    int offset; /* in the cache */
} Moments;

/* The cache is the first array of each kernel. */
enum { CACHE_ARRAY = 0 };
/* A rule may be exact to a higher degree than was asked for. */
enum { RULE_COUNT = MAX_QUADRATURE_DEGREE + 2 };
/* Rule LATTICE + d has the nodes of P_d as its points, each with the weight 1. */
enum { LATTICE = 100, LATTICE_END = LATTICE + 2 * MAX_SPACE_DEGREE + 1 };

typedef struct {
    LIST(Product) products;
    LIST(Cached) cached;
    LIST(Moments) moments;
    int cache_size;
} Plan;

/* Adds the products of one integrand to the plan. */
void factor_integrand(Site *site, Plan *plan, const Scalar *integrand, int rule);

/* Multiplies out the uniform factors within tests and sources, where that saves work. */
void flatten_atoms(Site *site, Plan *plan);

/* What the site's part has to integrate of a term: the term itself, or on pieces the difference
 * that the jumps of its coefficients make. */
const Scalar *part_of_term(Site *site, const Term *term);

/* On pieces: leaves the quadrature to `moments`, and makes each product a sum over a lattice. */
void take_moments(Site *site, Plan *plan);

/* Chooses what to cache of a bilinear form, and rewrites its products to read only the cache.
 * points[rule] is the size of each rule that they use. */
void choose_cache(Site *site, Plan *plan, const int *points);

#endif
