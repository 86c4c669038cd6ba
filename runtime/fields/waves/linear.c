#include "fields/waves/linear.h"

#include <math.h>

#include "base/log.h"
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
    Components all;
    int columns;
    Layer layer[2]; /* water, air */
    double x0, dx, scale;
    Column **column; /* each is made when it is first needed */
    double *terms;   /* [2][component] */
} Table;

static Layer make_layer(const Table *table, double depth) {
    Layer layer = {depth, 2 + (int)(log1p(depth / table->scale) / GRADING), NULL, NULL};
    layer.s = fields_allocate(table->fields, (size_t)layer.levels * sizeof(double));
    double *profile = layer.profile = fields_allocate(
        table->fields, (size_t)(2 * layer.levels * table->all.count) * sizeof(double));
    for (int level = 0; level < layer.levels; level++) {
        double s = layer.s[level] = fmin(table->scale * expm1(GRADING * level), depth);
        for (int sign = -1; sign <= 1; sign += 2)
            for (int i = 0; i < table->all.count; i++) {
                double k = table->all.items[i].k;
                *profile++ = (sign < 0 ? 1 : -k) *
                             (exp(-k * s) + sign * exp(-k * (2 * depth - s))) /
                             -expm1(-2 * k * depth);
            }
    }
    return layer;
}

static void fill_column(const Sea *sea, double t, double x, Column *column) {
    const Table *table = sea->model;
    size_t n = (size_t)table->all.count;
    *column = (Column){t, {0}, {column->psi[0], column->psi[1]}};
    for (size_t i = 0; i < n; i++) {
        Component c = table->all.items[i];
        double theta = component_angle(&c, t, x, 0);
        double a = component_ramp(&c, sea_ramp(sea, t)) * c.amplitude;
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

static double elevation(const Sea *sea, double t, double x, double y) {
    const Table *table = sea->model;
    return sea->short_crested ? components_elevation(&table->all, sea_ramp(sea, t), t, x, y)
                              : place_at(sea, t, x).eta[0];
}

/* A current U carries U eta of the flux that the waves need, so that part is taken out of their
 * stream function: psi = psi_waves + U (z - eta (1 - s / depth)). */
static void velocity(const Sea *sea, double t, int count, const Group *at, Group *velocities) {
    const Table *table = sea->model;
    const double *x = at->x, *z = at->z;
    double *u = velocities->x, *w = velocities->z;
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

static void short_crested_velocity(const Sea *sea, double t, int count, const Group *at, Group *u) {
    for (int i = 0; i < count; i++) {
        double own[3];
        components_velocity(&((const Table *)sea->model)->all, sea, t,
                            (double[]){at->x[i], at->y[i], at->z[i]}, own);
        u->x[i] = own[0], u->y[i] = own[1], u->z[i] = own[2];
    }
}

static Water water(const Sea *sea, double t, const double *at) {
    return components_water(&((const Table *)sea->model)->all, sea, t, at);
}

static double pressure(const Sea *sea, double t, const double *at) {
    return components_pressure(&((const Table *)sea->model)->all, sea, t, at);
}

static void survey(Sea *sea, const Components *all) {
    double highest = 0;
    for (const Component *c = all->items; c < all->items + all->count; c++) {
        if (fabs(c->amplitude) > highest && !c->bound) {
            highest = fabs(c->amplitude);
            sea->period = 2 * M_PI / fabs(c->omega);
        }
        sea->reach += fabs(c->amplitude);
        sea->shortest = fmin(sea->shortest, 2 * M_PI / c->k);
        sea->short_crested |= c->way[1] != 0;
    }
}

static void lay_out(Table *table, const Sea *sea, double length, int resolution) {
    enum { MOST_COLUMNS = 1 << 22 };
    table->scale = sea->shortest / (2 * M_PI);
    table->columns = 1 + (int)fmin(ceil(resolution * length / sea->shortest), MOST_COLUMNS);
    table->dx = length / (table->columns - 1);
    table->column = fields_allocate(table->fields, (size_t)table->columns * sizeof(Column *));
    table->terms = fields_allocate(table->fields, 2 * (size_t)table->all.count * sizeof(double));
    table->layer[0] = make_layer(table, sea->depth);
    table->layer[1] = make_layer(table, fmax(sea->above, 1e-6 * sea->depth));
}

static Components to_its_order(Fields *fields, const Node *node, const Sea *sea, Components free) {
    if (input_int(node, "order") == 1)
        return free;
    double kept;
    Components all = components_with_bound(fields, node, sea, free, &kept);
    log_info("Waves '%s': %d free and %d bound components", input_string(node, "name"), free.count,
             all.count - free.count);
    if (kept < 0.8)
        log_warning(input_where(node, "order"),
                    "the bound waves that are kept have only %.0f%% of the variance of all; use "
                    "fewer components, or a shorter record",
                    100 * kept);
    return all;
}

void linear_sea_publish(Fields *fields, const Node *node, Sea *sea, Components free,
                        int resolution) {
    Table *table = sea->model = fields_allocate(fields, sizeof *table);
    double end;
    *table = (Table){.fields = fields, .all = to_its_order(fields, node, sea, free)};
    sea_extent(sea, fields_fem(fields)->mesh, &table->x0, &end);
    sea->shortest = end - table->x0;
    survey(sea, &table->all);
    if (!sea->short_crested)
        lay_out(table, sea, end - table->x0, resolution);
    sea->narrowness = free.count == 1 ? 0.5 : 0;
    sea->elevation = elevation;
    sea->velocity = sea->short_crested ? short_crested_velocity : velocity;
    sea->discharge = sea->short_crested ? NULL : discharge;
    sea->water = water;
    sea->pressure = pressure;
    sea_publish(fields, fields_fem(fields), node, sea);
}
