/* Whether a run has reached the steady state at which its criterion ends it. */
#ifndef TIDEFORM_APP_STEADY_H
#define TIDEFORM_APP_STEADY_H

#include "app/simulation.h"

typedef struct {
    double *colour; /* as the last step left it */
    double awaited; /* the time at which something that the case gives is known to change */
    bool told;
} Steady;

Steady steady_create(const Simulation *simulation);
void steady_destroy(Steady *steady);

/* Call after each step. Collective. */
bool steady_is_reached(Steady *steady, const Simulation *simulation);

#endif
