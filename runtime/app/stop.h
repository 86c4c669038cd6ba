/* When to stop at a checkpoint before the end: on a signal, or as wall time runs out. */
#ifndef TIDEFORM_STOP_H
#define TIDEFORM_STOP_H

#include <petscsys.h>
#include <stdbool.h>

/* Call after PetscInitialize, which installs handlers of its own. */
void stop_install(void);

/* Collective; logs the reason. True once any rank has had a signal, or if another step of `step_s`
 * seconds might not end within max_wall_time (0: no limit). */
bool stop_requested(double elapsed_s, double step_s, double max_wall_time);

/* Call before PetscFinalize. Slurm may answer the first rank that exits with 4 by sending SIGTERM
 * to the others, and a death by that signal would hide the status from the job's script. */
PetscErrorCode stop_ignore(void);

#endif
