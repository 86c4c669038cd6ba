#include "bodies/bodies.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "bodies/warp.h"
#include "fem/array.h"
#include "fields/case_keys.h"
#include "flow/loads.h"
#include "mesh/basins.h"

static void refuse_misfits(const Node *root) {
    if (input_has(root, "tank_motion") || input_is(root, "solver/type", "AnalyticalSolution"))
        fail(EXIT_BAD_INPUT, input_where(root, "bodies"), "bodies do not go with %s",
             input_has(root, "tank_motion")
                 ? "tank_motion; make the tank a body with a prescribed motion"
                 : "a prescribed flow");
}

/* Lists the facets, and sets hulls[boundary facet]. */
static void gather_hulls(Bodies *bodies, bool *hulls) {
    const Mesh *mesh = bodies->fem->mesh;
    Yielding *y = &bodies->yielding;
    *y = (Yielding){bodies->fem, bodies->count, NEW(Response, bodies->count),
                    .facets = NEW(Local, mesh->boundary_facets),
                    .body = NEW(int, mesh->boundary_facets)};
    for (int b = 0; b < bodies->count; b++) {
        const Body *body = &bodies->items[b];
        bool shared = false;
        for (int other = 0; other < b; other++)
            shared |= body->state == bodies->items[other].state;
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            shared |= body->hull[f] && hulls[f];
            if (!body->hull[f] || hulls[f])
                continue;
            hulls[f] = true;
            y->facets[y->count] = f;
            y->body[y->count++] = b;
        }
        if (world_any(shared))
            fail(EXIT_BAD_INPUT, input_where(body->node, "name"),
                 "body '%s' has the name or the facets of an earlier one", body->name);
    }
}

/* The pressure's level would have to hold such a motion back, and it is left open there. */
static void refuse_pistons(const Body *body, const Mesh *mesh, const Boundaries *boundaries) {
    for (int basin = 0; basin < mesh->basins; basin++) {
        double load[MOTIONS] = {0}, swept[MOTIONS], x[3], area = 0, open = 0;
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            bool here = basin_of_facet(mesh, f) == basin;
            open += here && !boundaries_is_closed(boundaries, f);
            mesh_facet_midpoint(mesh, f, 0, x);
            double own = here && body->hull[f] ? mesh->area[f] : 0;
            pose_add_force(&body->pose, vec_load(mesh->dim, x),
                           vec_scale(own, vec_load(mesh->dim, &mesh->normal[f * mesh->dim])), load);
            area += own;
        }
        matrix_apply_transposed(body->pose.J, load, swept);
        open = world_sum(open), area = world_sum(area);
        for (int i = 0; i < MOTIONS; i++)
            if (body->free[i] && open == 0 && fabs(world_sum(swept[i])) > 1e-6 * area)
                fail(EXIT_BAD_INPUT, input_where(body->node, "free"),
                     "the %s of body '%s' would change the volume of a closed tank; hold it, or "
                     "open the top",
                     motion_name(mesh->dim, i), body->name);
    }
}

/* The greatest speed across a facet of the hull that the mesh does not follow at a corner, and the
 * greatest speed of any corner. */
static void measure_lag(const Mesh *mesh, const Function *shares, const Pose *pose,
                        const double *twist, Local f, double *lag, double *speed) {
    int dim = mesh->dim;
    Local cell = mesh->facet_cell[2 * (size_t)f];
    for (int v = 0; v <= dim; v++) {
        if (v == mesh->facet_local[2 * (size_t)f])
            continue;
        double u[3], lost = 0;
        vec_store(3, pose_velocity(pose, twist, vec_load(dim, mesh_cell_x(mesh, cell) + v * dim)),
                  u);
        for (int axis = 0; axis < dim; axis++)
            if (function_at(shares, cell)[axis * (dim + 1) + v] == 0)
                lost += u[axis] * mesh->normal[f * dim + axis];
        *lag = fmax(*lag, fabs(lost));
        *speed = fmax(*speed, vec_norm(vec_load(3, u)));
    }
}

static void warn_if_pinned(const Body *body, const Mesh *mesh, const Function *shares) {
    const Pose pose = rigid_pose(&body->rigid, (double[MOTIONS]){0});
    for (int i = 0; i < MOTIONS; i++) {
        if (!body->free[i] && !motion_has(&body->motion, i))
            continue;
        double rates[MOTIONS] = {0}, twist[MOTIONS], lag = 0, speed = 0;
        rates[i] = 1;
        matrix_apply(pose.J, rates, twist);
        for (Local f = 0; f < mesh->boundary_facets; f++)
            if (body->hull[f])
                measure_lag(mesh, shares, &pose, twist, f, &lag, &speed);
        if (world_max(lag) > 0.05 * world_max(speed))
            log_warning(input_where(body->node, "regions"),
                        "body '%s' meets a wall or a porous zone that lies across its %s; the mesh "
                        "stays there, so the hull will bend, and its waves and loads will be off",
                        body->name, motion_name(mesh->dim, i));
    }
}

static void label_hulls(Fem *fem, const Boundaries *boundaries, const bool *hulls) {
    bool *inside = NEW(bool, PetscMax(fem->mesh->boundary_facets, fem->mesh->owned_cells));
    for (Local f = 0; f < fem->mesh->boundary_facets; f++)
        inside[f] = hulls[f] && boundaries_governing(boundaries, f)->kind == FREE_SLIP;
    fem_set_domain(fem, TF_BOUNDARY_FACET, "bodies/hulls", hulls);
    fem_set_domain(fem, TF_BOUNDARY_FACET, "bodies/slip", inside);
    memset(inside, true, (size_t)fem->mesh->owned_cells);
    fem_set_domain(fem, TF_CELL, "bodies/moving", inside);
    free(inside);
}

static PetscErrorCode lay_out(Bodies *bodies, Fields *fields, const Boundaries *boundaries) {
    Fem *fem = bodies->fem;
    bool *hulls = NEW(bool, fem->mesh->boundary_facets);
    gather_hulls(bodies, hulls);
    label_hulls(fem, boundaries, hulls);
    if (input_count(input_at(fields_root(fields), "porous_zones")) > 0)
        case_keys_bind(fem, fields, boundaries,
                       &(Unbound){UNBOUND_COEFFICIENT, "porous_zones/zone", .space = fem->P0});
    for (int b = 0; b < bodies->count; b++) {
        char *name = format_text("mesh_shares%d", b);
        bodies->shares[b] = fem_function(fem, name, fem_cell_space(fem, 1, fem->dim));
        bodies->shares[b]->persistent = bodies->shares[b]->derivable = true;
        free(name);
        PetscCall(
            warp_find_shares(fem, boundaries, bodies->items[b].hull, hulls, bodies->shares[b]));
        warn_if_pinned(&bodies->items[b], fem->mesh, bodies->shares[b]);
    }
    free(hulls);
    return 0;
}

PetscErrorCode bodies_create(Fem *fem, Mesh *mesh, Fields *fields, const Boundaries *boundaries,
                             Bodies **created) {
    const Node *list = input_at(fields_root(fields), "bodies");
    int count = input_count(list);
    fem_set_domain(fem, TF_CELL, "bodies/moving", NULL);
    if (count == 0)
        return 0;
    for (int b = 0; b < count; b++) /* under --check, probes are made even if a body is refused */
        fail_hush("there is no body '%s'", input_string(input_item(list, b), "name"));
    refuse_misfits(fields_root(fields));
    Clock start = fields_start(fields);
    Bodies *bodies = NEW(Bodies, 1);
    *bodies = (Bodies){fem, .count = count, .items = NEW(Body, count),
                       .shares = NEW(Function *, count), .dt = start.dt};
    for (int b = 0; b < count; b++) {
        bodies->items[b] = body_read(fem, fields, boundaries, input_item(list, b));
        body_start(&bodies->items[b], &start);
        refuse_pistons(&bodies->items[b], mesh, boundaries);
    }
    PetscCall(lay_out(bodies, fields, boundaries));
    fem->path = mesh_path_create(mesh);
    bodies->w_mesh = fem_function(fem, "mesh/velocity", fem->V);
    bodies->w_walls =
        fem_boundary_function(fem, "walls/velocity", fem_facet_space(fem, fem->degree, fem->dim));
    char *fold = bodies_foresee_fold(bodies, 0);
    if (fold)
        fail(EXIT_BAD_INPUT, input_where(list, ""), "where the bodies start, %s", fold);
    bodies_place(bodies);
    double level = *fem_constant(fem, "bodies/still_level", 1)->values = bodies_still_level(fields);
    for (Body *body = bodies->items; body < bodies->items + count; body++)
        body->restraints = restraints_read(fields, body->node, &body->rigid, body->hull, level);
    *created = bodies;
    return 0;
}

void bodies_destroy(Bodies *bodies) {
    if (!bodies)
        return;
    mesh_path_destroy(bodies->fem->path);
    free(bodies->yielding.responses);
    free(bodies->yielding.facets);
    free(bodies->yielding.body);
    free(bodies->yielding.G);
    free(bodies->items);
    free((void *)bodies->shares);
    free(bodies);
}

const Body *bodies_find(const Bodies *bodies, const Node *node, const char *path) {
    for (int b = 0; bodies && b < bodies->count; b++)
        if (input_is(node, path, bodies->items[b].name) && input_has(node, path))
            return &bodies->items[b];
    if (input_has(node, path))
        fail(EXIT_BAD_INPUT, input_where(node, path), "there is no body '%s'",
             input_string(node, path));
    return NULL;
}

/* ---- The walls */

static void set_walls(Bodies *bodies) {
    const Yielding *y = &bodies->yielding;
    int dim = y->fem->dim, nodes = bodies->w_walls->space.nodes;
    double x[nodes * dim], twist[MOTIONS], u[3] = {0};
    for (int b = 0; b < bodies->count; b++)
        vec_store(3, bodies->items[b].pose.centre, y->responses[b].centre);
    for (Local i = 0; i < y->count; i++) {
        const Body *body = &bodies->items[y->body[i]];
        matrix_apply(body->pose.J, body->state->rates, twist);
        fem_node_points(y->fem, bodies->w_walls->space, y->facets[i], x);
        for (int node = 0; node < nodes; node++) {
            vec_store(3, pose_velocity(&body->pose, twist, vec_load(dim, x + node * dim)), u);
            for (int axis = 0; axis < dim; axis++)
                function_at(bodies->w_walls, y->facets[i])[axis * nodes + node] = u[axis];
        }
    }
}

static void sum_drag(const Bodies *bodies, const Body *body, Matrix6 drag) {
    const Mesh *mesh = bodies->fem->mesh;
    double *factors = NEW(double, mesh->boundary_facets), x[3];
    form_vector(bodies->drag, factors);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        for (int j = 0; j < MOTIONS && body->hull[f] && factors[f] > 0; j++) {
            double twist[MOTIONS] = {0};
            twist[j] = factors[f];
            mesh_facet_midpoint(mesh, f, 0, x);
            Vec3 at = vec_load(mesh->dim, x);
            pose_add_force(&body->pose, at, pose_velocity(&body->pose, twist, at), drag[j]);
        }
    free(factors);
    (void)MPI_Allreduce(MPI_IN_PLACE, drag, MOTIONS * MOTIONS, MPI_DOUBLE, MPI_SUM, mesh->comm);
}

/* u is the predicted velocity, and u_lag a copy that the form would add to it. At the start the
 * unknown is the whole gain of a step, and the flow's viscosity is left out. */
static void respond(void *context) {
    Bodies *bodies = context;
    Function *lag = fem_find_function(bodies->fem, "u_lag");
    function_zero(lag);
    for (int b = 0; b < bodies->count; b++) {
        const Body *body = &bodies->items[b];
        Response *response = &bodies->yielding.responses[b];
        double viscous[LOADS] = {0}, known[MOTIONS];
        Matrix6 drag = {{0}};
        if (body->any_free && !bodies->starting) {
            loads_sum(bodies->fem, bodies->viscosity, body->hull, response->centre, viscous);
            sum_drag(bodies, body, drag);
        }
        body_respond(body, viscous, drag, response);
        rigid_acceleration(&body->rigid, body->state->q, body->state->rates,
                           body->state->accelerations, known);
        array_add(MOTIONS, bodies->starting ? bodies->dt : 0, known, response->unloaded);
    }
    if (!bodies->starting)
        function_copy(lag, bodies->flow->u);
}

void bodies_join(Bodies *bodies, Flow *flow) {
    if (!bodies)
        return;
    Fem *fem = bodies->fem;
    bodies->flow = flow;
    bodies->pressure = loads_of_pressure(fem);
    bodies->viscosity = loads_of_viscosity(fem);
    bodies->drag = fem_linear_form(fem, "hull_drag", fem_facet_space(fem, 0, 1));
    bodies->buoyancy = loads_form(fem, "hull_buoyancy");
    bodies->stiffness = loads_form(fem, "hull_stiffness");
    bodies->yielding.respond = respond;
    bodies->yielding.context = bodies;
    flow->pressure->yielding = &bodies->yielding;
}

/* ---- A step */

void bodies_place(Bodies *bodies) {
    if (!bodies)
        return;
    for (Body *body = bodies->items; body < bodies->items + bodies->count; body++)
        body->pose = rigid_pose(&body->rigid, body->state->q);
    bodies_warp_ahead(bodies, 0, bodies->fem->path->to);
    mesh_move(bodies->fem->path, 1);
    set_walls(bodies);
}

/* The mesh's velocity now, by a difference over so short a time that turning does not show. */
static void weigh(Bodies *bodies) {
    const Fem *fem = bodies->fem;
    double moment = 1e-3 * bodies->dt;
    bodies_warp_ahead(bodies, -moment, fem->path->from);
    bodies_set_mesh_velocity(bodies, fem->path->from, fem->path->to, moment);
    for (Body *body = bodies->items; body < bodies->items + bodies->count; body++)
        if (body->any_free)
            body_weigh(body, vec_load(fem->dim, fem_find_constant(fem, "g")->values), bodies->dt);
}

void bodies_begin_start(Bodies *bodies) {
    if (!bodies)
        return;
    bodies->starting = true;
    weigh(bodies);
}

void bodies_end_start(Bodies *bodies) {
    for (int b = 0; bodies && b < bodies->count; b++) {
        Body *body = &bodies->items[b];
        State before = *body->state;
        double *change = bodies->yielding.responses[b].change, known[MOTIONS];
        rigid_acceleration(&body->rigid, before.q, before.rates, before.accelerations, known);
        array_add(MOTIONS, -bodies->dt, known, change);
        body_conclude(body, change);
        memcpy(body->state->rates, before.rates, sizeof before.rates);
        bodies->starting = false;
    }
}

PetscErrorCode bodies_move(Bodies *bodies, const Clock *clock) {
    if (!bodies)
        return 0;
    MeshPath *path = bodies->fem->path;
    bool blends = bodies->flow->sharp && clock->it > 1;
    double *last = path->to;
    bodies->dt = clock->dt;
    for (Body *body = bodies->items; body < bodies->items + bodies->count; body++)
        body_predict(body, clock,
                     blends ? *fem_find_constant(bodies->fem, "trapezoidal")->values : 0);
    path->to = path->from;
    path->from = last;
    bodies_place(bodies);
    bodies_set_mesh_velocity(bodies, path->from, path->to, clock->dt);
    flow_shift_frame(bodies->flow, -1);
    return 0;
}

PetscErrorCode bodies_arrive(Bodies *bodies) {
    if (!bodies)
        return 0;
    flow_shift_frame(bodies->flow, 1);
    weigh(bodies);
    flow_shift_frame(bodies->flow, -1);
    return 0;
}

PetscErrorCode bodies_conclude(Bodies *bodies) {
    for (int b = 0; bodies && b < bodies->count; b++)
        body_conclude(&bodies->items[b], bodies->yielding.responses[b].change);
    if (bodies)
        flow_shift_frame(bodies->flow, 1);
    return 0;
}
