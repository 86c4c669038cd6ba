#include "flow/ipcs.h"

#include "base/phase.h"
#include "base/world.h"

PetscErrorCode flow_follow_surface(Flow *flow, const Function *w) {
    const bool *facets = flow->pressure->surface;
    if (!facets)
        return 0;
    fem_set_domain(flow->fem, TF_INTERIOR_FACET, "surface", facets);
    return tilt_update(flow->tilt, w, facets);
}

/* Whether nu dt / h^2 is above about 0.01 anywhere. */
static bool is_viscous(const Flow *flow) {
    const Mesh *mesh = flow->fem->mesh;
    bool viscous = false;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double h2 = 100 * flow->mu->values[cell] * flow->mass->mobility[cell];
        double V = mesh->volume[cell];
        viscous |= mesh->dim == 2 ? h2 > V : h2 * h2 * h2 > V * V;
    }
    return world_any(viscous);
}

PetscErrorCode flow_assemble(Flow *flow) {
    PetscCall(phase_begin(PHASE_MOMENTUM_SETUP));
    PetscCall(momentum_assemble(flow->momentum, flow->d));
    form_add_vector(flow->gravity, flow->d);
    mass_update(flow->mass);
    flow->viscous = is_viscous(flow);
    PetscCall(phase_end());
    TIMED(PHASE_PRESSURE_SETUP, pressure_assemble(flow->pressure));
    return 0;
}

/*     A u* = d - B p*
 *     S (p - p*) = e - C u*,  with S = -C M^-1 B
 *     u = u* - M^-1 B (p - p*)
 *
 * Returns with the iteration unfinished if a solve fails. */
static PetscErrorCode inner_iteration(Flow *flow, int i, int count) {
    double *u = flow->u->values, *p = flow->p->values;
    Tolerance tolerance = krylov_tolerance(flow->momentum->krylov, i, count);
    /* A first guess that is accepted as it is would drift for ever, and never count as steady. */
    if (input_real(flow->solver, "steady_velocity_stopping_criterion") > 0)
        tolerance.least_reduction = 10;
    PetscCall(momentum_solve(flow->momentum, tolerance, flow->d, u, &flow->u_solves));
    if (flow_failure(flow))
        return 0;
    if (flow->viscous)
        TIMED(PHASE_CORRECTION,
              pressure_add_viscous_part(flow->pressure, flow->mu->values, u, p, flow->d));
    return pressure_correct(flow->pressure, krylov_tolerance(flow->pressure->krylov, i, count), u,
                            p, i + 1 < count ? flow->d : NULL, &flow->p_solves);
}

static bool has_final_tolerance(const Krylov *krylov, int i, int count) {
    Tolerance used = krylov_tolerance(krylov, i, count);
    Tolerance final = krylov_tolerance(krylov, count - 1, count);
    return used.rtol <= final.rtol && used.atol <= final.atol;
}

/* Once the splitting has converged, only the last iteration may still be needed: continuity has to
 * hold to the final tolerance. */
static PetscErrorCode inner_iterations(Flow *flow) {
    int count = input_int(flow->solver, "num_inner_iter");
    double allowed = input_real(flow->solver, "allowable_error_inner");
    for (int i = 0; i < count - 1; i++) {
        PetscCall(inner_iteration(flow, i, count));
        bool converged = flow->pressure->splitting_error < allowed;
        if (flow_failure(flow) ||
            (converged && has_final_tolerance(flow->pressure->krylov, i, count)))
            return 0;
        if (converged)
            break;
    }
    return inner_iteration(flow, count - 1, count);
}

PetscErrorCode flow_predict_and_correct(Flow *flow) {
    TIMED(PHASE_COLOUR, flow_follow_surface(flow, flow->w_n));
    TIMED(PHASE_COLOUR, mixing_apply(flow->mixing, flow->u_n, flow->u_nn));
    PetscCall(flow_assemble(flow));
    TIMED(PHASE_CORRECTION, pressure_subtract_gradient(flow->pressure, flow->p->values, flow->d));
    PetscCall(inner_iterations(flow));
    if (flow->pressure->singular)
        level_apply(&flow->level, flow->p);
    return flow_update_ghosts(flow, flow->p);
}
