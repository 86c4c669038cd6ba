/* How the flux varies across each facet of dS(surface).
 *
 * The pressure solve finds only the mean flux there, and with that alone the velocity in the cells
 * at the surface would be constant, and its convection of first order. The linear part comes from
 * the velocity's gradient, fitted to the cell means around the facet's vertices. The weights are
 * the masses, so this is the gradient in the dense fluid. It is that of level n: the cell means
 * answer to the tilt, and extrapolation would let that grow from step to step. */
#ifndef TIDEFORM_TILT_H
#define TIDEFORM_TILT_H

#include "fem/fem.h"

typedef struct Tilt Tilt;

Tilt *tilt_create(Fem *fem, double rho_dense);
void tilt_destroy(Tilt *tilt);

/* Sets `flux_tilt` from w on the facets that are marked, and `tilt_misfit` from how badly the
 * gradient fits. Collective. */
PetscErrorCode tilt_update(Tilt *tilt, const Function *w, const bool *facets);

/* In the cells that have only marked facets, makes u the linear field with the fluxes of w. That
 * takes away the eddy inside, which the pressure stirs and nothing would slow down. */
void tilt_straighten(const Tilt *tilt, const Function *w, const bool *facets, Function *u);

#endif
