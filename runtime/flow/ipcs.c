#include "flow/ipcs.h"

#include "base/log.h"
#include "base/phase.h"
#include "base/world.h"
#include "fem/array.h"

/* About how far the viscous term outweighs M, at most: with its penalty, 100 nu dt / h^2. */
static double viscous_stiffness(const Flow *flow) {
    const Mesh *mesh = flow->fem->mesh;
    double most = 0; /* to the power dim */
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double h2 = 100 * flow->mu->values[cell] * flow->mass->mobility[cell];
        double V = mesh->volume[cell];
        most = fmax(most, h2 * h2 * (mesh->dim == 2 ? 1 : h2) / (V * V));
    }
    return pow(world_max(most), 1.0 / mesh->dim);
}

/* The sweeps hardly feel a smooth error in a viscous flow, so its residual must be that much
 * smaller. There, and in the damped cells of a sharp surface, it says too little for a solve to
 * stop early. An extrapolated guess that is accepted as it is would drift for ever. */
static Tolerance momentum_tolerance(const Flow *flow, int i, int count) {
    Tolerance tolerance = krylov_tolerance(flow->momentum->krylov, i, count);
    double rtol = tolerance.rtol, attainable = 1e-11;
    tolerance.rtol = fmin(rtol, fmax(rtol / fmax(flow->stiffness, 1), attainable));
    tolerance.least_reduction = 10;
    /* What a tenfold reduction leaves grows from step to step where drag outweighs inertia. */
    if (!flow->sharp && flow->stiffness <= 1 && tolerance_is_interim(tolerance))
        tolerance.enough_reduction = 100;
    return tolerance;
}

PetscErrorCode flow_assemble(Flow *flow) {
    PetscCall(phase_begin(PHASE_MOMENTUM_SETUP));
    if (flow->w_mesh)
        flow_set_arms(flow);
    PetscCall(equation_assemble(flow->momentum, flow->d));
    form_add_vector(flow->gravity, flow->d);
    mass_update(flow->mass);
    flow->stiffness = viscous_stiffness(flow);
    PetscCall(phase_end());
    TIMED(PHASE_PRESSURE_SETUP, pressure_assemble(flow->pressure));
    return 0;
}

/* Still water has only rounding errors to compare, so a thousandth of what gravity could do in a
 * step counts as a speed. */
static double least_speed(const Flow *flow) {
    const double *g = fem_find_constant(flow->fem, "g")->values;
    return 1e-3 * sqrt(array_dot((size_t)flow->fem->dim, g, g)) * flow_step(flow);
}

/* A mesh that moves changes the pressure at every node, and what the usual tolerance leaves of that
 * would be all the flow that still water has. */
static Tolerance pressure_tolerance(const Flow *flow, int i, int count) {
    Tolerance tolerance = krylov_tolerance(flow->pressure->krylov, i, count);
    if (flow->w_mesh && flow->was_still)
        tolerance.rtol = fmin(tolerance.rtol, 1e-12);
    return tolerance;
}

/*     A u* = d - B p*
 *     S (p - p*) = e - C u*,  with S = -C M^-1 B
 *     u = u* - M^-1 B (p - p*)
 *
 * Returns with the iteration unfinished if a solve fails. */
static PetscErrorCode inner_iteration(Flow *flow, int i, int count) {
    double *u = flow->u->values, *p = flow->p->values;
    Tolerance tolerance = momentum_tolerance(flow, i, count);
    PetscCall(equation_solve(flow->momentum, tolerance, flow->d, u, &flow->u_solves));
    if (flow_failure(flow))
        return 0;
    Function *lag = fem_find_function(flow->fem, "u_lag");
    if (lag)
        function_copy(lag, flow->u);
    yielding_respond(flow->pressure->yielding);
    if (flow->stiffness > 1)
        TIMED(PHASE_CORRECTION,
              pressure_add_viscous_part(flow->pressure, flow->mu->values, u, p, flow->d));
    return pressure_correct(flow->pressure, pressure_tolerance(flow, i, count), u, p, flow->d,
                            &flow->p_solves);
}

/* Whether one more iteration would still change the flow by this share, going by how fast the
 * corrections fall. Forces and energy are then off by about as much. */
static bool is_unsettled(const Flow *flow, Splitting before, double share) {
    Splitting last = flow->pressure->splitting;
    double next = last.change * (last.change < before.change ? last.change / before.change : 1);
    return last.norm >= input_real(flow->solver, "allowable_error_inner") &&
           next > share * fmax(last.speed, least_speed(flow));
}

/* A single step says little: the flow may be passing through rest. */
static void note_unsettled(Flow *flow, bool unsettled, int count) {
    enum { IN_A_ROW = 3 };
    if (flow->unsettled_steps == IN_A_ROW)
        return;
    flow->unsettled_steps = unsettled ? flow->unsettled_steps + 1 : 0;
    if (flow->unsettled_steps == IN_A_ROW)
        log_warning(input_where(flow->solver, "num_inner_iter"),
                    "with %d inner iteration%s the last still changes the velocity by %.2g%%, and "
                    "forces may be off by as much; %s; this is said only once",
                    count, count == 1 ? "" : "s",
                    100 * flow->pressure->splitting.change / flow->pressure->splitting.speed,
                    input_has(flow->solver, "num_inner_iter")
                        ? "raise num_inner_iter, or leave it out for the solver to choose"
                        : "shorten the step, or give a greater num_inner_iter");
}

/* The last of `count`, and more if the case leaves their number open. The first steps get more
 * room: a flow that starts from rest, or against a wall, has no pressure to go by, and what they
 * leave fades. Corrections that grow end them: a film of water that crosses its own thickness many
 * times in a step can make the iteration diverge. */
static PetscErrorCode last_iterations(Flow *flow, int count, int step) {
    enum { STARTING_STEPS = 5, MOST_ITERATIONS = 50 };
    int most = input_has(flow->solver, "num_inner_iter") ? count : MOST_ITERATIONS,
        done = count - 1;
    double share = step > STARTING_STEPS ? 0.01 : 0.1;
    bool unsettled, grows;
    do {
        Splitting before = done > 0 ? flow->pressure->splitting : (Splitting){0};
        PetscCall(inner_iteration(flow, count - 1, count));
        unsettled = !flow_failure(flow) && is_unsettled(flow, before, share);
        grows = done > 0 && flow->pressure->splitting.change > before.change;
    } while (++done < most && unsettled && !grows);
    note_unsettled(flow, unsettled, done);
    return 0;
}

/* Once the splitting has converged only the last iteration is needed, since no other solves to the
 * full tolerances. */
static PetscErrorCode inner_iterations(Flow *flow, int step) {
    int count = input_int(flow->solver, "num_inner_iter");
    for (int i = 0; i < count - 1; i++) {
        PetscCall(inner_iteration(flow, i, count));
        if (flow_failure(flow))
            return 0;
        if (flow->pressure->splitting.norm < input_real(flow->solver, "allowable_error_inner"))
            break;
    }
    return last_iterations(flow, count, step);
}

PetscErrorCode flow_predict_and_correct(Flow *flow, const Clock *clock) {
    flow->was_still = clock->it == 1 || flow->pressure->splitting.speed < least_speed(flow);
    if (flow->sharp)
        TIMED(PHASE_LIMITER, calming_update(flow->calming, flow->limiter));
    PetscCall(flow_assemble(flow));
    if (flow->sharp)
        pressure_subtract_pull(flow->pressure, flow->pull->values, flow->d);
    else
        TIMED(PHASE_CORRECTION,
              pressure_subtract_gradient(flow->pressure, flow->p->values, flow->d));
    PetscCall(inner_iterations(flow, clock->it));
    pressure_settle_walls(flow->pressure, flow->p->values);
    datum_apply(&flow->datum, flow->pressure->closed, flow->p);
    return flow_update_ghosts(flow, flow->p);
}
