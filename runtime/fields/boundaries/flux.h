/* The prescribed flux through the boundary of a closed basin, which has to sum to zero for the
 * velocity to be solenoidal. */
#ifndef TIDEFORM_FLUX_H
#define TIDEFORM_FLUX_H

#include "fem/fem.h"

typedef struct {
    double net, gross; /* the outflow, and the flux in either direction */
} FluxSum;

/* Interpolation leaves the flux a small sum. This takes it from the facets in proportion to what
 * they carry, so that walls stay tight. Returns the sums that it had. Collective. */
FluxSum flux_balance(const Fem *fem, int basin, Function *flux);

#endif
