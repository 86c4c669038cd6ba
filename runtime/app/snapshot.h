/* A copy in memory of the persistent state, so that a failed step can be taken back. */
#ifndef TIDEFORM_SNAPSHOT_H
#define TIDEFORM_SNAPSHOT_H

#include "base/clock.h"
#include "fem/fem.h"

typedef struct {
    Clock clock;
    double *values;
} Snapshot;

/* A zeroed Snapshot is ready to be taken. The caller frees `values`. */
void snapshot_take(Snapshot *snapshot, const Fem *fem, const Clock *clock);
void snapshot_restore(const Snapshot *snapshot, Fem *fem, Clock *clock);

#endif
