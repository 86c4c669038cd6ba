/* Hilbert's space-filling curve: points that are close along it are close in space. */
#ifndef TIDEFORM_MESH_CURVE_H
#define TIDEFORM_MESH_CURVE_H

#include <stdint.h>

/* How far along the curve x lies, in the least cube at `low` that holds `high`. */
uint64_t curve_position(int dim, const double *low, const double *high, const double *x);

#endif
