/* How the flux varies across each facet of dS(surface).
 *
 * The pressure solve finds only the mean flux there, and with that alone the velocity in the cells
 * at the surface would be constant, and its convection of first order. The linear part comes from
 * the gradient of w_star, fitted to the cell means around the facet's vertices. The weights are the
 * cells' masses, so this is the gradient in the dense fluid. */
#ifndef TIDEFORM_TILT_H
#define TIDEFORM_TILT_H

#include "fem/fem.h"

typedef struct Tilt Tilt;

Tilt *tilt_create(Fem *fem);
void tilt_destroy(Tilt *tilt);

/* Sets `flux_tilt` from w on the facets that are marked. Collective. */
PetscErrorCode tilt_update(Tilt *tilt, const Function *w, const bool *facets);

#endif
