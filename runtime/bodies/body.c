#include "bodies/body.h"

#include <string.h>

#include "base/world.h"
#include "fem/array.h"

static void read_hull(Body *body, const Mesh *mesh, const Boundaries *boundaries) {
    const Node *regions = input_at(body->node, "regions");
    bool any = false, open = false;
    for (int i = 0; i < input_count(regions); i++)
        boundaries_mark(boundaries, input_string(input_item(regions, i), ""),
                        input_where(regions, ""), body->hull);
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        any |= body->hull[f];
        open |= body->hull[f] && !boundaries_is_closed(boundaries, f);
    }
    if (!world_any(any) || world_any(open))
        fail(EXIT_BAD_INPUT, input_where(regions, ""),
             "the regions of body '%s' must be walls, but %s", body->name,
             world_any(any) ? "some are open" : "have no facet");
}

/* By default all is free; or none, if some motion is prescribed. */
static void read_motions(Body *body, int dim, const Node *time) {
    const Node *given = input_at(body->node, "motion"), *free = input_at(body->node, "free");
    for (int i = 0; i < input_count(given); i++)
        if (strcmp(input_key(given, i), "file") != 0)
            body->motion.formula[motion_part(dim, input_item(given, i), input_key(given, i))] =
                input_item(given, i);
    motion_read_file(&body->motion, dim, given, time);
    for (int i = 0; i < MOTIONS; i++)
        body->free[i] =
            motion_name(dim, i) && !input_has(body->node, "free") && input_count(given) == 0;
    for (int i = 0; i < input_count(free); i++)
        body->free[motion_part(dim, free, input_string(input_item(free, i), ""))] = true;
    for (int i = 0; i < MOTIONS; i++) {
        body->any_free |= body->free[i];
        if (body->free[i] && motion_has(&body->motion, i))
            fail(EXIT_BAD_INPUT, input_where(free, ""),
                 "the %s of body '%s' is both free and prescribed", motion_name(dim, i),
                 body->name);
    }
}

static void require(const Body *body, bool needed, const char *key, const char *why) {
    if (needed && !input_has(body->node, key))
        fail(EXIT_BAD_INPUT, input_where(body->node, ""),
             "body '%s' lacks the key '%s', which it needs %s", body->name, key, why);
}

static Sym3 read_inertia(int dim, const Node *node) {
    double J[6];
    int count = input_reals(node, "inertia", J, 6);
    Sym3 inertia =
        dim == 2 ? (Sym3){J[0], J[0], J[0], 0, 0, 0} : (Sym3){J[0], J[1], J[2], J[3], J[4], J[5]};
    if (count > 0 && (dim == 2 ? count != 1 : count != 3 && count != 6))
        fail(EXIT_BAD_INPUT, input_where(node, "inertia"), "in %dD the inertia is %s", dim,
             dim == 2 ? "one number" : "[Ixx, Iyy, Izz], or those and Ixy, Ixz, Iyz");
    if (count > 0 && !(inertia.xx > 0 && inertia.xx * inertia.yy > inertia.xy * inertia.xy &&
                       sym_inverse(inertia, 0).zz > 0))
        fail(EXIT_BAD_INPUT, input_where(node, "inertia"),
             "the inertia must be positive about every axis");
    return inertia;
}

static void read_rigid(Body *body, int dim) {
    bool turns = false, is_turned = false;
    for (int i = FIRST_ROTATION; i < MOTIONS; i++) {
        turns |= body->free[i];
        is_turned |= motion_has(&body->motion, i);
    }
    require(body, body->any_free, "mass", "to be free");
    require(body, turns, "inertia", "to turn freely; or list what is `free`");
    require(body, turns || (is_turned && !input_has(body->node, "pivot")), "centre_of_mass",
            "to turn about");
    const Node *springs = input_at(body->node, "springs");
    for (int i = 0; i < input_count(springs) && !input_has(body->node, "pivot"); i++) {
        const Node *spring = input_item(springs, i);
        require(body, input_has(spring, "anchor") && !input_has(spring, "point"), "centre_of_mass",
                "for a spring with no `point`");
    }
    double centre[3], pivot[3];
    bool has_centre = input_reals(body->node, "centre_of_mass", centre, 3),
         has_pivot = input_reals(body->node, "pivot", pivot, 3);
    body->rigid =
        (Rigid){input_real(body->node, "mass"), read_inertia(dim, body->node),
                vec_load(3, has_centre ? centre : pivot), vec_load(3, has_pivot ? pivot : centre)};
}

static void read_values(const Body *body, int dim, const char *key, double *values) {
    const Node *given = input_at(body->node, key);
    for (int i = 0; i < input_count(given); i++) {
        int part = motion_part(dim, input_item(given, i), input_key(given, i));
        values[part] = input_real(input_item(given, i), "");
        if (motion_has(&body->motion, part) || (!body->free[part] && values != body->state->q))
            fail(EXIT_BAD_INPUT, input_where(input_item(given, i), ""),
                 "the %s is not free, so it takes no %s", input_key(given, i), key);
    }
}

Body body_read(Fem *fem, Fields *fields, const Boundaries *boundaries, const Node *node) {
    Body body = {node, input_string(node, "name"),
                 .hull =
                     fields_allocate(fields, (size_t)fem->mesh->boundary_facets * sizeof(bool))};
    read_hull(&body, fem->mesh, boundaries);
    read_motions(&body, fem->dim, input_at(fields_root(fields), "time"));
    read_rigid(&body, fem->dim);
    body.state = (State *)fem_state(fem, "body", body.name, sizeof(State) / sizeof(double));
    read_values(&body, fem->dim, "offset", body.state->q);
    read_values(&body, fem->dim, "velocity", body.state->rates);
    return body;
}

static void prescribe(Body *body, const Clock *clock) {
    State *s = body->state;
    double q[3][MOTIONS], now[MOTIONS], dt = clock->dt;
    double back = -motion_stencil(&body->motion, clock, q) * dt;
    motion_at(&body->motion, clock, now);
    for (int i = 0; i < MOTIONS; i++) {
        if (!motion_has(&body->motion, i))
            continue;
        s->q[i] = now[i];
        s->accelerations[i] = (q[0][i] - 2 * q[1][i] + q[2][i]) / (dt * dt);
        s->rates[i] = (q[2][i] - q[0][i]) / (2 * dt) + back * s->accelerations[i];
    }
    body->pose = rigid_pose(&body->rigid, s->q);
}

void body_start(Body *body, const Clock *clock) {
    prescribe(body, clock);
    body->inertia_rate = 1 / clock->dt;
}

/* The weights are those of flow_set_weights and blend_weights. */
void body_predict(Body *body, const Clock *clock, double trapezoidal) {
    State *s = body->state;
    double dt = clock->dt, r = clock->dt_previous > 0 ? dt / clock->dt_previous : 0;
    body->inertia_rate = (2 * trapezoidal + (1 - trapezoidal) * (1 + 2 * r) / (1 + r)) / dt;
    for (int i = 0; i < MOTIONS; i++) {
        double gain = dt * s->accelerations[i], last_gain = s->rates[i] - s->last_rates[i];
        s->q[i] += dt * (s->rates[i] + gain / 2);
        s->last_rates[i] = s->rates[i];
        s->rates[i] += gain;
        s->accelerations[i] =
            (trapezoidal * gain +
             (1 - trapezoidal) * ((1 + 2 * r) * gain - r * r * last_gain) / (1 + r)) /
            dt;
    }
    prescribe(body, clock);
}

/* q is explicit, so a taut line would set a limit to the step. A mass of a third of dt^2 times its
 * stiffness takes that away, and is of second order. */
void body_weigh(Body *body, Vec3 g, double dt) {
    const State *s = body->state;
    const Pose *pose = &body->pose;
    double twist[MOTIONS], change[MOTIONS], load[MOTIONS], needed[MOTIONS];
    Matrix6 taut = {{0}};
    restraints_linearise(&body->restraints, &body->rigid, s->q, dt * dt / 3, 0, taut);
    rigid_mass_matrix(&body->rigid, pose, body->A);
    for (int i = 0; i < MOTIONS; i++)
        for (int j = 0; j < MOTIONS; j++)
            body->A[i][j] = body->inertia_rate * (body->A[i][j] + taut[i][j]);
    restraints_linearise(&body->restraints, &body->rigid, s->q, 0, 1, body->A);
    matrix_apply(pose->J, s->rates, twist);
    rigid_acceleration(&body->rigid, s->q, s->rates, s->accelerations, change);
    vec_store(3, vec_add(vec_load(3, change), -1, g), change);
    rigid_inertial_load(&body->rigid, pose, twist, change, load);
    matrix_apply_transposed(pose->J, load, needed);
    restraints_pull(&body->restraints, &body->rigid, s->q, s->rates, body->spare, NULL);
    for (int i = 0; i < MOTIONS; i++)
        body->spare[i] -= needed[i] + array_dot(MOTIONS, taut[i], s->accelerations);
}

/* B = J A J^T, or with `back` J^T A J */
static void transform(const Pose *pose, bool back, Matrix6 A, Matrix6 B) {
    memset(B, 0, sizeof(Matrix6));
    for (int i = 0; i < MOTIONS * MOTIONS; i++)
        for (int k = 0; k < MOTIONS * MOTIONS; k++) {
            int a = i / MOTIONS, b = i % MOTIONS, c = k / MOTIONS, d = k % MOTIONS;
            B[a][b] +=
                A[c][d] * (back ? pose->J[c][a] * pose->J[d][b] : pose->J[a][c] * pose->J[b][d]);
        }
}

void body_respond(const Body *body, const double *viscous, Matrix6 drag, Response *response) {
    double forces[MOTIONS], change[MOTIONS];
    Matrix6 A;
    transform(&body->pose, true, drag, A);
    for (int i = 0; i < MOTIONS; i++)
        array_add(MOTIONS, 1, body->A[i], A[i]);
    if (!matrix_invert_free(A, body->free))
        fail(EXIT_RUN_FAILED, input_where(body->node, ""),
             "body '%s' has pitched by a right angle, or its motion is not finite", body->name);
    transform(&body->pose, false, A, response->mobility);
    matrix_apply_transposed(body->pose.J, viscous, forces);
    array_add(MOTIONS, 1, body->spare, forces);
    for (int i = 0; i < MOTIONS; i++)
        change[i] = array_dot(MOTIONS, A[i], forces);
    matrix_apply(body->pose.J, change, response->unloaded);
}

/* The change is J times one of the free rates, which least squares give back. */
void body_conclude(Body *body, const double *change) {
    Matrix6 A, identity = {{0}};
    double projected[MOTIONS];
    for (int i = 0; i < MOTIONS; i++)
        identity[i][i] = 1;
    transform(&body->pose, true, identity, A);
    matrix_invert_free(A, body->free);
    matrix_apply_transposed(body->pose.J, change, projected);
    for (int i = 0; i < MOTIONS; i++) {
        double gain = array_dot(MOTIONS, A[i], projected);
        body->state->rates[i] += gain;
        body->state->accelerations[i] += body->inertia_rate * gain;
    }
}
