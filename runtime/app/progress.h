/* The line that says how far the run has come: in the log for each step, and on the terminal about
 * once a second. */
#ifndef TIDEFORM_PROGRESS_H
#define TIDEFORM_PROGRESS_H

#include "base/clock.h"
#include "output/reports.h"

typedef struct {
    double pace;  /* wall seconds for each simulated second, over the recent steps */
    double shown; /* MPI_Wtime of the last line on the terminal */
} Progress;

void progress_show(Progress *progress, const Clock *clock, const Report *report, double tmax,
                   bool last);

#endif
