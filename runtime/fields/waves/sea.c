#include "fields/waves/sea.h"

#include <math.h>

#include "base/memory.h"
#include "fields/waves/tank.h"

typedef enum {
    ELEVATION,
    COLOUR,
    DENSITY,
    U_HORIZONTAL,
    U_VERTICAL,
    VELOCITY,
    DYNAMIC,
    STATIC,
    TOTAL
} Part;

static void read_heading(Sea *sea, int dim, const Node *node) {
    double degrees = input_real(node, "direction");
    if (dim == 2 && fmod(degrees, 180) != 0)
        fail(EXIT_BAD_INPUT, input_where(node, "direction"),
             "in 2D a wave's direction is 0 or 180, not %g", degrees);
    sea->heading[0] = cos(degrees * M_PI / 180);
    sea->heading[1] = sin(degrees * M_PI / 180);
    for (int i = 0; i < 2 && fmod(degrees, 90) == 0; i++)
        sea->heading[i] = round(sea->heading[i]);
}

Sea *sea_read(Fields *fields, const Fem *fem, const Node *node) {
    const Node *root = fields_root(fields), *fluids = input_at(root, "physical_properties");
    Sea *sea = fields_allocate(fields, sizeof *sea);
    double g[3];
    input_reals(fluids, "g", g, 3);
    sea->g = -g[fem->dim - 1];
    if (sea->g <= 0)
        fail(EXIT_BAD_INPUT, input_where(fluids, "g"),
             "waves need gravity: the last component of g must be negative");
    sea->depth = input_real(node, "depth");
    sea->still = input_has(node, "still_water_position")
                     ? input_real(node, "still_water_position")
                     : fem->mesh->low[fem->dim - 1] + sea->depth;
    sea->above = input_has(node, "depth_above") ? input_real(node, "depth_above")
                                                : fem->mesh->high[fem->dim - 1] - sea->still;
    read_heading(sea, fem->dim, node);
    sea->first = -INFINITY, sea->last = INFINITY;
    sea->current = input_real(node, "current_speed");
    sea->wind = input_real(node, "wind_speed");
    sea->ramp_time = input_real(node, "ramp_time");
    sea->t_start = input_real(root, "time/tstart");
    bool two = input_is_tank(root);
    sea->rho[0] = input_real(fluids, two || input_has(fluids, "rho0") ? "rho0" : "rho");
    sea->rho[1] = two || input_has(fluids, "rho1") ? input_real(fluids, "rho1") : sea->rho[0];
    return sea;
}

static double flat(const Sea *sea, double t, double x, double y) {
    (void)sea, (void)t, (void)x, (void)y;
    return 0;
}

Sea sea_becalmed(const Sea *sea) {
    return (Sea){.depth = sea->depth,
                 .still = sea->still,
                 .heading = {sea->heading[0], sea->heading[1]},
                 .first = sea->first,
                 .last = sea->last,
                 .ramp_time = sea->ramp_time,
                 .t_start = sea->t_start,
                 .shortest = INFINITY,
                 .elevation = flat};
}

double sea_ramp(const Sea *sea, double t) {
    if (t < sea->first || t > sea->last)
        return 0;
    return sea->ramp_time > 0 ? fmin(fmax((t - sea->t_start) / sea->ramp_time, 0), 1) : 1;
}

double sea_along(const Sea *sea, int dim, const double *vector) {
    return sea->heading[0] * vector[0] + (dim == 3 ? sea->heading[1] * vector[1] : 0);
}

void sea_locate(const Sea *sea, int dim, const double *x, double *at) {
    at[0] = sea_along(sea, dim, x);
    at[1] = dim == 3 ? sea->heading[0] * x[1] - sea->heading[1] * x[0] : 0;
    at[2] = x[dim - 1] - sea->still;
}

void sea_turn_back(const Sea *sea, int dim, const double *own, double *vector) {
    vector[0] = sea->heading[0] * own[0] - sea->heading[1] * own[1];
    vector[1] = sea->heading[1] * own[0] + sea->heading[0] * own[1];
    vector[dim - 1] = own[2];
}

void sea_extent(const Sea *sea, const Mesh *mesh, double *low, double *high) {
    *low = *high = 0;
    for (int i = 0; i < mesh->dim - 1; i++) {
        *low += fmin(sea->heading[i] * mesh->low[i], sea->heading[i] * mesh->high[i]);
        *high += fmax(sea->heading[i] * mesh->low[i], sea->heading[i] * mesh->high[i]);
    }
}

double sea_level(const Sea *sea, double t, int dim, const double *x) {
    double at[3];
    sea_locate(sea, dim, x, at);
    return sea->still + sea->elevation(sea, t, at[0], at[1]);
}

static double scalar_at(const Sea *sea, Part part, double t, const double *at) {
    double eta = sea->elevation(sea, t, at[0], at[1]), z = at[2];
    if (part == ELEVATION)
        return sea->still + eta;
    if (part == COLOUR || part == DENSITY)
        return part == COLOUR ? z <= eta : sea->rho[z > eta];
    if (z > eta)
        return 0;
    return sea->rho[0] *
           ((part != DYNAMIC ? -sea->g * z : 0) + (part != STATIC ? sea->pressure(sea, t, at) : 0));
}

/* The components of the result are `stride` apart. */
static void evaluate_velocity(const Known *known, double t, int count, const double *x, int stride,
                              double *values) {
    const Sea *sea = known->data;
    int dim = known->fem->dim, first = known->part == U_VERTICAL ? dim - 1 : 0;
    Group at, u;
    double own[3], turned[3] = {0};
    for (int i = 0; i < count; i++) {
        sea_locate(sea, dim, x + i * dim, own);
        at.x[i] = own[0], at.y[i] = own[1], at.z[i] = own[2], u.y[i] = 0;
    }
    sea->velocity(sea, t, count, &at, &u);
    for (int i = 0; i < count; i++) {
        sea_turn_back(sea, dim, (double[]){u.x[i], u.y[i], u.z[i]}, turned);
        for (int c = 0; c < known->components; c++)
            values[c * stride + i] = turned[first + c];
    }
}

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    int dim = known->fem->dim;
    bool is_velocity = known->part >= U_HORIZONTAL && known->part <= VELOCITY;
    for (int i = 0; i < count && is_velocity; i += SEA_GROUP)
        evaluate_velocity(known, clock->t, PetscMin(SEA_GROUP, count - i), x + i * dim, count,
                          values + i);
    for (int i = 0; i < count && !is_velocity; i++) {
        double at[3];
        sea_locate(known->data, dim, x + i * dim, at);
        values[i] = scalar_at(known->data, (Part)known->part, clock->t, at);
    }
}

static double mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Sea *sea = known->data;
    double c = sea_wet_share(sea, clock->t, corners, known->fem->dim, x);
    return known->part == COLOUR ? c : c * sea->rho[0] + (1 - c) * sea->rho[1];
}

const Sea *sea_of(const Known *known) {
    return known->evaluate == evaluate ? known->data : NULL;
}

const Sea *sea_named(const Fields *fields, const char *name) {
    const char *function;
    const Known *known = fields_function_of(fields, name, 0, &function);
    return known ? sea_of(known) : NULL;
}

const char *sea_leading_field(const Fields *fields) {
    const Node *root = fields_root(fields), *regions = input_at(root, "boundary_conditions");
    for (int r = 0; r < input_count(regions); r++) {
        const char *name = input_string(input_item(regions, r), "u/field");
        if (sea_named(fields, name))
            return name;
    }
    for (int i = 0; input_is_tank(root) && i < input_count(input_at(root, "fields")); i++) {
        const char *name = input_string(input_item(input_at(root, "fields"), i), "name");
        if (sea_named(fields, name))
            return name;
    }
    return NULL;
}

const Sea *sea_of_tank(const Fields *fields) {
    const char *name = sea_leading_field(fields);
    return name ? sea_named(fields, name) : NULL;
}

void sea_publish(Fields *fields, const Fem *fem, const Node *node, Sea *sea) {
    static const char *const names[] = {"elevation", "c",    "rho",   "uhoriz", "uvert",
                                        "u",         "pdyn", "pstat", "ptot"};
    if (input_is_tank(fields_root(fields)) && !input_has(node, "ramp_time") &&
        !input_is(node, "type", "SolitaryWave"))
        sea->ramp_time = 2 * sea->period;
    tank_check_sea(fields, node, sea);
    for (int part = 0; part < (sea->pressure ? COUNT(names) : DYNAMIC); part++) {
        Known known = {part == VELOCITY ? fem->dim : 1,
                       sea->reach > 0,
                       .evaluate = evaluate,
                       .mean = part == COLOUR || part == DENSITY ? mean : NULL,
                       .is_colour = part == COLOUR,
                       .data = sea,
                       .part = part};
        fields_add(fields, node, names[part], known);
    }
}
