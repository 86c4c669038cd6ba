#include "fields/waves/absorber.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/initial.h"
#include "fields/waves/sea.h"
#include "fields/waves/steady.h"
#include "mesh/geometry.h"

enum { STILL_LEVEL, DEPTH, WAVE_NUMBER, NARROWNESS, PARTS };

static const double SLACK = 0.01; /* of the depth: what may be put down to the input's rounding */

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    const Sea *sea = known->data;
    int dim = known->fem->dim;
    for (int i = 0; i < count; i++) {
        double at[3], u[3];
        sea_locate(sea, dim, x + i * dim, at);
        Water water = sea->water(sea, clock->t, at);
        sea_turn_back(sea, dim, water.u, u);
        for (int c = 0; c <= dim; c++)
            values[c * count + i] = c < dim ? u[c] : water.head;
    }
}

const Known *absorber_incident(Fields *fields, const Node *u) {
    if (!input_has(u, "field"))
        return NULL;
    const Sea *sea = sea_named(fields, input_string(u, "field"));
    if (!sea)
        fail(EXIT_BAD_INPUT, input_where(u, "field"),
             "there is no field '%s' of waves, such as RaschiiWaves or JONSWAP, under `fields`",
             input_string(u, "field"));
    Known known = {fields_fem(fields)->dim + 1, sea->reach > 0, .evaluate = evaluate,
                   .data = (void *)sea};
    return fields_keep(fields, known, input_where(u, "field"));
}

typedef struct {
    double low, high, wet; /* its least and greatest level, and the area that starts under water */
} Wall;

static Wall survey(Fields *fields, const Region *region) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    const Known *colour = initial_known(fields, "cp");
    Clock start = fields_start(fields);
    Wall wall = {INFINITY, -INFINITY, 0};
    for (Local i = 0; i < region->count; i++) {
        double x[3 * 3];
        mesh_facet_vertices(mesh, region->facets[i], 0, x);
        for (int v = 1; v <= mesh->dim; v++) {
            wall.low = fmin(wall.low, x[v * mesh->dim - 1]);
            wall.high = fmax(wall.high, x[v * mesh->dim - 1]);
        }
        wall.wet +=
            colour ? mesh->area[region->facets[i]] * known_mean(colour, &start, mesh->dim, x) : 0;
    }
    return (Wall){world_min(wall.low), world_max(wall.high), world_sum(wall.wet)};
}

/* The level below which the region has the wall's wet area, by bisection. */
static double starting_level(const Mesh *mesh, const Region *region, Wall wall) {
    Sea flat = sea_becalmed(&(Sea){.heading = {1, 0}});
    for (int halvings = 0; halvings < 50; halvings++) {
        double wet = 0, x[3 * 3];
        flat.still = (wall.low + wall.high) / 2;
        for (Local i = 0; i < region->count; i++) {
            mesh_facet_vertices(mesh, region->facets[i], 0, x);
            wet += mesh->area[region->facets[i]] * sea_wet_share(&flat, 0, mesh->dim, mesh->dim, x);
        }
        *(world_sum(wet) < wall.wet ? &wall.low : &wall.high) = flat.still;
    }
    return flat.still;
}

static void check_fit(const Region *region, const Sea *sea, Wall wall, double level) {
    Where where = input_where(region->node, "u/field");
    if (!sea->off_floor && fabs(wall.low - (sea->still - sea->depth)) > SLACK * sea->depth)
        log_warning(where,
                    "region '%s' has a wave of depth %g, but reaches %g below its still level",
                    region->name, sea->depth, sea->still - wall.low);
    else if (fabs(level - sea->still) > sea->reach + SLACK * sea->depth)
        log_warning(where,
                    "at region '%s' the water starts at %g, but its wave's still level is %g, so "
                    "the tank will fill or drain; check initial_conditions/cp and the wave's depth",
                    region->name, level, sea->still);
}

static void check_fluids(const Fields *fields, const Region *region) {
    const Node *root = fields_root(fields), *fluids = input_at(root, "physical_properties");
    const double *g = fem_find_constant(fields_fem(fields), "g")->values;
    if (input_is(root, "multiphase_solver/type", "SinglePhase") ||
        input_real(fluids, "rho0") <= input_real(fluids, "rho1") ||
        !(g[fields_fem(fields)->dim - 1] < 0))
        fail(EXIT_BAD_INPUT, input_where(region->node, "u/type"),
             "a WaveBoundary needs two fluids, of which fluid 0 is the heavier, and gravity down "
             "the last axis");
}

static Function *incident_wave(Fem *fem) {
    return fem_boundary_function(fem, "waves/incident",
                                 fem_facet_space(fem, fem->degree, fem->dim + 1));
}

/* One that only absorbs is tuned to the case's waves, and shares their still level and current
 * unless it starts with other water, as in the lee of a dike. */
void absorber_set_up(Fem *fem, Fields *fields, const Region *region) {
    check_fluids(fields, region);
    const Sea *sea = region->incident ? region->incident->data : sea_of_tank(fields);
    Wall wall = survey(fields, region);
    double level = starting_level(fem->mesh, region, wall), still[PARTS] = {level};
    double g = -fem_find_constant(fem, "g")->values[fem->dim - 1];
    if (region->incident)
        check_fit(region, sea, wall, level);
    bool shares =
        sea && (region->incident || fabs(level - sea->still) <= sea->reach + SLACK * sea->depth);
    still[STILL_LEVEL] = shares ? sea->still : level;
    still[DEPTH] = fmax(still[STILL_LEVEL] - wall.low,
                        1e-6 * (fem->mesh->high[fem->dim - 1] - fem->mesh->low[fem->dim - 1]));
    double period = input_has(region->node, "u/period") ? input_real(region->node, "u/period")
                    : sea                               ? sea->period
                                                        : 0;
    still[WAVE_NUMBER] = period > 0 ? linear_wave_number(g, still[DEPTH], 2 * M_PI / period, 0) : 0;
    still[NARROWNESS] = sea ? sea->narrowness : period > 0 ? 0.5 : 0;
    Function *water = fem_boundary_function(fem, "waves/still", fem_facet_space(fem, 0, PARTS));
    Function *incident = incident_wave(fem);
    Function *absorbs = fem_boundary_function(fem, "waves/absorbs", fem_facet_space(fem, 0, 1));
    double U = shares ? sea->current : 0, u[4] = {0};
    if (shares)
        sea_turn_back(sea, fem->dim, (double[]){U, 0, 0}, u);
    u[fem->dim] = U * U / 2;
    for (Local i = 0; i < region->count; i++) {
        for (int j = 0; j < water->size; j++)
            function_at(water, region->facets[i])[j] = still[j];
        for (int j = 0; j < incident->size; j++)
            function_at(incident, region->facets[i])[j] = u[j / incident->space.nodes];
        absorbs->values[region->facets[i]] = 1;
        *function_at(fem_find_function(fem, "feeding_inlet"), region->facets[i]) = 1;
    }
}

void absorber_update(Fem *fem, const Region *region, const Clock *clock) {
    known_interpolate(region->incident, clock, incident_wave(fem), 0, region->facets,
                      region->count);
}
