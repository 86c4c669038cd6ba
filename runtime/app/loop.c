#include "app/loop.h"

#include <stdlib.h>
#include <string.h>

#include "app/doubts.h"
#include "app/progress.h"
#include "app/snapshot.h"
#include "app/steady.h"
#include "app/stop.h"
#include "app/verdict.h"
#include "base/log.h"
#include "base/phase.h"
#include "flow/ipcs.h"
#include "flow/prescribed.h"

/* The unknowns that forms declare, and then the materials, which may depend on them. */
static PetscErrorCode advance_models(Simulation *s) {
    Tally solves = {0};
    PetscCall(unknowns_advance(s->unknowns, &s->clock, &solves));
    memcpy(s->flow->u_solves.failure, solves.failure, sizeof solves.failure);
    PetscCall(derived_update(s->derived));
    return materials_update(s->materials);
}

/* Algorithm 1 of Landet and Mortensen, from level n to the clock's n + 1. */
static PetscErrorCode step(Simulation *s) {
    const Clock *clock = &s->clock;
    PetscCall(flow_extrapolate(s->flow, clock));             /* w* */
    TIMED(PHASE_FIELDS, bodies_move(s->bodies, clock));      /* and the mesh with them */
    TIMED(PHASE_FIELDS, simulation_update_known(s));         /* boundary values and sources */
    TIMED(PHASE_COLOUR, surface_advance(s->surface, clock)); /* c, rho and mu, carried by w* */
    TIMED(PHASE_FIELDS, bodies_arrive(s->bodies));           /* their weight and their moorings */
    TIMED(PHASE_UNKNOWNS, advance_models(s));                /* what the forms add */
    TIMED(PHASE_FIELDS, zones_update_momentum(s->zones, clock)); /* which may need that rho */
    PetscCall(flow_predict_and_correct(s->flow, clock));         /* u and p, by IPCS-A */
    TIMED(PHASE_FIELDS, bodies_conclude(s->bodies)); /* their velocities, which p has given */
    TIMED(PHASE_PROJECTION, flow_project(s->flow));  /* w, exactly solenoidal */
    TIMED(PHASE_LIMITER, flow_limit(s->flow));       /* u, with limited slopes */
    return 0;
}

/* AnalyticalSolution: the flow is given, and only what it carries moves. */
static PetscErrorCode prescribed_step(Simulation *s) {
    PetscCall(flow_extrapolate(s->flow, &s->clock));
    TIMED(PHASE_FIELDS, simulation_update_known(s));
    PetscCall(flow_prescribe(s->flow, &s->clock));
    TIMED(PHASE_COLOUR, surface_advance(s->surface, &s->clock));
    TIMED(PHASE_UNKNOWNS, advance_models(s));
    return 0;
}

static PetscErrorCode try_step(Simulation *s, Report *report) {
    timestep_advance(&s->timestep, &s->clock);
    simulation_publish_time(s);
    PetscCall(s->flow->prescribed ? prescribed_step(s) : step(s));
    TIMED(PHASE_UNKNOWNS, derived_update(s->derived));
    TIMED(PHASE_REPORTS, reports_measure(output_reports(s->output), report));
    report->iters_u = s->flow->u_solves.iterations;
    report->iters_p = s->flow->p_solves.iterations;
    return 0;
}

/* A jet of air can multiply the Courant number within a step. At a sharp surface it would throw
 * water about in the next, with energy from nowhere. */
static bool was_too_long(const Simulation *s, const Report *report) {
    return s->flow->sharp &&
           timestep_has_overshot(&s->timestep, s->clock.dt, greater_courant(report));
}

/* An adaptive run takes back a step that failed or was too long, and tries half of it. */
static PetscErrorCode take_step(Simulation *s, Snapshot *snapshot, Report *report) {
    enum { MOST_TRIES = 8 };
    if (s->timestep.adaptive)
        snapshot_take(snapshot, s->fem, &s->clock);
    for (int tries = 1;; tries++) {
        PetscCall(try_step(s, report));
        Verdict verdict = verdict_on_step(s, report);
        Clock tried = s->clock;
        if (verdict.text[0]) {
            if (tries == MOST_TRIES || !timestep_shorten(&s->timestep, tried.dt))
                PetscCall(verdict_give_up(s, report, &verdict));
            log_warning(NOWHERE,
                        "step %d failed with dt = %g, and is tried again with a smaller one: %s",
                        tried.it, tried.dt, verdict.text);
        } else if (tries == MOST_TRIES || !was_too_long(s, report))
            return 0;
        snapshot_restore(snapshot, s->fem, &s->clock);
        timestep_shorten(&s->timestep, tried.dt);
        bodies_place(s->bodies);
        PetscCall(surface_refresh(s->surface));
    }
}

static PetscErrorCode stop_before_folding(Simulation *s) {
    char *fold = bodies_foresee_fold(s->bodies, *s->timestep.next);
    if (!fold)
        return 0;
    PetscCall(output_checkpoint(s->output, &s->clock));
    fail(EXIT_RUN_FAILED, input_where(input_root(s->input), "bodies"),
         "the run has stopped at a checkpoint in step %d, at t = %.9g: %s", s->clock.it, s->clock.t,
         fold);
}

static PetscErrorCode report_start(Simulation *s, bool last) {
    Report report = {0};
    PetscCall(reports_measure(output_reports(s->output), &report));
    if (flow_failure(s->flow)) {
        Verdict verdict = verdict_on_step(s, &report);
        PetscCall(verdict_give_up(s, &report, &verdict));
    }
    /* The first step may be too long for the initial flow, but nothing calls for a longer one. */
    double longest = surface_longest_step(s->surface);
    if (!input_has(s->timestep.time, "dt")) /* halving would lose up to half the speed */
        *s->timestep.next = fmin(*s->timestep.next, 0.9 * longest);
    if (s->timestep.adaptive)
        timestep_halve(&s->timestep, greater_courant(&report) / s->clock.dt, longest);
    if (!s->timestep.adaptive && s->clock.dt > longest)
        log_warning(input_where(s->timestep.time, "dt"),
                    "the shortest waves of the surface may grow at this step; use at most %.2g",
                    longest);
    return output_step(s->output, &s->clock, &report, last);
}

PetscErrorCode time_loop(Simulation *s, Status *status) {
    Snapshot snapshot = {0};
    Progress progress = {0};
    Report report = {0};
    Steady steady = steady_create(s);
    int first = s->clock.it;
    bool last = timestep_is_last(&s->timestep, &s->clock), stopped = false;
    if (!s->checkpoint)
        TIMED(PHASE_SETUP, report_start(s, last));
    PetscCall(phase_begin(PHASE_OTHER));
    while (!last && !stopped) {
        double began = MPI_Wtime();
        TIMED(PHASE_FIELDS, stop_before_folding(s));
        PetscCall(take_step(s, &snapshot, &report));
        report.tstime = MPI_Wtime() - began;
        timestep_adapt(&s->timestep, s->clock.dt, greater_courant(&report),
                       s->timestep.adaptive ? surface_longest_step(s->surface) : INFINITY);
        last = timestep_is_last(&s->timestep, &s->clock) || steady_is_reached(&steady, s);
        TIMED(PHASE_OUTPUT, output_step(s->output, &s->clock, &report, last));
        progress_show(&progress, &s->clock, &report, input_real(s->timestep.time, "tmax"), last);
        if (s->clock.it == 1)
            input_warn_unread(s->input);
        if (s->clock.it == first + 1)
            doubt_petsc_options(s, true);
        stopped = !last && stop_requested(MPI_Wtime() - s->started, MPI_Wtime() - began,
                                          input_real(s->timestep.time, "max_wall_time"));
    }
    if (stopped)
        TIMED(PHASE_OUTPUT, output_checkpoint(s->output, &s->clock));
    PetscCall(phase_end());
    free(snapshot.values);
    steady_destroy(&steady);
    *status = stopped ? EXIT_STOPPED : EXIT_FINISHED;
    PetscCall(phases_log(s->clock.it - first));
    log_info("%s at step %d, t = %.9g.", stopped ? "Stopped at a checkpoint" : "Finished",
             s->clock.it, s->clock.t);
    return 0;
}
