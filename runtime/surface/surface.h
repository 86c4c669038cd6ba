/* Where the water is: the colour c, which is the share of each cell that fluid 0 fills, and the
 * density and viscosity that follow from it. With one fluid, c = 1 and nothing moves.
 *
 * The module registers c, rho and mu with Fem, which owns their values. All calls that return
 * PetscErrorCode are collective. */
#ifndef TIDEFORM_SURFACE_H
#define TIDEFORM_SURFACE_H

#include "base/clock.h"
#include "fem/fem.h"
#include "fields/fields.h"

typedef struct Surface Surface;

/* Reads multiphase_solver, convection and physical_properties, and sets the initial colour. */
PetscErrorCode surface_create(Fem *fem, const Node *root, Fields *fields, Surface **created);
void surface_destroy(Surface *surface);

/* Rebuilds all that derives from the persistent state: after set-up, a restart or a failed step. */
PetscErrorCode surface_refresh(Surface *surface);

/* Takes c, rho and mu to level n + 1, in a velocity that runs linearly from w_n to w_star. */
PetscErrorCode surface_advance(Surface *surface, const Clock *clock);

/* The longest step at which the shortest waves of a sharp surface are safely stable; otherwise
 * infinite. Collective. */
double surface_longest_step(const Surface *surface);

bool surface_is_sharp(const Surface *surface);

#endif
