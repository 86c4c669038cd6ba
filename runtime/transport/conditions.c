#include "transport/conditions.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    const Region *region;
    Condition condition;
} Part;

struct Conditions {
    const Fem *fem;
    Function *s, *given, *slope, *fixed, *robin;
    const Known *initial;
    int count;
    Part *parts;
    bool due, unsteady;
};

static bool changes(const Known *known) {
    return known && known->depends_on_time;
}

static void read_regions(Conditions *c, Fields *fields, const Boundaries *boundaries) {
    const Region *region;
    for (int r = 0; (region = boundaries_region(boundaries, r)); r++) {
        const Node *node = input_find(region->node, c->s->name);
        if (!node)
            continue;
        Condition given = region_read_scalar(fields, node);
        c->unsteady |= changes(given.value) || changes(given.gradient) || changes(given.length);
        c->parts = reallocate(c->parts, (size_t)c->count + 1, sizeof *c->parts);
        c->parts[c->count++] = (Part){region, given};
    }
}

Conditions *conditions_create(Fem *fem, Fields *fields, const Boundaries *boundaries, Function *s) {
    TfSpace trace = fem_facet_space(fem, s->space.degree, 1), F0 = fem_facet_space(fem, 0, 1);
    const Node *initial = input_find(input_at(fields_root(fields), "initial_conditions"), s->name);
    Conditions *c = NEW(Conditions, 1);
    *c = (Conditions){.fem = fem,
                      .s = s,
                      .given = fem_attribute(fem, s->name, "given", trace),
                      .slope = fem_attribute(fem, s->name, "slope", trace),
                      .fixed = fem_attribute(fem, s->name, "fixed", F0),
                      .robin = fem_attribute(fem, s->name, "robin", F0),
                      .initial = initial ? fields_scalar(fields, initial) : NULL,
                      .due = true};
    read_regions(c, fields, boundaries);
    return c;
}

void conditions_destroy(Conditions *c) {
    free(c->parts);
    free(c);
}

/* Each node is taken a hair inside its cell, so that a jump along the facets stays a jump. */
static void sample_inside(const Conditions *c, const Clock *clock) {
    const double hair = 1e-11;
    const Mesh *mesh = c->fem->mesh;
    int dim = mesh->dim, nodes = c->s->size;
    double x[nodes * dim];
    Blemish blemish = {0};
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        fem_node_points(c->fem, c->s->space, cell, x);
        for (int i = 0; i < nodes * dim; i++)
            x[i] += hair * (mesh->centroid[cell * dim + i % dim] - x[i]);
        c->initial->evaluate(c->initial, clock, nodes, x, function_at(c->s, cell));
        known_inspect(c->initial, nodes, x, function_at(c->s, cell), &blemish);
    }
    known_report(c->initial, clock, &blemish);
}

void conditions_start(const Conditions *c, const Clock *clock) {
    if (c->initial && c->s->space.degree > 0)
        sample_inside(c, clock);
    else if (c->initial)
        known_interpolate(c->initial, clock, c->s, 0, NULL, 0);
}

static void set_on(const Region *region, const Known *known, const Clock *clock, Function *f) {
    if (known)
        known_interpolate(known, clock, f, 0, region->facets, region->count);
    for (Local i = 0; !known && i < region->count; i++)
        memset(function_at(f, region->facets[i]), 0, (size_t)f->size * sizeof(double));
}

static void set_part(const Conditions *c, const Part *part, const Clock *clock) {
    const Region *region = part->region;
    set_on(region, part->condition.value, clock, c->given);
    set_on(region, part->condition.gradient, clock, c->slope);
    set_on(region, part->condition.length, clock, c->robin);
    for (Local i = 0; i < region->count; i++) {
        double *length = function_at(c->robin, region->facets[i]);
        *function_at(c->fixed, region->facets[i]) = part->condition.value && !(*length > 0);
        *length = *length > 0 ? 1 / *length : 0;
    }
}

void conditions_update(Conditions *c, const Clock *clock) {
    for (int i = 0; c->due && i < c->count; i++)
        if (c->parts[i].region->facets) /* else --check has refused its selector */
            set_part(c, &c->parts[i], clock);
    c->due = c->unsteady || c->fem->path;
}
