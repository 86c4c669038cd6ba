/* An implicit step of convection and diffusion, A x = d: BiCGStab on the action of a form,
 * preconditioned from the left by Gauss-Seidel sweeps. The residual is then of the size of the
 * error, in the air as in the water. GMRES needs as many actions, and five times the vectors. All
 * calls are collective. */
#ifndef TIDEFORM_EQUATION_H
#define TIDEFORM_EQUATION_H

#include "base/phase.h"
#include "solve/krylov.h"
#include "solve/sweeps.h"

typedef struct {
    const char *name;    /* of the bilinear form; NAME_rhs is d */
    TfSpace space;       /* a scalar's or the velocity's */
    const Node *section; /* these two are those of KrylovSetup */
    const char *prefix;
    Phase action, preconditioner, solver;
} EquationSetup;

typedef struct {
    EquationSetup setup;
    const Fem *fem;
    Form *A, *rhs;
    Krylov *krylov;
    Sweeps *sweeps;
    Mat entries; /* null unless the user's preconditioner needs them */
} Equation;

PetscErrorCode equation_create(Fem *fem, EquationSetup setup, Equation **created);
PetscErrorCode equation_destroy(Equation *equation);

/* Readies A and its preconditioner for this step, and sets d. */
PetscErrorCode equation_assemble(Equation *equation, double *d);

PetscErrorCode equation_solve(Equation *equation, Tolerance tolerance, double *d, double *x,
                              Tally *tally);

#endif
