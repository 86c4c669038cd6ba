/* The nodes of a space in some cells, with each place listed once. Seven nodes of a tetrahedral
 * mesh share a place on average at degree 2, so this is the way to sample in every step. */
#ifndef TIDEFORM_SITES_H
#define TIDEFORM_SITES_H

#include "fields/fields.h"

/* For the listed cells, or the first `count` if the list is null. The Fields own it. */
Sites *sites_create(Fields *fields, TfSpace space, const Local *cells, Local count);

/* Sets values[item of the list * stride + component * nodes + node]. Collective: a value that is
 * not finite ends the run. */
void sites_sample(const Sites *sites, const Known *known, const Clock *clock, double *values,
                  int stride);

#endif
