/* Warnings of what has no effect, where that shows only in the simulation as a whole. */
#ifndef TIDEFORM_DOUBTS_H
#define TIDEFORM_DOUBTS_H

#include "app/simulation.h"

/* A fluid that will never be there, and a moving zone that never reaches the mesh. Call before the
 * start of a new run. Collective. */
PetscErrorCode doubt_set_up(const Simulation *simulation);

/* The options of the case and of the command line that PETSc has not asked for. Until both solvers
 * have `run`, those of the solvers within their preconditioners cannot be judged. */
void doubt_petsc_options(const Simulation *simulation, bool run);

#endif
