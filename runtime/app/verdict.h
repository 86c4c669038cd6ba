/* Whether a step has gone wrong, and how to say so. */
#ifndef TIDEFORM_VERDICT_H
#define TIDEFORM_VERDICT_H

#include <math.h>

#include "app/simulation.h"

typedef struct {
    char text[384]; /* what is wrong and where; empty if the step is good */
} Verdict;

/* Of the cell and the facet Courant number, the one that limits the step. */
static inline double greater_courant(const Report *report) {
    return fmax(report->Co, report->Cof_max);
}

/* The same on every rank. */
Verdict verdict_on_step(const Simulation *simulation, const Report *report);

/* Writes the failed step's row and frame, and ends the program. Collective. */
PetscErrorCode verdict_give_up(Simulation *simulation, const Report *report,
                               const Verdict *verdict);

#endif
