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

enum { GROUP = 128 };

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
    sea->current = input_real(node, "current_speed");
    sea->wind = input_real(node, "wind_speed");
    sea->ramp_time = input_real(node, "ramp_time");
    sea->t_start = input_real(root, "time/tstart");
    sea->rho[0] = input_real(fluids, input_has(fluids, "rho0") ? "rho0" : "rho");
    sea->rho[1] = input_has(fluids, "rho1") ? input_real(fluids, "rho1") : sea->rho[0];
    return sea;
}

static double flat(const Sea *sea, double t, double x) {
    (void)sea, (void)t, (void)x;
    return 0;
}

Sea sea_becalmed(const Sea *sea) {
    return (Sea){.depth = sea->depth,
                 .still = sea->still,
                 .ramp_time = sea->ramp_time,
                 .t_start = sea->t_start,
                 .shortest = INFINITY,
                 .elevation = flat};
}

double sea_ramp(const Sea *sea, double t) {
    return sea->ramp_time > 0 ? fmin(fmax((t - sea->t_start) / sea->ramp_time, 0), 1) : 1;
}

static double scalar_at(const Sea *sea, Part part, double t, double x, double z) {
    double eta = sea->elevation(sea, t, x);
    if (part == ELEVATION)
        return sea->still + eta;
    if (part == COLOUR || part == DENSITY)
        return part == COLOUR ? z <= eta : sea->rho[z > eta];
    if (z > eta)
        return 0;
    return sea->rho[0] * ((part != DYNAMIC ? -sea->g * z : 0) +
                          (part != STATIC ? sea->pressure(sea, t, x, z) : 0));
}

/* Points `first` .. `first` + n - 1 of `count`. */
static void evaluate_group(const Known *known, double t, int count, int first, int n,
                           const double *points, double *values) {
    const Sea *sea = known->data;
    int dim = known->fem->dim;
    double x[GROUP], z[GROUP], spare[GROUP];
    for (int i = 0; i < n; i++) {
        x[i] = points[(first + i) * dim];
        z[i] = points[(first + i) * dim + dim - 1] - sea->still;
    }
    values += first;
    if (known->part == U_HORIZONTAL)
        sea->velocity(sea, t, n, x, z, values, spare);
    else if (known->part == U_VERTICAL)
        sea->velocity(sea, t, n, x, z, spare, values);
    else if (known->part == VELOCITY)
        sea->velocity(sea, t, n, x, z, values, &values[(dim - 1) * count]);
    else
        for (int i = 0; i < n; i++)
            values[i] = scalar_at(sea, (Part)known->part, t, x[i], z[i]);
    for (int i = 0; known->components == 3 && i < n; i++)
        values[count + i] = 0;
}

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    for (int first = 0; first < count; first += GROUP)
        evaluate_group(known, clock->t, count, first, PetscMin(GROUP, count - first), x, values);
}

static double mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Sea *sea = known->data;
    double c = sea_wet_share(sea, clock->t, corners, known->fem->dim, x);
    return known->part == COLOUR ? c : c * sea->rho[0] + (1 - c) * sea->rho[1];
}

const Sea *sea_of(const Known *known) {
    return known->evaluate == evaluate ? known->data : NULL;
}

void sea_publish(Fields *fields, const Fem *fem, const Node *node, Sea *sea) {
    static const char *const names[] = {"elevation", "c",    "rho",   "uhoriz", "uvert",
                                        "u",         "pdyn", "pstat", "ptot"};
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
