/* SolitaryWave: one crest of a Fenton wave that is so long that its troughs are still water. The
 * air that the crest displaces goes back over it, evenly at all heights. */
#include <math.h>

#include "base/log.h"
#include "fields/types.h"
#include "fields/waves/sea.h"
#include "fields/waves/steady.h"

/* In sech^2(x / width): at half this many widths the height is down to 1e-4. */
static const double WIDTHS = 10.6;
static const double HIGHEST = 0.7; /* over the depth; the series fails before the limit of 0.83 */

typedef struct {
    SteadyWave wave;
    double raised, drift; /* the series' mean level and its current, in the sea's frame */
    double start;         /* of the crest */
} Solitary;

static double celerity(const Sea *sea) {
    const Solitary *s = sea->model;
    return s->wave.c + s->drift + sea->current;
}

static double phase(const Sea *sea, double t, double x) {
    const Solitary *s = sea->model;
    double theta = s->wave.k * (x - s->start - celerity(sea) * (t - sea->t_start));
    return PetscClipInterval(theta, -M_PI, M_PI);
}

static double elevation(const Sea *sea, double t, double x, double y) {
    const Solitary *s = sea->model;
    double theta = phase(sea, t, x);
    (void)y;
    return fabs(theta) < M_PI ? sea_ramp(sea, t) * (steady_elevation(&s->wave, theta) + s->raised)
                              : 0;
}

static Water water(const Sea *sea, double t, const double *at) {
    const Solitary *s = sea->model;
    double theta = phase(sea, t, at[0]), U = sea->current, u[2];
    double ramp = fabs(theta) < M_PI ? sea_ramp(sea, t) : 0;
    steady_flow(&s->wave, theta, fmin(at[2], s->wave.height) - s->raised, u);
    double along = ramp * (u[0] + s->drift);
    return (Water){{U + along, 0, ramp * u[1]}, celerity(sea) * along + U * U / 2};
}

static void velocity(const Sea *sea, double t, int count, const Group *at, Group *u) {
    double h = 1e-4 * sea->depth, speed = celerity(sea) - sea->wind;
    for (int i = 0; i < count; i++) {
        double x = at->x[i], z = at->z[i], eta = elevation(sea, t, x, 0), gap = sea->above - eta;
        if (z <= eta) {
            Water below = water(sea, t, (double[]){x, 0, z});
            u->x[i] = below.u[0], u->z[i] = below.u[2];
            continue;
        }
        double slope = (elevation(sea, t, x + h, 0) - elevation(sea, t, x - h, 0)) / (2 * h);
        u->x[i] = sea->wind - speed * eta / gap;
        u->z[i] = -speed * slope * sea->above * fmax(sea->above - z, 0) / (gap * gap);
    }
}

static double discharge(const Sea *sea, double t, double x) {
    return celerity(sea) * elevation(sea, t, x, 0) + sea->current * sea->depth;
}

/* The series' own depth is the mean one, which is found by iteration. */
static void solve(const Sea *sea, const Node *node, double height, double width) {
    Solitary *s = sea->model;
    double u[2];
    s->raised = 2 * height / WIDTHS;
    for (int i = 0; i < 8; i++) {
        s->wave = (SteadyWave){sea->g, sea->depth + s->raised, height, WIDTHS * width,
                               .order = height < 0.4 * sea->depth ? 24 : 36};
        if (!fenton_solve(&s->wave))
            fail(EXIT_BAD_INPUT, input_where(node, "wave_height"),
                 "no solitary wave of this height is found");
        s->raised = -steady_elevation(&s->wave, M_PI);
    }
    steady_flow(&s->wave, M_PI, -s->raised - sea->depth / 2, u);
    s->drift = -u[0];
}

void make_solitary_wave(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    Solitary *s = sea->model = fields_allocate(fields, sizeof *s);
    double height = input_real(node, "wave_height"), d = sea->depth, low, high;
    double width = d * sqrt(4 * (d + height) / (3 * height));
    if (height > HIGHEST * d || height >= sea->above)
        fail(
            EXIT_BAD_INPUT, input_where(node, "wave_height"),
            "a solitary wave must be lower than %g of the depth, and than the %g m of air above it",
            HIGHEST, sea->above);
    solve(sea, node, height, width);
    sea_extent(sea, fem->mesh, &low, &high);
    s->start = input_has(node, "position") ? input_real(node, "position") : low - 4 * width;
    sea->reach = height;
    sea->period = 2 * M_PI * width / fabs(celerity(sea));
    sea->shortest = 2 * width;
    sea->narrowness = 1;
    sea->solitary = true;
    sea->elevation = elevation;
    sea->velocity = velocity;
    sea->water = water;
    sea->discharge = discharge;
    sea_publish(fields, fem, node, sea);
    log_info(
        "Waves '%s': solitary, height %g m, c = %.7g m/s, with its crest at %.7g m at the start",
        input_string(node, "name"), height, celerity(sea), s->start);
}
