/* A site is a form on one measure: what gives the graph's fields their spaces.
 *
 * Cells are affine, so most of an integrand need not be worked out at each quadrature point. A
 * node is
 *   uniform  if it is the same all over the cell or facet: geometry, constants, P0 coefficients;
 *   nodal    if it is a sum of fields of one polynomial degree with uniform factors, as jump(u),
 *            dot(w, n) and stress(v) * n are. Its values at the Lagrange nodes of that degree, on
 *            the cell or facet, define it;
 *   general  otherwise.
 * An atom is a nodal node with no outer factor. */
#ifndef FORMC_SITE_H
#define FORMC_SITE_H

#include "module.h"
#include "optimise/nodes.h"

enum { UNIFORM = -1, GENERAL = -2, ON_ARGUMENT = ON_TEST | ON_TRIAL };

typedef struct {
    Arena *arena;
    Graph *graph;
    const Module *module;
    const Form *form;
    TfMeasure measure;
    TfPart part;
    int dim;           /* of the cell or facet that is integrated over */
    LIST(int) degrees; /* of nodal_degree, by id */
} Site;

Site site_create(Arena *arena, const Module *module, const Form *form, TfMeasure measure);

/* That of the simplices on which its quadrature points lie. */
static inline int site_rule_dim(const Site *site) {
    return site->dim - (site->part == TF_SURFACE);
}

/* A functional counts as tested with P0. */
TfSpace site_space(const Site *site, int function);
/* 2 for a cell space on an interior facet, else 1. */
int site_sides(const Site *site, int function);
/* The mean over a facet is one more linear map of a function's nodes, so it counts as an order. */
enum { FACET_MEAN = -1 };
int derivative_order(Field field);
int derivative_degree(TfSpace space, int order);
/* Negative if the field vanishes. */
int field_degree(const Site *site, Field field);

/* The degree of a nodal node, or UNIFORM, or GENERAL. */
int nodal_degree(Site *site, const Scalar *node);
/* These are Predicates on a site. */
bool is_uniform(void *site, const Scalar *node);
bool is_atom(void *site, const Scalar *node);

/* node = scale * core, with all its outer uniform factors in the scale. */
typedef struct {
    const Scalar *scale, *core;
} Scaled;
Scaled split_scale(Site *site, const Scalar *node);

/* a * b and a + b, with uniform factors moved outwards, where they merge. */
const Scalar *scaled_product(Site *site, const Scalar *a, const Scalar *b);
const Scalar *scaled_sum(Site *site, const Scalar *a, const Scalar *b);

/* The same value without vanishing fields, and with each nodal node as a scale times an atom. */
const Scalar *normalise(Site *site, const Scalar *root);

/* Writes the sum of key * value over `sum` as another such sum, by going down through additions
 * and uniform factors until `stop`, which may be null, holds. On test functions this is the
 * transpose of evaluating the keys. */
Nodes expand_sum(Site *site, const Nodes *sum, Predicate stop);
Nodes expand(Site *site, const Scalar *node, Predicate stop);

#endif
