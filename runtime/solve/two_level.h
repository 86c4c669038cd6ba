/* A preconditioner for discontinuous polynomials on cells or facets: block Jacobi for the jumps
 * between them, plus one cycle of algebraic multigrid for the continuous linear functions. Every
 * part is distributed. Among flat cells the blocks are whole stacks. Polynomials of degree 0 are
 * their own coarse space. All calls are collective. */
#ifndef TIDEFORM_TWO_LEVEL_H
#define TIDEFORM_TWO_LEVEL_H

#include "abi/elements.h"
#include "solve/galerkin.h"

typedef struct TwoLevel TwoLevel;

/* The owned cells or facets. */
typedef struct {
    const TfLagrange *element;
    Local count;
    const Local *vertices;   /* [entity][element->dim + 1] */
    const Galerkin *stacked; /* the operator within stacks (stacks.h), or null for plain blocks */
} FineSpace;

/* The caller keeps the operators. */
PetscErrorCode two_level_create(FineSpace fine, const Galerkin *coarse, TwoLevel **created);
PetscErrorCode two_level_destroy(TwoLevel *two_level);

/* After the operators have been assembled. diagonal[entity][node][node] are the fine one's blocks,
 * which stacks and degree 0 do not need. */
PetscErrorCode two_level_update(TwoLevel *two_level, const double *diagonal);

PetscErrorCode two_level_apply(TwoLevel *two_level, const double *r, double *z);

#endif
