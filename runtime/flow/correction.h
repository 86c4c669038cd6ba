/* The pressure correction: the p - p* for which u = u* - M^-1 B (p - p*) satisfies C u = e. The
 * Pressure must be assembled. Arrays have room for the near ghosts. With a hybrid, p
 * must be the values of the function "p". All calls are collective. */
#ifndef TIDEFORM_CORRECTION_H
#define TIDEFORM_CORRECTION_H

#include "flow/pressure.h"

/* d -= B p, which is left in pressure->du. */
PetscErrorCode pressure_subtract_gradient(Pressure *pressure, double *p, double *d);

/* At a sharp surface these two take its place. The old pressure has its kink where the surface was,
 * and would throw the air that is there now to a thousand times the water's speed. So a step ends
 * by finding the pull grad p / rho, which has no kink, and the next begins with d -= rho pull. */
void pressure_find_pull(const Pressure *pressure, double *pull);
void pressure_subtract_pull(Pressure *pressure, const double *pull, double *d);

/* p -= mu div u*, with d - B p kept current: the rotational form of Timmermans, Minev and Van de
 * Vosse (1996). M alone knows nothing of viscosity, and where that dominates the pressure would
 * otherwise take hundreds of inner iterations to settle. */
PetscErrorCode pressure_add_viscous_part(Pressure *pressure, const double *mu, double *u, double *p,
                                         double *d);

/* Takes u* and p* to u and p, and keeps d - B p current unless `d` is null. The ghosts of u and p
 * are left out of date. */
PetscErrorCode pressure_correct(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                                double *d, Tally *tally);

/* After the last correction: gives flux_D what the walls have yielded to this pressure. */
void pressure_settle_walls(Pressure *pressure, const double *p);

/* Finds the p for which u - M^-1 B p satisfies continuity, from a guess, and makes u that. */
PetscErrorCode pressure_remove_gradient(Pressure *pressure, Tolerance tolerance, double *u,
                                        double *p, Tally *tally);

/* The p that leaves the acceleration M^-1 (f - B p) solenoidal. Leaves that in f, and overwrites e.
 */
PetscErrorCode pressure_balance(Pressure *pressure, Tolerance tolerance, double *f, double *p,
                                Tally *tally);

#endif
