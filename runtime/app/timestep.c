#include "app/timestep.h"

#include <math.h>

#include "base/log.h"
#include "fields/waves/sea.h"

/* Times that differ by this share of a step are the same. */
static const double SLACK = 1e-4;

static double least_step(const Timestep *timestep) {
    double dt_min = input_real(timestep->time, "adaptive/dt_min");
    return dt_min > 0 ? dt_min : 1e-4 * input_real(timestep->time, "dt");
}

static double bounded(const Timestep *timestep, double dt) {
    double dt_max = input_real(timestep->time, "adaptive/dt_max");
    return fmax(dt_max > 0 ? fmin(dt, dt_max) : dt, least_step(timestep));
}

/* With so many steps to a period, the time rule's errors in a wave's speed and height are below a
 * thousandth in each. */
static void follow_waves(const Fields *fields, const Node *time) {
    enum { STEPS = 50 };
    const Sea *sea = sea_of_tank(fields);
    if (!sea || !(sea->period > 0)) {
        fail_if_refused();
        fail(EXIT_BAD_INPUT, input_where(time, ""),
             "time lacks the key 'dt', and the case has no waves to choose it by");
    }
    input_suggest(time, "dt", sea->period / STEPS);
    input_suggest(time, "adaptive/dt_max", sea->period / STEPS);
}

Timestep timestep_create(Fem *fem, const Fields *fields, Clock *clock) {
    const Node *root = fields_root(fields);
    bool chosen = !input_has(root, "time/dt");
    if (chosen)
        follow_waves(fields, input_at(root, "time"));
    Constant *next = fem_constant(fem, "dt_next", 1);
    Timestep timestep = {input_at(root, "time"), chosen || input_has(root, "time/adaptive"),
                         next->values};
    double dt = input_real(timestep.time, "dt");
    next->persistent = true;
    *timestep.next = timestep.adaptive ? bounded(&timestep, dt) : dt;
    *clock = (Clock){.t = input_real(timestep.time, "tstart"), .dt = *timestep.next};
    return timestep;
}

/* An adaptive run ends on tmax. The last two steps share what is left, since a sliver of a step
 * would put a spike into the pressure. */
static double adaptive_length(const Timestep *timestep, double t) {
    double dt = bounded(timestep, *timestep->next), left = input_real(timestep->time, "tmax") - t;
    if (left >= (2 - SLACK) * dt || fabs(left - dt) <= SLACK * dt)
        return dt;
    return left > dt ? left / 2 : left;
}

void timestep_advance(const Timestep *timestep, Clock *clock) {
    if (clock->it > 0)
        clock->dt_previous = clock->dt;
    clock->it++;
    clock->dt =
        timestep->adaptive ? adaptive_length(timestep, clock->t) : input_real(timestep->time, "dt");
    if (clock->t + clock->dt == clock->t)
        fail(clock->it > 1 ? EXIT_RUN_FAILED : EXIT_BAD_INPUT, input_where(timestep->time, "dt"),
             "a step of %g is lost in the rounding of t = %g", clock->dt, clock->t);
    clock->t += clock->dt;
}

bool timestep_is_last(const Timestep *timestep, Clock *clock) {
    Clock now = *clock;
    double tmax = input_real(timestep->time, "tmax");
    if (timestep->adaptive)
        return now.t >= tmax - SLACK * now.dt;
    timestep_advance(timestep, clock);
    bool overshoots = clock->t > tmax + SLACK * clock->dt;
    if (overshoots && now.it == 0 && now.t < tmax)
        log_warning(input_where(timestep->time, "dt"),
                    "no step is taken, since one of dt = %g would pass tmax = %g", clock->dt, tmax);
    else if (overshoots && now.t < tmax - SLACK * clock->dt)
        log_warning(input_where(timestep->time, "tmax"),
                    "the run ends at t = %.9g, short of tmax = %.9g, since a further step of dt = "
                    "%g would pass that",
                    now.t, tmax, clock->dt);
    *clock = now;
    return overshoots;
}

void timestep_halve(const Timestep *timestep, double rate, double longest) {
    double next = *timestep->next, Co_max = input_real(timestep->time, "adaptive/Co_max");
    while ((rate * next > Co_max || next > longest) && next > least_step(timestep))
        next /= 2;
    *timestep->next = bounded(timestep, next);
}

void timestep_adapt(const Timestep *timestep, double dt, double courant, double longest) {
    if (!timestep->adaptive) {
        *timestep->next = dt;
        return;
    }
    if (courant / dt * *timestep->next < input_real(timestep->time, "adaptive/Co_min"))
        *timestep->next *= 2;
    timestep_halve(timestep, courant / dt, longest);
}

bool timestep_has_collapsed(const Timestep *timestep, double dt, double courant) {
    return timestep->adaptive && input_real(timestep->time, "adaptive/dt_min") == 0 &&
           dt <= least_step(timestep) && courant > input_real(timestep->time, "adaptive/Co_max");
}

bool timestep_has_overshot(const Timestep *timestep, double dt, double courant) {
    return timestep->adaptive && dt > least_step(timestep) &&
           courant > 2 * input_real(timestep->time, "adaptive/Co_max");
}

bool timestep_shorten(const Timestep *timestep, double dt) {
    if (!timestep->adaptive || dt <= least_step(timestep))
        return false;
    *timestep->next = bounded(timestep, dt / 2);
    return true;
}
