/* The preconditioner of the pressure: block Jacobi for the jumps between cells, plus one cycle of
 * algebraic multigrid for the continuous linear functions. Every part is distributed. A pressure
 * that is constant in each cell is its own coarse space. All calls are collective. */
#ifndef TIDEFORM_TWO_LEVEL_H
#define TIDEFORM_TWO_LEVEL_H

#include "flow/schur.h"

typedef struct TwoLevel TwoLevel;

/* surface[facet] is dS(surface), which gets the third part of band.h; or null. */
PetscErrorCode two_level_create(const Schur *schur, const bool *surface, bool singular,
                                TwoLevel **created);
PetscErrorCode two_level_destroy(TwoLevel *two_level);

/* After m or the patches have changed. */
PetscErrorCode two_level_update(TwoLevel *two_level);

PetscErrorCode two_level_apply(TwoLevel *two_level, const double *r, double *z);

#endif
