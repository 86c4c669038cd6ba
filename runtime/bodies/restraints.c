#include "bodies/restraints.h"

#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/world.h"
#include "fem/array.h"
#include "input/moordyn.h"

static Vec3 point_at(const Node *node, const char *key, Vec3 otherwise) {
    double x[3];
    return input_reals(node, key, x, 3) ? vec_load(3, x) : otherwise;
}

static Restraint read_spring(int dim, const Node *node, const Rigid *rigid) {
    Restraint r = {.kind = input_has(node, "motion") ? ON_MOTION : SPRING,
                   .stiffness = input_real(node, "stiffness"),
                   .damping = input_real(node, "damping")};
    if (input_has(node, "motion") == input_has(node, "anchor"))
        fail(EXIT_BAD_INPUT, input_where(node, ""), "a spring has either a motion or an anchor");
    if (r.kind == ON_MOTION) {
        r.motion = motion_part(dim, input_at(node, "motion"), input_string(node, "motion"));
        return r;
    }
    r.anchor = point_at(node, "anchor", r.anchor);
    r.point = point_at(node, "point", rigid->centre);
    r.length = input_has(node, "length") ? input_real(node, "length")
                                         : vec_norm(vec_add(r.point, -1, r.anchor));
    return r;
}

/* In 2D the file's y is across the plane. */
static Vec3 from_file(int dim, const double *x, double level) {
    return dim == 3 ? (Vec3){x[0], x[1], x[2] + level} : (Vec3){x[0], x[2] + level, -x[1]};
}

static Restraint read_line(const Fem *fem, const Mooring *m, const MooringLine *line,
                           double level) {
    double bed = m->depth > 0 ? -m->depth : fem->mesh->low[fem->dim - 1] - level;
    double displaced = m->rho * M_PI / 4 * line->diameter * line->diameter;
    Restraint r = {.kind = LINE,
                   .anchor = from_file(fem->dim, line->anchor, level),
                   .point = from_file(fem->dim, line->fairlead, level),
                   .line = {line->length, line->EA, m->g * (line->mass - displaced),
                            fmax(line->anchor[2] - bed, 0)}};
    if (m->depth > 0 && line->anchor[2] < bed * 1.001)
        log_warning(line->where,
                    "the anchor is below WtrDpth, and the bed is taken to be at its level");
    snprintf(r.name, sizeof r.name, "line%d", line->id);
    return r;
}

/* Files often give their points from the platform's own origin. An outrigger is allowed for. */
static void check_fairlead(const Mesh *mesh, const bool *hull, Vec3 point, Where where) {
    double x[3] = {0}, gap = 0, size = 0;
    vec_store(3, point, x);
    for (int axis = 0; axis < mesh->dim; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            size_t first = (size_t)mesh->facet_cell[2 * (size_t)f] * (size_t)(mesh->dim + 1);
            for (int v = 0; v <= mesh->dim && hull[f]; v++) {
                double at = mesh->x_start[(first + (size_t)v) * (size_t)mesh->dim + (size_t)axis];
                if (v != mesh->facet_local[2 * (size_t)f])
                    low = fmin(low, at), high = fmax(high, at);
            }
        }
        low = world_min(low), high = world_max(high);
        gap = fmax(gap, fmax(low - x[axis], x[axis] - high));
        size = fmax(size, high - low);
    }
    if (gap > size)
        log_warning(
            where,
            "this line ends %.3g m from the hull; the file's x and y are the mesh's, and its "
            "z is 0 on the still surface",
            gap);
}

Restraints restraints_read(Fields *fields, const Node *body, const Rigid *rigid, const bool *hull,
                           double still_level) {
    const Fem *fem = fields_fem(fields);
    const Node *springs = input_at(body, "springs"), *root = fields_root(fields);
    Mooring m = input_has(body, "moorings") ? input_mooring(body, "moorings") : (Mooring){0};
    Restraints all = {input_count(springs) + m.count, .up = {0, fem->dim == 2, fem->dim == 3}};
    all.items = fields_allocate(fields, (size_t)all.count * sizeof(Restraint));
    bool one = input_is(root, "multiphase_solver/type", "SinglePhase");
    m.g = m.g > 0 ? m.g : -fem_find_constant(fem, "g")->values[fem->dim - 1];
    m.rho = m.rho > 0
                ? m.rho
                : input_real(root, one ? "physical_properties/rho" : "physical_properties/rho0");
    for (int i = 0; i < m.count; i++) {
        all.items[i] = read_line(fem, &m, &m.lines[i], still_level);
        check_fairlead(fem->mesh, hull, all.items[i].point, m.lines[i].where);
    }
    for (int i = 0; i < input_count(springs); i++) {
        Restraint *r = &all.items[m.count + i];
        *r = read_spring(fem->dim, input_item(springs, i), rigid);
        snprintf(r->name, sizeof r->name, "spring%d", i + 1);
    }
    return all;
}

/* The force on the body's point, which is `reach` from the anchor and has this velocity. */
static Vec3 pull_of(const Restraint *r, Vec3 up, Vec3 reach, Vec3 velocity, double *tension) {
    if (r->kind == LINE) {
        Vec3 across = vec_add(reach, -vec_dot(reach, up), up);
        Tension t = catenary_tension(r->line, vec_norm(across), vec_dot(reach, up));
        *tension = hypot(t.H, t.V);
        return vec_add(vec_scale(-t.V, up), -t.H / fmax(vec_norm(across), 1e-100), across);
    }
    Vec3 way = vec_scale(1 / fmax(vec_norm(reach), 1e-100), reach);
    *tension = r->stiffness * (vec_norm(reach) - r->length) + r->damping * vec_dot(velocity, way);
    return vec_scale(-*tension, way);
}

void restraints_pull(const Restraints *all, const Rigid *rigid, const double *q,
                     const double *rates, double *forces, double *tensions) {
    const Pose pose = rigid_pose(rigid, q);
    double twist[MOTIONS], load[MOTIONS] = {0}, direct[MOTIONS] = {0}, spare;
    matrix_apply(pose.J, rates, twist);
    for (int i = 0; i < all->count; i++) {
        const Restraint *r = &all->items[i];
        double *tension = tensions ? &tensions[i] : &spare;
        Vec3 x = pose_place(&pose, r->point);
        if (r->kind == ON_MOTION)
            direct[r->motion] -= *tension =
                r->stiffness * q[r->motion] + r->damping * rates[r->motion];
        else
            pose_add_force(&pose, x,
                           pull_of(r, all->up, vec_add(x, -1, r->anchor),
                                   pose_velocity(&pose, twist, x), tension),
                           load);
    }
    matrix_apply_transposed(pose.J, load, forces);
    array_add(MOTIONS, 1, direct, forces);
}

/* Only the stiffness along each restraint can be great. A line's is that for a small pull along its
 * chord. */
void restraints_linearise(const Restraints *all, const Rigid *rigid, const double *q, double of_q,
                          double of_rates, Matrix6 A) {
    const Pose pose = rigid_pose(rigid, q);
    for (const Restraint *r = all->items; r < all->items + all->count; r++) {
        double along[MOTIONS] = {0}, load[MOTIONS] = {0}, stiffness = r->stiffness, tension[2];
        Vec3 x = pose_place(&pose, r->point), reach = vec_add(x, -1, r->anchor);
        double length = fmax(vec_norm(reach), 1e-100);
        pose_add_force(&pose, x, vec_scale(1 / length, reach), load);
        if (r->kind == ON_MOTION)
            along[r->motion] = 1;
        else
            matrix_apply_transposed(pose.J, load, along);
        for (int i = 0; i < 2 && r->kind == LINE; i++)
            pull_of(r, all->up, vec_scale(1 + 1e-4 * i, reach), (Vec3){0}, &tension[i]);
        if (r->kind == LINE)
            stiffness = fabs(tension[1] - tension[0]) / (1e-4 * length);
        for (int i = 0; i < MOTIONS; i++)
            array_add(MOTIONS, (of_q * stiffness + of_rates * r->damping) * along[i], along, A[i]);
    }
}
