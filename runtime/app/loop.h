/* The time loop. */
#ifndef TIDEFORM_LOOP_H
#define TIDEFORM_LOOP_H

#include "app/simulation.h"

/* Runs until the end, a steady state or a request to stop. A step that fails for good ends the
 * program, with the output closed. Collective. */
PetscErrorCode time_loop(Simulation *simulation, Status *status);

#endif
