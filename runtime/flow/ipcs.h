/* The incremental pressure correction scheme in algebraic form (IPCS-A), for
 *
 *     A u + B p = d,    C u = e.
 *
 * All calls are collective. */
#ifndef TIDEFORM_IPCS_H
#define TIDEFORM_IPCS_H

#include "flow/flow.h"

/* Assembles, and runs the inner iterations that take u and p to level n + 1. */
PetscErrorCode flow_predict_and_correct(Flow *flow, const Clock *clock);

/* A part of that, which the start needs too.
 * Sets M and the pressure solver up, and d = the momentum equation's right-hand side. */
PetscErrorCode flow_assemble(Flow *flow);

#endif
