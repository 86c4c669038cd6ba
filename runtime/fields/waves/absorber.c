#include "fields/waves/absorber.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    /* Under --check the forms are bound even if the region is refused, and so is never set up. */
    static const char *const own[] = {"incident", "still", "air_datum"};
    for (int i = 0; i < COUNT(own); i++)
        fail_hush("the case cannot give 'waves/%s'", own[i]);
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

/* Other seas meet their own reflections as they come in, so their level there is not known. */
const Known *absorber_colour(Fields *fields, const Node *u) {
    const char *field = input_string(u, "field"), *name;
    const Known *known;
    for (int i = 0; sea_named(fields, field)->solitary &&
                    (known = fields_function_of(fields, field, i, &name));
         i++)
        if (!strcmp(name, "c"))
            return fields_quick(fields, known);
    return NULL;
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

/* With no other source of waves, a wave that heads out of its only maker leaves the tank calm. */
static void check_heading(Fields *fields, const Region *region, const Sea *sea) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    const Node *root = fields_root(fields), *all = input_at(root, "boundary_conditions");
    int sources = input_count(input_at(root, "forcing_zones"));
    for (int i = 0; i < input_count(all); i++) {
        const Node *condition = input_item(all, i);
        sources +=
            input_is(condition, "u/type", "FieldFunction") ||
            (input_is(condition, "u/type", "WaveBoundary") && input_has(condition, "u/field"));
    }
    double inmost = INFINITY;
    for (Local i = 0; i < region->count; i++)
        inmost =
            fmin(inmost, sea_along(sea, mesh->dim, &mesh->normal[region->facets[i] * mesh->dim]));
    inmost = world_min(inmost);
    if (isfinite(inmost) && inmost > 0.5 && sources == 1 && sea->reach > 0 && sea->ramp_time > 0)
        log_warning(input_where(region->node, "u/field"),
                    "the waves of '%s' head out of the tank at region '%s', so none will come in; "
                    "check their direction",
                    input_string(region->node, "u/field"), region->name);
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

/* The height at which still air has p = 0, by the region's facets that face up; NaN with none. */
static double datum_of_opening(Fields *fields, const Region *region) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    int dim = mesh->dim;
    double weight = -fem_find_constant(fields_fem(fields), "g")->values[dim - 1] *
                    input_real(fields_root(fields), "physical_properties/rho1");
    double area = 0, sum = 0, x[3 * 3];
    Clock start = fields_start(fields);
    for (Local i = 0; i < region->count; i++) {
        Local f = region->facets[i];
        if (mesh->normal[f * dim + dim - 1] < 0.5)
            continue;
        mesh_facet_vertices(mesh, f, 0, x);
        double p = region->p ? known_mean(region->p, &start, dim, x) : 0;
        mesh_facet_midpoint(mesh, f, 0, x);
        area += mesh->area[f];
        sum += mesh->area[f] * (x[dim - 1] + p / weight);
    }
    area = world_sum(area), sum = world_sum(sum);
    return area > 0 ? sum / area : NAN;
}

/* It is the same for all regions: that of an open top, or else the still level. */
static double air_datum(Fields *fields, const Region *region) {
    const Node *list = input_at(fields_root(fields), "boundary_conditions");
    int own = 0;
    while (input_item(list, own) != region->node)
        own++;
    const Region *all = region - own, *first = region;
    for (const Region *other = all; other < all + input_count(list); other++) {
        double datum =
            other->kind == OUTLET && !other->absorbs ? datum_of_opening(fields, other) : NAN;
        if (!isnan(datum))
            return datum;
        first = other->absorbs && other->facets && other < first ? other : first;
    }
    return sea_of_tank(fields)
               ? sea_of_tank(fields)->still
               : starting_level(fields_fem(fields)->mesh, first, survey(fields, first));
}

/* One that only absorbs is tuned to the case's waves, and shares their still level and current
 * unless it starts with other water, as in the lee of a dike. */
void absorber_set_up(Fem *fem, Fields *fields, const Region *region) {
    check_fluids(fields, region);
    const Sea *sea = region->incident ? region->incident->data : sea_of_tank(fields);
    Wall wall = survey(fields, region);
    double level = starting_level(fem->mesh, region, wall), still[PARTS] = {level};
    double g = -fem_find_constant(fem, "g")->values[fem->dim - 1];
    if (region->incident) {
        check_fit(region, sea, wall, level);
        check_heading(fields, region, sea);
    }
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
    *fem_constant(fem, "waves/air_datum", 1)->values = air_datum(fields, region);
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
