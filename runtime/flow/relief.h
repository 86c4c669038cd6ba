/* Spares a cell that has just lost its water the old pressure's full force.
 *
 * The predictor's B p* is that of the last step, and would throw a cell that is now a thousand
 * times lighter to a thousand times the speed. The correction takes most of that back, but not what
 * convection has passed on meanwhile. So the first predictor keeps the old acceleration there,
 * rho / rho_n times the force, and the rest acts through M alone, as the correction does. The inner
 * iterations converge to the same solution. Each call does nothing with a null Relief. */
#ifndef TIDEFORM_RELIEF_H
#define TIDEFORM_RELIEF_H

#include "flow/mass.h"

typedef struct Relief Relief;

Relief *relief_create(Fem *fem, const Mass *mass);
void relief_destroy(Relief *relief);

/* Before the colour moves. */
void relief_keep_density(Relief *relief);

/* Takes a share of the force B p* back out of d - B p*. */
PetscErrorCode relief_withhold(Relief *relief, const double *Bp, double *d);

/* After the first predictor: u* gets that share, and d is d - B p* again. */
PetscErrorCode relief_release(Relief *relief, double *u, double *d);

#endif
