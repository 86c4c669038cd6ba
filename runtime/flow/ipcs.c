#include "flow/ipcs.h"

#include "base/phase.h"
#include "base/world.h"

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
 * smaller. And an extrapolated guess that is accepted as it is would drift for ever. */
static Tolerance momentum_tolerance(const Flow *flow, int i, int count) {
    Tolerance tolerance = krylov_tolerance(flow->momentum->krylov, i, count);
    double rtol = tolerance.rtol, attainable = 1e-11;
    tolerance.rtol = fmin(rtol, fmax(rtol / fmax(flow->stiffness, 1), attainable));
    tolerance.least_reduction = 10;
    return tolerance;
}

PetscErrorCode flow_assemble(Flow *flow) {
    PetscCall(phase_begin(PHASE_MOMENTUM_SETUP));
    PetscCall(momentum_assemble(flow->momentum, flow->d));
    form_add_vector(flow->gravity, flow->d);
    mass_update(flow->mass);
    flow->stiffness = viscous_stiffness(flow);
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
    Tolerance tolerance = momentum_tolerance(flow, i, count);
    PetscCall(momentum_solve(flow->momentum, tolerance, flow->d, u, &flow->u_solves));
    if (flow_failure(flow))
        return 0;
    if (flow->stiffness > 1)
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
    if (flow->sharp)
        TIMED(PHASE_LIMITER, calming_update(flow->calming, flow->limiter));
    PetscCall(flow_assemble(flow));
    if (flow->sharp)
        pressure_subtract_pull(flow->pressure, flow->pull->values, flow->d);
    else
        TIMED(PHASE_CORRECTION, pressure_subtract_gradient(flow->pressure, flow->p->values, flow->d));
    PetscCall(inner_iterations(flow));
    if (flow->pressure->singular)
        datum_apply(&flow->datum, flow->p);
    return flow_update_ghosts(flow, flow->p);
}
