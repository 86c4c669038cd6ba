/* What flows into a closed basin must flow out. Interpolation leaves the boundary's flux a small
 * sum, which is taken out; a sum that the conditions themselves ask for is an error. All calls are
 * collective. */
#ifndef TIDEFORM_BALANCE_H
#define TIDEFORM_BALANCE_H

#include "fields/boundaries/region.h"

typedef struct {
    const Fem *fem;
    const Node *root;
    const Region *const *governing; /* [boundary facet] */
    int basin;
    double harmless; /* the greatest sum that has been traced to interpolation */
    double gross;    /* the greatest flux so far, in and out together */
} Balance;

/* Before the run: looks at a few of its times. */
void balance_foresee(Balance *balance);

/* Makes the flux, which holds the conditions at the clock's time, sum to zero. */
void balance_enforce(Balance *balance, const Clock *clock, Function *flux);

#endif
