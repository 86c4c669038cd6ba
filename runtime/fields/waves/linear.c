#include "fields/waves/linear.h"

#include <math.h>

#include "fem/array.h"

/* Each level is this much farther from the surface, which follows the decay of every component. */
static const double GRADING = 0.125;

/* One fluid, in the stretched distance s from the surface. */
typedef struct {
    double depth;
    int levels;
    double *s; /* [level] */
    double
        *profile; /* [level][2][component]: sinh(k (depth - s)) / sinh(k depth), and d/ds of it */
} Layer;

/* The sums at one x. Each value comes with its derivative in x. */
typedef struct {
    double t; /* when they hold */
    double eta[2];
    double (*psi[2])[2][2]; /* [layer][level][the value, or d/ds] */
} Column;

typedef struct {
    Fields *fields;
    int count, columns;
    const Component *components;
    Layer layer[2]; /* water, air */
    double x0, dx, scale;
    Column **column; /* each is made when it is first needed */
    double *terms;   /* [2][component] */
} Table;

static Layer make_layer(const Table *table, double depth) {
    Layer layer = {depth, 2 + (int)(log1p(depth / table->scale) / GRADING), NULL, NULL};
    layer.s = fields_allocate(table->fields, (size_t)layer.levels * sizeof(double));
    double *profile = layer.profile =
        fields_allocate(table->fields, (size_t)(2 * layer.levels * table->count) * sizeof(double));
    for (int level = 0; level < layer.levels; level++) {
        double s = layer.s[level] = fmin(table->scale * expm1(GRADING * level), depth);
        for (int sign = -1; sign <= 1; sign += 2)
            for (int i = 0; i < table->count; i++) {
                double k = table->components[i].k;
                *profile++ = (sign < 0 ? 1 : -k) *
                             (exp(-k * s) + sign * exp(-k * (2 * depth - s))) /
                             -expm1(-2 * k * depth);
            }
    }
    return layer;
}

static void fill_column(const Sea *sea, double t, double x, Column *column) {
    const Table *table = sea->model;
    size_t n = (size_t)table->count;
    *column = (Column){t, {0}, {column->psi[0], column->psi[1]}};
    for (size_t i = 0; i < n; i++) {
        Component c = table->components[i];
        double theta = c.omega * t - c.k * x + c.phase, a = sea_ramp(sea, t) * c.amplitude;
        double eta = a * sin(theta), slope = -c.k * a * cos(theta);
        column->eta[0] += eta;
        column->eta[1] += slope;
        table->terms[i] = c.omega / c.k * eta;
        table->terms[n + i] = c.omega / c.k * slope;
    }
    for (int l = 0; l < 2; l++) {
        const double *profile = table->layer[l].profile;
        for (int row = 0; row < 2 * table->layer[l].levels; row++, profile += n)
            for (size_t d = 0; d < 2; d++)
                column->psi[l][row / 2][row % 2][d] = array_dot(n, profile, table->terms + d * n);
    }
}

static const Column *column_at(const Sea *sea, double t, int i) {
    const Table *table = sea->model;
    Column *column = table->column[i];
    if (!column) {
        column = table->column[i] = fields_allocate(table->fields, sizeof *column);
        column->t = NAN;
        for (int l = 0; l < 2; l++)
            column->psi[l] = fields_allocate(table->fields, (size_t)table->layer[l].levels *
                                                                sizeof *column->psi[l]);
    }
    if (column->t != t)
        fill_column(sea, t, table->x0 + i * table->dx, column);
    return column;
}

/* The cubic with a value and a slope at both ends of an interval, and its slope, at the share r. */
static void hermite(const double *a, const double *b, double length, double r, double *out) {
    double chord = (b[0] - a[0]) / length;
    double c2 = 3 * chord - 2 * a[1] - b[1], c3 = a[1] + b[1] - 2 * chord;
    out[0] = a[0] + length * r * (a[1] + r * (c2 + r * c3));
    out[1] = a[1] + r * (2 * c2 + 3 * r * c3);
}

typedef struct {
    const Column *left, *right;
    double r, eta[2];
} Place;

static Place place_at(const Sea *sea, double t, double x) {
    const Table *table = sea->model;
    double at = (x - table->x0) / table->dx;
    int i = (int)PetscClipInterval(at, 0, table->columns - 2);
    Place place = {column_at(sea, t, i), column_at(sea, t, i + 1), at - i, {0}};
    hermite(place.left->eta, place.right->eta, table->dx, place.r, place.eta);
    return place;
}

/* psi[0 .. 2] = the value, d/ds and d/dx, of the waves' own stream function in layer l. */
static void stream(const Table *table, const Place *place, int l, double s, double *psi) {
    const Layer *layer = &table->layer[l];
    int level = PetscMin((int)(log1p(s / table->scale) / GRADING), layer->levels - 2);
    double value[2][2], dx[2][2], both[2];
    for (int end = 0; end < 2; end++)
        for (int ds = 0; ds < 2; ds++) {
            hermite(place->left->psi[l][level + end][ds], place->right->psi[l][level + end][ds],
                    table->dx, place->r, both);
            value[end][ds] = both[0];
            dx[end][ds] = both[1];
        }
    double length = fmax(layer->s[level + 1] - layer->s[level], 1e-300),
           r = (s - layer->s[level]) / length;
    hermite(value[0], value[1], length, r, psi);
    hermite(dx[0], dx[1], length, r, both);
    psi[2] = both[0];
}

static double elevation(const Sea *sea, double t, double x) {
    return place_at(sea, t, x).eta[0];
}

/* A current U carries U eta of the flux that the waves need, so that part is taken out of their
 * stream function: psi = psi_waves + U (z - eta (1 - s / depth)). */
static void velocity(const Sea *sea, double t, int count, const double *x, const double *z,
                     double *u, double *w) {
    const Table *table = sea->model;
    for (int i = 0; i < count; i++) {
        Place place = place_at(sea, t, x[i]);
        double eta = place.eta[0], psi[3];
        int air = z[i] > eta;
        double depth = table->layer[air].depth, U = air ? sea->wind : sea->current;
        double thickness = (air ? depth : -depth) - eta, share = (z[i] - eta) / thickness;
        u[i] = U, w[i] = 0;
        if (!(share >= 0 && share <= 1 + 1e-9))
            continue;
        stream(table, &place, air, depth * fmin(share, 1), psi);
        double along = (psi[1] * depth + U * eta) / thickness;
        u[i] += along;
        w[i] = -psi[2] + (along + U) * (1 - share) * place.eta[1];
    }
}

static double discharge(const Sea *sea, double t, double x) {
    Place place = place_at(sea, t, x);
    double psi[3];
    stream(sea->model, &place, 0, 0, psi);
    return psi[0] + sea->current * sea->depth;
}

static double pressure(const Sea *sea, double t, double x, double z) {
    const Table *table = sea->model;
    double eta = elevation(sea, t, x), s = sea->depth * (eta - z) / (sea->depth + eta), sum = 0;
    for (const Component *c = table->components; c < table->components + table->count; c++)
        sum += c->amplitude * sin(c->omega * t - c->k * x + c->phase) *
               (exp(-c->k * s) + exp(-c->k * (2 * sea->depth - s))) /
               (1 + exp(-2 * c->k * sea->depth));
    return sea->g * sea_ramp(sea, t) * sum;
}

void linear_sea_set_up(Fields *fields, const Mesh *mesh, Sea *sea, int count,
                       const Component *components, int resolution) {
    enum { MOST_COLUMNS = 1 << 22 };
    Table *table = sea->model = fields_allocate(fields, sizeof *table);
    double length = mesh->high[0] - mesh->low[0];
    double highest = 0;
    sea->shortest = length;
    for (int i = 0; i < count; i++) {
        if (fabs(components[i].amplitude) > highest) {
            highest = fabs(components[i].amplitude);
            sea->period = 2 * M_PI / fabs(components[i].omega);
        }
        sea->reach += fabs(components[i].amplitude);
        sea->shortest = fmin(sea->shortest, 2 * M_PI / components[i].k);
    }
    *table = (Table){.fields = fields,
                     .count = count,
                     .components = components,
                     .x0 = mesh->low[0],
                     .scale = sea->shortest / (2 * M_PI)};
    table->columns = 1 + (int)fmin(ceil(resolution * length / sea->shortest), MOST_COLUMNS);
    table->dx = length / (table->columns - 1);
    table->column = fields_allocate(fields, (size_t)table->columns * sizeof(Column *));
    table->terms = fields_allocate(fields, 2 * (size_t)count * sizeof(double));
    table->layer[0] = make_layer(table, sea->depth);
    table->layer[1] = make_layer(table, fmax(sea->above, 1e-6 * sea->depth));
    sea->elevation = elevation;
    sea->velocity = velocity;
    sea->discharge = discharge;
    sea->pressure = pressure;
}
