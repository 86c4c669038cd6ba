#include "flow/start.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "fem/array.h"
#include "fields/initial.h"
#include "flow/ipcs.h"
#include "flow/prescribed.h"

/* These solves are done once, and what they leave stays in the flow: go to the rounding errors. */
static const Tolerance TIGHT = {.rtol = 1e-13, .atol = 1e-300, .max_it = 500};

/* Sets w from u, with the boundary values of the clock's time. */
static PetscErrorCode start_velocity(Flow *flow, Boundaries *boundaries, const Clock *clock) {
    PetscCall(boundaries_update(boundaries, clock));
    mass_update(flow->mass);
    PetscCall(pressure_assemble(flow->pressure));
    return flow_make_solenoidal(flow, TIGHT);
}

/* With u_n = u the time derivative drops out of d - A u, which leaves the forces. Viscosity is
 * left out: the initial flow need not fit the walls, whose penalty would pass for a pressure. */
static PetscErrorCode start_pressure(Flow *flow) {
    Function *given = fem_find_function(flow->fem, "mu");
    double *A_u = flow->pressure->du, *mu = given->values;
    function_swap(flow->u_nn, flow->u_n);
    function_copy(flow->u_n, flow->u);
    function_copy(flow->w_star, flow->w);
    if (flow->w_mesh)
        function_combine(flow->w_star, 1, flow->w, -1, flow->w_mesh);
    given->values = NEW(double, given->count);
    function_zero(fem_find_function(flow->fem, "material/mu_t")); /* each step sets it anew */
    PetscCall(flow_assemble(flow));
    free(given->values);
    given->values = mu;
    function_swap(flow->u_nn, flow->u_n);
    form_apply(flow->momentum->A, flow->u->values, A_u);
    array_add(owned_size(flow->fem, flow->fem->V), -1, A_u, flow->d);
    yielding_respond(flow->pressure->yielding);
    PetscCall(pressure_balance(flow->pressure, TIGHT, flow->d, flow->p->values, &flow->p_solves));
    pressure_settle_walls(flow->pressure, flow->p->values);
    datum_apply(&flow->datum, flow->pressure->closed, flow->p);
    if (!flow->sharp)
        return 0;
    pressure_find_pull(flow->pressure, flow->pull->values);
    function_zero(flow->rate);
    array_add(owned_size(flow->fem, flow->fem->V), 1 / flow_step(flow), flow->d,
              flow->rate->values);
    return flow_update_ghosts(flow, flow->rate);
}

PetscErrorCode flow_start(Flow *flow, Boundaries *boundaries, Clock *clock) {
    if (flow->prescribed)
        return flow_prescribe(flow, clock);
    Clock before = {.t = clock->t - clock->dt, .dt = clock->dt};
    bool given;
    flow_set_weights(flow, clock->dt, 0);
    PetscCall(initial_value(flow->fields, "upp", clock, flow->u, &given));
    if (given) {
        PetscCall(start_velocity(flow, boundaries, &before));
        function_swap(flow->u_n, flow->u);
        function_swap(flow->w_n, flow->w);
        clock->dt_previous = clock->dt;
    }
    PetscCall(initial_value(flow->fields, "up", clock, flow->u, &given));
    PetscCall(start_velocity(flow, boundaries, clock));
    if (flow->datum.basin != NONE && !flow->pressure->closed[flow->datum.basin])
        log_warning(
            input_where(flow->solver, "pressure_reference"),
            "pressure_reference has no effect, since an open boundary sets the pressure's level");
    PetscCall(initial_value(flow->fields, "p", clock, flow->p, &given));
    if (!given || flow->sharp || flow->w_mesh)
        PetscCall(start_pressure(flow));
    return flow_update_ghosts(flow, flow->p);
}

PetscErrorCode flow_resume(Flow *flow, const Clock *clock) {
    if (!flow->sharp || flow->rate->restored)
        return 0;
    log_info("The checkpoint has no pressure on the facets; it is found from the forces.");
    function_copy(flow->u, flow->w);
    function_copy(flow->u_n, flow->w_n);
    flow_set_weights(flow, clock->dt, 0);
    PetscCall(start_pressure(flow));
    return flow_update_ghosts(flow, flow->p);
}

PetscErrorCode flow_check_start(Flow *flow, const Clock *clock) {
    bool given;
    if (!flow->prescribed)
        PetscCall(initial_value(flow->fields, "upp", clock, flow->u, &given));
    PetscCall(initial_value(flow->fields, "up", clock, flow->u, &given));
    return initial_value(flow->fields, "p", clock, flow->p, &given);
}
