#include "flow/flow.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "mesh/geometry.h"

static Function *state(Fem *fem, const char *name, TfSpace space) {
    Function *f = fem_function(fem, name, space);
    f->persistent = true;
    return f;
}

/* For forms/gravity.form. */
void flow_set_arms(Flow *flow) {
    const Mesh *mesh = flow->fem->mesh;
    Function *arm =
        flow->fem->degree == 1 && !flow->sharp ? fem_find_function(flow->fem, "arm") : NULL;
    int dim = mesh->dim;
    for (Local cell = 0; arm && cell < mesh->near_cells; cell++)
        for (int i = 0; i < dim; i++)
            for (int v = 0; v <= dim; v++)
                function_at(arm, cell)[i * (dim + 1) + v] =
                    mesh_cell_x(mesh, cell)[v * dim + i] - mesh->centroid[cell * dim + i];
}

static void register_names(Flow *flow) {
    Fem *fem = flow->fem;
    flow->u = state(fem, "u", fem->V);
    flow->u_n = state(fem, "u_n", fem->V);
    flow->u_nn = fem_function(fem, "u_nn", fem->V);
    flow->w = state(fem, "w", fem->V);
    flow->w_n = state(fem, "w_n", fem->V);
    flow->w_star = fem_function(fem, "w_star", fem->V);
    flow->mu = fem_function(fem, "material/mu", fem->P0);
    flow->p = state(fem, "p", fem->Q);
    flow->p_n = state(fem, "p_n", fem->Q);
    if (flow->sharp) {
        flow->rate = state(fem, "u_rate", fem->V);
        flow->pull = state(fem, "p_pull", fem->V);
        fem_constant(fem, "trapezoidal", 1);
        flow->rate->derivable = flow->pull->derivable = true;
    }
    if (fem->degree == 1)
        fem_function(fem, "arm", fem_cell_space(fem, 1, fem->dim));
    flow_set_arms(flow);
    flow->w_mesh = fem_find_function(fem, "mesh/velocity");
    flow->gamma[0] = fem_constant(fem, "gamma1", 1)->values;
    flow->gamma[1] = fem_constant(fem, "gamma2", 1)->values;
    flow->gamma[2] = fem_constant(fem, "gamma3", 1)->values;
}

/* The cases of the Ocellaris paper go without it, and a viscosity that varies much cannot. */
static bool wants_whole_stress(const Node *root) {
    static const char key[] = "solver/use_stress_divergence_form";
    return input_has(root, key) ? input_bool(root, key)
                                : input_has(root, "turbulence") ||
                                      input_real(root, "physical_properties/surface_tension") > 0;
}

PetscErrorCode flow_create(Fem *fem, const Node *root, Fields *fields, const Boundaries *boundaries,
                           const Surface *surface, Flow **created) {
    Flow *flow = *created = NEW(Flow, 1);
    const Node *solver = input_at(root, "solver");
    *flow = (Flow){.fem = fem, .solver = solver, .fields = fields, .surface = surface};
    flow->prescribed = input_is(solver, "type", "AnalyticalSolution");
    flow->sharp = surface_is_sharp(surface) && !flow->prescribed;
    register_names(flow);
    fem_constant(fem, "transposed", 1)->values[0] = wants_whole_stress(root);
    flow->d = near_array(fem, fem->V);
    flow->potential = near_array(fem, fem->Q);
    flow->mass = mass_create(fem, flow->sharp);
    flow->pressure = pressure_create(fem, input_at(solver, "p"), flow->mass, flow->sharp);
    PetscCall(bdm_create(fem, &flow->bdm));
    PetscCall(datum_set_up(&flow->datum, fem, solver));
    if (flow->prescribed)
        return 0;
    flow->gravity = fem_linear_form(fem, "gravity", fem->V);
    EquationSetup momentum = {"momentum",
                              fem->V,
                              input_at(solver, "u"),
                              "u_",
                              PHASE_MOMENTUM_ACTION,
                              PHASE_MOMENTUM_BLOCKS,
                              PHASE_MOMENTUM_KRYLOV};
    PetscCall(equation_create(fem, momentum, &flow->momentum));
    if (flow->sharp) {
        form_join(flow->gravity, "plain_weight");
        form_join(flow->momentum->A, "calming");
        form_join(flow->momentum->rhs, "calming_rhs");
        flow->calming = calming_create(fem);
    }
    return limiter_create(fem, root, boundaries, &flow->limiter);
}

PetscErrorCode flow_destroy(Flow *flow) {
    limiter_destroy(flow->limiter);
    calming_destroy(flow->calming);
    bdm_destroy(flow->bdm);
    PetscCall(equation_destroy(flow->momentum));
    PetscCall(pressure_destroy(flow->pressure));
    mass_destroy(flow->mass);
    free(flow->potential);
    free(flow->d);
    free(flow);
    return 0;
}

PetscErrorCode flow_update_ghosts(const Flow *flow, Function *f) {
    return halo_update(flow->fem->mesh->near_halo, f->size, f->values);
}

/* With r = dt / dt_previous, du/dt = ((1 + 2r) u - (1 + r)^2 u_n + r^2 u_nn) / ((1 + r) dt). With
 * no previous step r = 0, which is backward Euler. */
void flow_set_weights(Flow *flow, double dt, double dt_previous) {
    double r = dt_previous > 0 ? dt / dt_previous : 0;
    *flow->gamma[0] = (1 + 2 * r) / (1 + r);
    *flow->gamma[1] = -(1 + r);
    *flow->gamma[2] = r * r / (1 + r);
}

/* The trapezoidal rule, du/dt = 2 (u - u_n) / dt - du/dt at level n, with a share of BDF2. The
 * density at the end of the step then meets a velocity of its middle, as in the midpoint rule,
 * which gives water that enters a cell the velocity that it came with. Under BDF2 alone it would
 * keep more than half of the air's. All that is not u or u_n goes into u_nn. */
static void blend_weights(Flow *flow, double dt) {
    /* Without it, whatever a step gets wrong would ring on for ever, changing sign in each step. */
    const double BDF2_SHARE = 0.25;
    double past = BDF2_SHARE * *flow->gamma[2];
    function_combine(flow->u_nn, past, flow->u_nn, 1 - past, flow->u_n);
    function_combine(flow->u_nn, 1, flow->u_nn, -(1 - BDF2_SHARE) * dt, flow->rate);
    *flow->gamma[0] = BDF2_SHARE * *flow->gamma[0] + (1 - BDF2_SHARE) * 2;
    *flow->gamma[1] = -*flow->gamma[0] - 1;
    *flow->gamma[2] = 1;
    *fem_constant(flow->fem, "trapezoidal", 1)->values = 1 - BDF2_SHARE;
}

double flow_step(const Flow *flow) {
    return *fem_find_constant(flow->fem, "dt")->values;
}

/* The surface moves with the mean of w_n and w_star, so this is the leapfrog scheme for its waves.
 */
static void extrapolate_sharp(Flow *flow, const Clock *clock) {
    function_combine(flow->w_star, 1, flow->w_n, clock->dt, flow->rate);
    if (clock->it > 1)
        blend_weights(flow, clock->dt);
}

PetscErrorCode flow_extrapolate(Flow *flow, const Clock *clock) {
    double r = clock->dt_previous > 0 ? clock->dt / clock->dt_previous : 0;
    flow_set_weights(flow, clock->dt, clock->dt_previous);
    /* An initial velocity that is not solenoidal would put a spike into the first pressures. */
    if (clock->it == 1 && !flow->prescribed) {
        function_copy(flow->u, flow->w);
        function_copy(flow->u_n, flow->w_n);
    }
    if (!flow->sharp)
        function_combine(flow->w_star, 1 + r, flow->w, -r, flow->w_n);
    function_swap(flow->w_n, flow->w);
    function_swap(flow->u_nn, flow->u_n);
    function_swap(flow->u_n, flow->u);
    if (flow->sharp)
        extrapolate_sharp(flow, clock);
    function_copy(flow->u, flow->w_star); /* the first guess */
    function_copy(flow->p_n, flow->p);
    flow->u_solves = flow->p_solves = (Tally){0};
    return 0;
}

void flow_shift_frame(Flow *flow, double factor) {
    if (!flow->w_mesh)
        return;
    function_combine(flow->w_n, 1, flow->w_n, factor, flow->w_mesh);
    function_combine(flow->w_star, 1, flow->w_star, factor, flow->w_mesh);
}

const char *flow_failure(const Flow *flow) {
    if (flow->u_solves.failure[0])
        return flow->u_solves.failure;
    return flow->p_solves.failure[0] ? flow->p_solves.failure : NULL;
}

PetscErrorCode flow_project(Flow *flow) {
    PetscCall(flow_update_ghosts(flow, flow->u));
    PetscCall(bdm_project(flow->bdm, flow->w));
    return flow_update_ghosts(flow, flow->w);
}

/* The projection has changed no more than what the solver's tolerance left, which would leak. */
static void conclude_sharp(Flow *flow) {
    double dt = flow_step(flow);
    pressure_find_pull(flow->pressure, flow->pull->values);
    function_copy(flow->u, flow->w);
    function_combine(flow->rate, *flow->gamma[0] / dt, flow->u, *flow->gamma[1] / dt, flow->u_n);
    function_combine(flow->rate, 1, flow->rate, *flow->gamma[2] / dt, flow->u_nn);
}

PetscErrorCode flow_limit(Flow *flow) {
    if (flow->sharp)
        conclude_sharp(flow);
    if (flow->limiter && !flow->sharp) {
        PetscCall(limiter_apply(flow->limiter, flow->u, flow->u_n, NULL));
        PetscCall(flow_update_ghosts(flow, flow->u));
    }
    Function *lag = fem_find_function(flow->fem, "u_lag"); /* it has held u* until now */
    if (lag)
        function_combine(lag, 1, lag, -1, flow->u);
    return 0;
}

PetscErrorCode flow_make_solenoidal(Flow *flow, Tolerance tolerance) {
    Pressure *pressure = flow->pressure;
    function_copy(flow->u_nn, flow->u); /* between steps u_nn is spare */
    PetscCall(pressure_remove_gradient(pressure, tolerance, flow->u->values,
                                       flow->sharp ? flow->p->values : flow->potential,
                                       &flow->p_solves));
    PetscCall(flow_project(flow));
    function_swap(flow->u, flow->u_nn);
    return flow_update_ghosts(flow, flow->u);
}

double flow_change(const Flow *flow) {
    double change = 0;
    for (size_t i = 0; i < owned_size(flow->fem, flow->fem->V); i++)
        change = fmax(change, fabs(flow->u->values[i] - flow->u_n->values[i]));
    return world_max(change);
}
