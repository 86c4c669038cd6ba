/* Where fluid may cross the boundary freely: what comes in there, and whether the user meant it.
 * All calls are collective. */
#ifndef TIDEFORM_OPENINGS_H
#define TIDEFORM_OPENINGS_H

#include "fields/boundaries/region.h"

/* Warns of a wall that is open, and of a condition on p that cannot hold, which it removes. */
void openings_check(const Fem *fem, Region *region, const bool *closed);

/* With two fluids, lets the lighter one in through those open facets of the region that border on
 * it and are not yet `coloured`: sets their c_D and marks them. Warns of the rest. */
void openings_admit_air(Fields *fields, const Region *region, const bool *closed, bool *coloured);

/* Sets `feeding` on a region with a given pressure: 1 where it serves as an inlet at present. */
void openings_find_inlets(const Fem *fem, const Region *region, Function *feeding);

/* How many facets of the region are open. */
double openings_count(const Region *region, const bool *closed);

#endif
