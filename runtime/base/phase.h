/* Where the time goes. Each phase is a PETSc log event, for -log_view, and has a clock of its own
 * for the table that ends the log. Phases may nest; the table counts time in the innermost. */
#ifndef TIDEFORM_PHASE_H
#define TIDEFORM_PHASE_H

#include <petscsys.h>

typedef enum {
    PHASE_SETUP,
    PHASE_FIELDS,
    PHASE_COLOUR,
    PHASE_UNKNOWNS,
    PHASE_MOMENTUM_SETUP,
    PHASE_MOMENTUM_ACTION,
    PHASE_MOMENTUM_BLOCKS,
    PHASE_MOMENTUM_KRYLOV,
    PHASE_PRESSURE_SETUP,
    PHASE_PRESSURE_ACTION,
    PHASE_PRESSURE_BLOCKS,
    PHASE_PRESSURE_COARSE,
    PHASE_PRESSURE_KRYLOV,
    PHASE_CORRECTION,
    PHASE_PROJECTION,
    PHASE_LIMITER,
    PHASE_REPORTS,
    PHASE_OUTPUT,
    PHASE_OTHER,
    PHASE_COUNT
} Phase;

/* Call once, after PetscInitialize. */
PetscErrorCode phases_register(void);

PetscErrorCode phase_begin(Phase phase);
PetscErrorCode phase_end(void);

#define TIMED(phase, call)                                                                         \
    do {                                                                                           \
        PetscCall(phase_begin(phase));                                                             \
        PetscCall(call);                                                                           \
        PetscCall(phase_end());                                                                    \
    } while (0)

/* Logs the table. Collective. */
PetscErrorCode phases_log(int steps);

#endif
