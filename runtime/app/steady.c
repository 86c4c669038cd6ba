#include "app/steady.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/drivers.h"

/* This rank's greatest change since the last call. */
static double follow_colour(Steady *steady, const Fem *fem) {
    const double *c = fem_find_function(fem, "c")->values;
    double change = 0;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        change = PetscMax(change, fabs(c[cell] - steady->colour[cell]));
        steady->colour[cell] = c[cell];
    }
    return change;
}

Steady steady_create(const Simulation *s) {
    Steady steady = {NEW(double, s->mesh->owned_cells), .awaited = -INFINITY};
    follow_colour(&steady, s->fem);
    return steady;
}

void steady_destroy(Steady *steady) {
    free(steady->colour);
}

/* A fluid that waits for its inflow is at rest, but has not reached its steady state. */
static bool awaits_a_change(Steady *steady, const Simulation *s, double limit) {
    if (s->clock.t < steady->awaited)
        return true;
    steady->awaited = drivers_next_change(s->fields, s->boundaries, &s->clock,
                                          input_real(s->timestep.time, "tmax"), limit);
    if (isinf(steady->awaited))
        return false;
    if (!steady->told)
        log_info("The flow hardly changed in step %d, but the run goes on, since what drives it "
                 "changes by t = %g.",
                 s->clock.it, steady->awaited);
    return steady->told = true;
}

bool steady_is_reached(Steady *steady, const Simulation *s) {
    double limit = input_real(s->flow->solver, "steady_velocity_stopping_criterion");
    if (limit <= 0 || s->flow->prescribed)
        return false;
    double colour_change = world_max(follow_colour(steady, s->fem));
    if (flow_change(s->flow) >= limit || colour_change >= limit ||
        unknowns_change(s->unknowns) >= limit || awaits_a_change(steady, s, limit))
        return false;
    log_info("The flow is steady: no velocity changed by %g in step %d.", limit, s->clock.it);
    return true;
}
