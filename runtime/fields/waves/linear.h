/* A sea that is a sum of free waves, and at `order: 2` of those bound to them.
 *
 * Each fluid has the stream function of linear theory, stretched so that its still level lies on
 * the surface (after Wheeler 1970). The flow is then solenoidal, carries the surface exactly, and
 * stays bounded under the crests however short the components are. */
#ifndef TIDEFORM_LINEAR_H
#define TIDEFORM_LINEAR_H

#include "fields/waves/components.h"

/* Completes the sea of the field `node`, and publishes it. If it is long-crested, the stream
 * function is tabulated with `resolution` points to the shortest wave, so that a point's cost does
 * not grow with the number of waves. */
void linear_sea_publish(Fields *fields, const Node *node, Sea *sea, Components free,
                        int resolution);

#endif
