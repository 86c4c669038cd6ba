/* Kuzmin's hierarchical vertex-based slope limiter (J. Comput. Appl. Math. 233, 2010), for each
 * component of the velocity. It keeps cell means, and its result does not depend on the
 * partition. */
#ifndef TIDEFORM_LIMITER_H
#define TIDEFORM_LIMITER_H

#include "fem/fem.h"
#include "fields/boundaries/boundaries.h"
#include "input/input.h"

typedef struct Limiter Limiter;

/* As slope_limiter/u of the input says; *limiter is null if that asks for none. Collective. */
PetscErrorCode limiter_create(Fem *fem, const Node *root, const Boundaries *boundaries,
                              Limiter **limiter);

/* The same without an input. skipped[owned cell] marks the cells that are never limited; it may be
 * null, and is not kept. With near_surface, only cells at a vertex where "c" passes 1/2 are. */
PetscErrorCode limiter_create_skipping(Fem *fem, const bool *skipped, bool near_surface,
                                       Limiter **result);

void limiter_destroy(Limiter *limiter);

/* Limits u in the owned cells that only_cells marks, or in all if it is null. The bounds are
 * widened by u_previous, unless it is null, and by the boundary values "u_D" where "fixed" is 1.
 * Reads and writes no ghost. Does nothing if the limiter is null. Collective. */
PetscErrorCode limiter_apply(Limiter *limiter, Function *u, const Function *u_previous,
                             const bool *only_cells);

#endif
