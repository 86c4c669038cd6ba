#include "app/snapshot.h"

#include <string.h>

#include "base/memory.h"

typedef enum { MEASURE, SAVE, RESTORE } Direction;

static size_t move(Direction direction, double *store, size_t at, double *values, size_t count) {
    if (direction == SAVE)
        memcpy(store + at, values, count * sizeof *values);
    else if (direction == RESTORE)
        memcpy(values, store + at, count * sizeof *values);
    return at + count;
}

static size_t move_all(Direction direction, double *store, const Fem *fem) {
    size_t at = 0;
    for (int i = 0; i < fem->function_count; i++) {
        const Function *f = fem->functions[i];
        if (f->persistent)
            at = move(direction, store, at, f->values, (size_t)f->count * (size_t)f->size);
    }
    for (int i = 0; i < fem->constant_count; i++) {
        const Constant *c = fem->constants[i];
        if (c->persistent)
            at = move(direction, store, at, c->values, (size_t)c->size);
    }
    return at;
}

void snapshot_take(Snapshot *snapshot, const Fem *fem, const Clock *clock) {
    if (!snapshot->values)
        snapshot->values = NEW(double, move_all(MEASURE, NULL, fem));
    move_all(SAVE, snapshot->values, fem);
    snapshot->clock = *clock;
}

void snapshot_restore(const Snapshot *snapshot, Fem *fem, Clock *clock) {
    move_all(RESTORE, snapshot->values, fem);
    *clock = snapshot->clock;
}
