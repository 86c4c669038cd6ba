/* The flow at the start of a run. All calls are collective. */
#ifndef TIDEFORM_START_H
#define TIDEFORM_START_H

#include "fields/boundaries/boundaries.h"
#include "flow/flow.h"

/* Sets u and p from initial_conditions, w to the solenoidal field nearest to u, and the level
 * before likewise if `upp` is given; clock->dt_previous then says so. If no p is given, it is the
 * one that the initial forces call for, so that still water is still from the first step. At a
 * sharp surface it always is. */
PetscErrorCode flow_start(Flow *flow, Boundaries *boundaries, Clock *clock);

/* Makes what a sharp surface needs and a checkpoint of another scheme lacks. */
PetscErrorCode flow_resume(Flow *flow, const Clock *clock);

/* Refuses the initial values that flow_start would, and solves nothing. */
PetscErrorCode flow_check_start(Flow *flow, const Clock *clock);

#endif
