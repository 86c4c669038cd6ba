/* The colour that the case starts from, which a resumed run finds the same. */
#ifndef TIDEFORM_START_COLOUR_H
#define TIDEFORM_START_COLOUR_H

#include "fields/fields.h"

/* Its mean in the cell behind each of these boundary facets. Collective; the caller frees it. */
double *start_colour_behind(Fields *fields, const Local *facets, Local count);

#endif
