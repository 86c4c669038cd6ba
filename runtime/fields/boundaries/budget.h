/* Keeps a wave tank from filling or draining, where no zone forces the colour.
 *
 * Waves carry water with them, and on a mesh the flux of water through their boundaries is not
 * quite that of the theory. Both add up. So the budget follows the volume that the tank should
 * hold, which is what the exact waves bring less their mean transport. A slight uniform flow
 * through the waves' boundaries, with the opposite flux in the air, keeps the tank to it. All calls
 * are collective. */
#ifndef TIDEFORM_BUDGET_H
#define TIDEFORM_BUDGET_H

#include "fields/boundaries/region.h"

typedef struct Budget Budget;

/* Null if the case has no use for one. `governing` is the region of each boundary facet, and
 * `closed` says where the flux is prescribed. The Fields own it. */
Budget *budget_create(Fem *fem, Fields *fields, const Region *const *governing, const bool *closed);

/* Adjusts the flux, which holds the conditions at the clock's time, but not its sum. The colour
 * must be that of the last call's time. */
void budget_keep(Budget *budget, const Clock *clock, Function *flux);

#endif
