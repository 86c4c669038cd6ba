/* AnalyticalSolution: the initial conditions give u and p at all times. */
#ifndef TIDEFORM_PRESCRIBED_H
#define TIDEFORM_PRESCRIBED_H

#include "flow/flow.h"

/* Sets u and p for the clock's time, and both w and w_star to the solenoidal field nearest to u.
 * The flux through the boundary is that of u, whatever the boundary conditions say. Collective. */
PetscErrorCode flow_prescribe(Flow *flow, const Clock *clock);

#endif
