/* The momentum predictor, A u* = d - B p*: BiCGStab on the action of form `momentum`,
 * preconditioned from the left by Gauss-Seidel sweeps. The residual is then a velocity, in the air
 * as in the water. GMRES needs as many actions, and five times the vectors. All calls are
 * collective. */
#ifndef TIDEFORM_MOMENTUM_H
#define TIDEFORM_MOMENTUM_H

#include "solve/krylov.h"
#include "solve/sweeps.h"

typedef struct {
    const Fem *fem;
    Form *A, *rhs;
    Krylov *krylov;
    Sweeps *sweeps;
    Mat entries; /* null unless the user's preconditioner needs them */
} Momentum;

PetscErrorCode momentum_create(Fem *fem, const Node *section, Momentum **created);
PetscErrorCode momentum_destroy(Momentum *momentum);

/* Readies A and its preconditioner for this step, and sets d to form `momentum_rhs`. */
PetscErrorCode momentum_assemble(Momentum *momentum, double *d);

PetscErrorCode momentum_solve(Momentum *momentum, Tolerance tolerance, double *b, double *u,
                              Tally *tally);

#endif
