/* What drives the flow and depends on time: boundary values, sources, zones and form_inputs. */
#ifndef TIDEFORM_DRIVERS_H
#define TIDEFORM_DRIVERS_H

#include "fields/boundaries/boundaries.h"

/* The first time up to `end` at which one of them is found to differ from what it is now, by more
 * than that share of 1 or of its size; infinite if there is none. Collective. */
double drivers_next_change(Fields *fields, const Boundaries *boundaries, const Clock *now,
                           double end, double share);

#endif
