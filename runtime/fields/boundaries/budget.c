#include "fields/boundaries/budget.h"

#include <math.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fields/piece.h"
#include "fields/waves/sea.h"
#include "mesh/geometry.h"

/* At the last call's TIME: the VOLUME that the tank should hold, its rate of change, and the
 * integral of the surplus over time. */
enum { VOLUME, INFLOW, BACKLOG, TIME, STATE };
enum { RULE_DEGREE = 4, LEAST_STEPS = 16 };

struct Budget {
    const Fem *fem;
    const Region *const *governing;
    const bool *closed;
    double *state;
    double period; /* the longest of the waves' */
};

/* The sea whose velocity a facet has, unless the waves run along it. */
static const Sea *sea_at(const Budget *b, Local f) {
    const Condition *along = &b->governing[f]->u[0];
    if (!b->closed[f] || !along->fixed || !along->value)
        return NULL;
    const Known *u = known_whole(along->value);
    const Sea *sea = sea_of(u) ? sea_of(u) : outflow_sea_of(u);
    const double *n = &b->fem->mesh->normal[f * b->fem->dim];
    return sea && fabs(sea_along(sea, b->fem->dim, n)) >= 1e-9 ? sea : NULL;
}

static bool forces_colour(const Node *root) {
    const Node *zones = input_at(root, "forcing_zones");
    for (int i = 0; i < input_count(zones); i++)
        if (input_is(input_item(zones, i), "type", "ScalarForcing"))
            return true;
    return false;
}

Budget *budget_create(Fem *fem, Fields *fields, const Region *const *governing,
                      const bool *closed) {
    const Node *root = fields_root(fields);
    if (input_is(root, "multiphase_solver/type", "SinglePhase") || forces_colour(root))
        return NULL;
    Budget *b = fields_allocate(fields, sizeof *b);
    *b = (Budget){fem, governing, .closed = closed};
    for (Local f = 0; f < fem->mesh->boundary_facets; f++)
        b->period = fmax(b->period, sea_at(b, f) ? sea_at(b, f)->period : 0);
    b->period = world_max(b->period);
    if (b->period == 0)
        return NULL;
    Constant *state = fem_constant(fem, "water_budget", STATE);
    state->persistent = true;
    b->state = state->values;
    return b;
}

/* The mean of u . n over a piece of facet f. */
static double mean_flux(const Budget *b, Local f, const Piece *piece, const Clock *clock) {
    const TfQuadrature *rule = &b->fem->elements->facet_rules[RULE_DEGREE];
    int dim = piece->dim;
    double x[rule->count * dim], u[rule->count], sum = 0;
    piece_points(piece, rule->count, rule->points, x);
    for (int i = 0; i < dim; i++) {
        const Condition *condition = &b->governing[f]->u[i];
        double n = b->fem->mesh->normal[f * dim + i];
        if (!condition->fixed || !condition->value || fabs(n) < 1e-9)
            continue;
        condition->value->evaluate(condition->value, clock, rule->count, x, u);
        sum += n * array_dot((size_t)rule->count, rule->weights, u);
    }
    return sum;
}

/* The same with u = 0 in the air. An edge that crosses the surface is split, until none does. */
static double mean_wet_flux(const Budget *b, Local f, const Piece *piece, const double *depth,
                            const Clock *clock) {
    int deep = 0, high = 0;
    for (int v = 1; v < piece->corners; v++) {
        deep = depth[v] > depth[deep] ? v : deep;
        high = depth[v] < depth[high] ? v : high;
    }
    if (depth[deep] <= 0 || depth[high] >= 0)
        return depth[deep] <= 0 ? 0 : mean_flux(b, f, piece, clock);
    double s = depth[deep] / (depth[deep] - depth[high]), lower[4] = {0}, upper[4] = {0};
    for (int v = 0; v < piece->corners; v++) {
        lower[v] = v == high ? 0 : depth[v];
        upper[v] = v == deep ? 0 : depth[v];
    }
    Piece halves[2];
    piece_split(piece, deep, high, s, halves);
    return s * mean_wet_flux(b, f, &halves[0], lower, clock) +
           (1 - s) * mean_wet_flux(b, f, &halves[1], upper, clock);
}

/* The length of the still waterline in the facet x, as seen along the waves; in 2D, 1 or 0. */
static double waterline(const Mesh *mesh, Local f, const Sea *sea, const double *x) {
    double step = 1e-4 * sea->depth;
    Sea above = sea_becalmed(sea), below = above;
    above.still += step / 2;
    below.still -= step / 2;
    double share = sea_wet_share(&above, 0, mesh->dim, mesh->dim, x) -
                   sea_wet_share(&below, 0, mesh->dim, mesh->dim, x);
    return sea_along(sea, mesh->dim, &mesh->normal[f * mesh->dim]) * mesh->area[f] * share / step;
}

typedef struct {
    double volume;          /* of the water in the tank */
    double inflow, carried; /* what the conditions let in, and the waves' mean part of that */
    double wet, dry, spilt; /* areas: of the waves' boundaries, and of wet open ones */
} Survey;

static void survey_waves(const Budget *b, Local f, const Sea *sea, const Clock *clock, Survey *s) {
    const Mesh *mesh = b->fem->mesh;
    int dim = mesh->dim;
    double x[3 * 3], depth[4] = {0}, ramp = sea_ramp(sea, clock->t);
    mesh_facet_vertices(mesh, f, 0, x);
    Piece piece = piece_from(dim, dim, x);
    for (int v = 0; v < dim; v++)
        depth[v] = sea_level(sea, clock->t, dim, piece.x[v]) - piece.x[v][dim - 1];
    s->inflow -= mesh->area[f] * mean_wet_flux(b, f, &piece, depth, clock);
    s->carried -= ramp * ramp * sea->transport * waterline(mesh, f, sea, x);
}

static Survey survey(const Budget *b, const Clock *clock, const double *c, const Function *flux) {
    const Mesh *mesh = b->fem->mesh;
    const double *means = fem_element(b->fem, flux->space)->means;
    const double *given = fem_find_function(b->fem, "c_D")->values;
    const double *sealed = fem_find_function(b->fem, "walls/sealed")->values;
    Survey s = {.volume = array_dot((size_t)mesh->owned_cells, c, mesh->volume)};
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        double wet = c[mesh->facet_cell[2 * (size_t)f]];
        const Sea *sea = sea_at(b, f);
        if (sea) {
            survey_waves(b, f, sea, clock, &s);
            s.wet += mesh->area[f] * wet;
            s.dry += mesh->area[f] * (1 - wet);
        } else if (!sealed[f]) {
            double out = mesh->area[f] * array_dot((size_t)flux->size, means, function_at(flux, f));
            s.inflow -= out * (out < 0 && b->governing[f]->c ? given[f] : wet);
            s.spilt += !b->closed[f] && wet > 1e-3 ? mesh->area[f] : 0;
        }
    }
    return (Survey){world_sum(s.volume), world_sum(s.inflow), world_sum(s.carried),
                    world_sum(s.wet),    world_sum(s.dry),    world_sum(s.spilt)};
}

void budget_keep(Budget *b, const Clock *clock, Function *flux) {
    const Mesh *mesh = b->fem->mesh;
    const double *c = fem_find_function(b->fem, "c")->values;
    Survey s = survey(b, clock, c, flux);
    /* Nothing says what an open boundary should let out, so the budget then starts anew. */
    bool helpless = s.spilt > 0 || fmin(s.wet, s.dry) < 0.01 * (s.wet + s.dry);
    if (clock->it == 0 || helpless) {
        b->state[VOLUME] = s.volume;
        b->state[BACKLOG] = 0;
        b->state[TIME] = clock->t;
    }
    double surplus = s.volume - b->state[VOLUME], inflow = s.inflow - s.carried;
    b->state[VOLUME] += (clock->t - b->state[TIME]) * (b->state[INFLOW] + inflow) / 2;
    b->state[BACKLOG] += (clock->t - b->state[TIME]) * surplus;
    b->state[INFLOW] = inflow;
    b->state[TIME] = clock->t;

    /* The surplus then dies away as a critically damped spring does, whatever its steady source. */
    double rate = 1 / fmax(b->period, LEAST_STEPS * clock->dt);
    double release = s.carried + rate * (2 * surplus + rate * b->state[BACKLOG]);
    for (Local f = 0; f < mesh->boundary_facets && !helpless; f++) {
        double wet = c[mesh->facet_cell[2 * (size_t)f]];
        for (int j = 0; sea_at(b, f) && j < flux->size; j++)
            function_at(flux, f)[j] += release * (wet / s.wet - (1 - wet) / s.dry);
    }
}
