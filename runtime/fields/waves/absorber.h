/* The data of forms/wave_boundary.form: on each WaveBoundary, the wave that comes in, and the still
 * water in which others leave. All calls are collective. */
#ifndef TIDEFORM_ABSORBER_H
#define TIDEFORM_ABSORBER_H

#include "fields/boundaries/region.h"

/* The water's velocity and then its head, for the field that the condition `u` names; else null. */
const Known *absorber_incident(Fields *fields, const Node *u);

/* The colour that flows in with that field; null if it follows the water inside. */
const Known *absorber_colour(Fields *fields, const Node *u);

/* Sets the still water of a region that has its facets. It must lie in an array of all the
 * regions, in the order of the case. */
void absorber_set_up(Fem *fem, Fields *fields, const Region *region);

void absorber_update(Fem *fem, const Region *region, const Clock *clock);

#endif
