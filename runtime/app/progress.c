#include "app/progress.h"

#include <math.h>

#include "base/log.h"

void progress_show(Progress *progress, const Clock *clock, const Report *report, double tmax,
                   bool last) {
    const double memory = 0.9, longest = 999 * 3600.0;
    double pace = report->tstime / clock->dt, now = MPI_Wtime();
    progress->pace = progress->pace > 0 ? memory * progress->pace + (1 - memory) * pace : pace;
    int left = last ? 0 : (int)fmin(progress->pace * fmax(tmax - clock->t, 0), longest);
    bool visible = last || now - progress->shown >= 1;
    (visible ? log_info : log_detail)(
        "step %6d  t %-10.6g dt %-9.3g Co %5.3f  max_u %-8.3g iters %3d %3d  %7.3f s  "
        "time left %d:%02d:%02d",
        clock->it, clock->t, clock->dt, report->Co, report->max_u, report->iters_u, report->iters_p,
        report->tstime, left / 3600, left / 60 % 60, left % 60);
    if (visible)
        progress->shown = now;
}
