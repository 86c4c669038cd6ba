/* How the mesh follows a body. Along each axis a vertex moves by a share of what it would if it
 * were part of the body. That share is 1 on the hull, and 0 on other hulls and on the walls that
 * the axis crosses. So the mesh slides along a flat bed or a plane of symmetry. Where two hulls
 * meet, their shares sum to 1. */
#ifndef TIDEFORM_WARP_H
#define TIDEFORM_WARP_H

#include "fields/boundaries/boundaries.h"

/* Sets shares, a vector of degree 1, in all cells. `hulls` marks those of all bodies. Collective.
 */
PetscErrorCode warp_find_shares(const Fem *fem, const Boundaries *boundaries, const bool *hull,
                                const bool *hulls, Function *shares);

#endif
