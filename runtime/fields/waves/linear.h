/* A sea that is a sum of linear waves, eta = sum a sin(omega t - k x + phase).
 *
 * Each fluid has the stream function of linear theory, stretched so that its still level lies on
 * the surface (after Wheeler 1970). The flow is then solenoidal, carries the surface exactly, and
 * stays bounded under the crests however short the components are. */
#ifndef TIDEFORM_LINEAR_H
#define TIDEFORM_LINEAR_H

#include "fields/waves/sea.h"

typedef struct {
    double amplitude, omega, k, phase;
} Component;

/* Completes the sea, and keeps the components. The stream function is tabulated with `resolution`
 * points to the shortest wave, so that a point's cost does not grow with their number. */
void linear_sea_set_up(Fields *fields, const Mesh *mesh, Sea *sea, int count,
                       const Component *components, int resolution);

#endif
