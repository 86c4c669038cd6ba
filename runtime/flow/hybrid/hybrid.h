/* The pressure correction at a sharp surface, which makes all of u . n continuous.
 *
 * The pressure has a kink inside the cut cells, which no polynomial follows. But it does no work on
 * a solenoidal field whose normal component is continuous, so on those fields it need not be
 * followed. That takes a second pressure, `p_facet`, of the velocity's degree on each facet. The
 * velocity and the cells' pressure are eliminated, and conjugate gradients solve for the rest.
 *
 * Forces and residuals come from forms/hybrid.form. All calls are collective. */
#ifndef TIDEFORM_HYBRID_H
#define TIDEFORM_HYBRID_H

#include "flow/mass.h"
#include "flow/yielding.h"
#include "solve/krylov.h"

typedef struct Hybrid Hybrid;

/* Registers `p_facet`, which is persistent. */
Hybrid *hybrid_create(Fem *fem, const Mass *mass);
PetscErrorCode hybrid_destroy(Hybrid *hybrid);

/* Puts its own unknowns, operator and preconditioner into the pressure's set-up. */
PetscErrorCode hybrid_take_over(Hybrid *hybrid, Yielding *yielding, KrylovSetup *setup);

/* Readies the solver, for M and the boundary data as they are now. */
PetscErrorCode hybrid_assemble(Hybrid *hybrid, Krylov *krylov, const bool *closed);

/* Takes the boundary data for 0, until the next assembly. */
void hybrid_forget_boundaries(Hybrid *hybrid);
/* Sets p_facet = 0. */
void hybrid_forget_pressure(Hybrid *hybrid);

/* What a correction has left: the error that single precision may have made, and the pressure's
 * norm. */
typedef struct {
    double doubt, size;
} Correction;

/* Finds the change of both pressures that corrects u, which is current in the near ghosts. b is
 * e - C u, and is overwritten. p_facet gets its change, and dp is that of the cells' pressure. */
PetscErrorCode hybrid_solve(Hybrid *hybrid, Tolerance tolerance, const double *u, double *b,
                            double *dp, Tally *tally, Correction *done);

/* Turns B p into the force of both pressures. The function "p" is current in the near ghosts. */
void hybrid_add_force(Hybrid *hybrid, double *force);

/* Adds to p_facet the mean of the two sides of dp, which is current in the near ghosts. */
void hybrid_follow(Hybrid *hybrid, const double *dp);

#endif
