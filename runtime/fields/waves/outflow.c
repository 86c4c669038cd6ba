/* WaveOutflow: a uniform flow along x below the still level, and another above it, which take out
 * of the tank the water and the air that the waves bring in. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fields/boundaries/region.h"
#include "fields/types.h"
#include "fields/waves/sea.h"
#include "mesh/geometry.h"

/* An end of the tank, with its areas as seen along x. */
typedef struct {
    double x, wet, dry;
} End;

typedef struct {
    const Sea *sea;
    Sea still; /* the same with no waves */
    End inlet, outlet;
} Outflow;

enum { COLOUR, U_HORIZONTAL, U_VERTICAL, VELOCITY };

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    const Outflow *o = known->data;
    const Sea *sea = o->sea;
    int dim = known->fem->dim;
    double width = o->inlet.wet / sea->depth;
    double water = width * sea->discharge(sea, clock->t, o->inlet.x);
    double air = sea->current * o->inlet.wet + sea->wind * o->inlet.dry - water;
    memset(values, 0, (size_t)(count * known->components) * sizeof *values);
    for (int i = 0; i < count && known->part != U_VERTICAL; i++) {
        bool wet = x[i * dim + dim - 1] <= sea->still;
        values[i] = known->part == COLOUR ? wet : wet ? water / o->outlet.wet : air / o->outlet.dry;
    }
}

static double mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Outflow *o = known->data;
    return sea_wet_share(&o->still, clock->t, corners, known->fem->dim, x);
}

const Sea *outflow_sea_of(const Known *known) {
    return known->evaluate == evaluate ? &((const Outflow *)known->data)->still : NULL;
}

static const Node *region_named(const Fields *fields, const Node *node, const char *key) {
    const Node *regions = input_at(fields_root(fields), "boundary_conditions");
    for (int i = 0; i < input_count(regions); i++)
        if (input_is(input_item(regions, i), "name", input_string(node, key)))
            return input_item(regions, i);
    fail(EXIT_BAD_INPUT, input_where(node, key), "there is no boundary region '%s'",
         input_string(node, key));
}

static End measure(const Mesh *mesh, const Sea *still, const Node *node) {
    Region region = {.node = node, .name = input_string(node, "name")};
    bool *inside = NEW(bool, mesh->boundary_facets);
    End end = {0};
    region_select(&region, mesh, inside);
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        double x[3 * 3], area = inside[f] * mesh->area[f] * fabs(mesh->normal[f * mesh->dim]);
        mesh_facet_vertices(mesh, f, 0, x);
        double wet = sea_wet_share(still, 0, mesh->dim, mesh->dim, x);
        end = (End){end.x + area * x[0], end.wet + area * wet, end.dry + area * (1 - wet)};
    }
    free(inside);
    end.wet = world_sum(end.wet);
    end.dry = world_sum(end.dry);
    if (end.wet == 0 || end.dry == 0)
        fail(EXIT_BAD_INPUT, input_where(node, "name"),
             "for WaveOutflow, region '%s' must face along x and cross the still level",
             region.name);
    end.x = world_sum(end.x) / (end.wet + end.dry);
    return end;
}

void make_wave_outflow(Fields *fields, const Fem *fem, const Node *node) {
    static const char *const names[] = {"c", "uhoriz", "uvert", "u"};
    const Node *inlet = region_named(fields, node, "inflow_region");
    const char *path = input_has(inlet, "u0") ? "u0/function" : "u/function";
    Outflow *o = fields_allocate(fields, sizeof *o);
    if (input_has(inlet, path))
        o->sea = sea_of(fields_find(fields, input_item(input_at(inlet, path), 0), "", 0));
    if (!o->sea)
        fail(EXIT_BAD_INPUT, input_where(node, "inflow_region"),
             "the velocity of the inflow region must be a FieldFunction of a wave field");
    if (o->sea->heading[0] != 1 || !o->sea->discharge)
        fail(EXIT_BAD_INPUT, input_where(node, "inflow_region"),
             "WaveOutflow is for long-crested waves along +x; let others out by a WaveBoundary");
    o->still = sea_becalmed(o->sea);
    o->inlet = measure(fem->mesh, &o->still, inlet);
    o->outlet = measure(fem->mesh, &o->still, region_named(fields, node, "outflow_region"));
    o->still.transport = o->sea->transport * o->inlet.wet / o->outlet.wet;
    for (int part = 0; part < COUNT(names); part++)
        fields_add(fields, node, names[part],
                   (Known){part == VELOCITY ? fem->dim : 1, part != COLOUR, .evaluate = evaluate,
                           .mean = part == COLOUR ? mean : NULL, .is_colour = part == COLOUR,
                           .data = o, .part = part});
}
