/* The part of the pressure's preconditioner that a sharp surface needs.
 *
 * On dS(surface) only the mean of a jump costs energy, so the Crouzeix-Raviart functions of those
 * facets are as soft as continuous ones. A pocket of air is softer still: it can take a pressure of
 * its own, which neither a cell's block nor the vertices can give it. These functions get an
 * incomplete Cholesky factorisation on each rank. Two ranks both take the facets that they share,
 * so the iterations hardly depend on the partition. All calls are collective. */
#ifndef TIDEFORM_BAND_H
#define TIDEFORM_BAND_H

#include "flow/schur.h"

typedef struct Band Band;

/* surface[facet] is dS(surface), which the caller keeps current. */
Band *band_create(const Schur *schur, const bool *surface);
void band_destroy(Band *band);

/* After m or the patches have changed. */
PetscErrorCode band_update(Band *band);

/* z += the correction for the residual r. */
PetscErrorCode band_add(Band *band, const double *r, double *z);

#endif
