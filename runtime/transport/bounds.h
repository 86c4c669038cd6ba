/* Keeps a scalar within bounds, and its integral as it is. */
#ifndef TIDEFORM_BOUNDS_H
#define TIDEFORM_BOUNDS_H

#include "fem/fem.h"

/* Afterwards the values at all nodes of the owned cells are within [lower, upper], either of which
 * may be infinite. Collective. */
PetscErrorCode bounds_enforce(const Fem *fem, Function *s, double lower, double upper);

#endif
