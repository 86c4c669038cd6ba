/* Planes for the colour that flows in, of which only the mean over each facet is given. */
#ifndef TIDEFORM_INLETS_H
#define TIDEFORM_INLETS_H

#include "surface/transport.h"

/* Sets levels[boundary facet][dim] where that colour is given: 0 if the facet is not cut, or
 * nothing tells which end of it is wet. Collective. */
PetscErrorCode inlets_find_levels(const Transport *transport, double *levels);

#endif
