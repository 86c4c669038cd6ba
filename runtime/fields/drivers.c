#include "fields/drivers.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/form.h"

/* The first steps ahead are all tried. Later times lie apart by this share of their distance, or of
 * the time that is left if that is less, so that a long run costs a few thousand trials at most. */
static const double SPREAD = 0.01, SPREAD_OF_ALL = 0.001;

typedef struct {
    const Fem *fem;
    const Clock *now;
    double end, share;
    double change; /* the first that has been found */
} Search;

static bool differs(const Search *s, size_t count, const double *a, const double *b) {
    double size = 1, change = 0; /* or what dies away would count as changing for ever */
    for (size_t i = 0; i < count; i++) {
        size = fmax(size, fmax(fabs(a[i]), fabs(b[i])));
        change = fmax(change, fabs(a[i] - b[i]));
    }
    return world_max(change) > s->share * world_max(size);
}

static void look_ahead(Search *s, const Known *known, int count, const double *x) {
    size_t size = (size_t)count * (size_t)known->components;
    double *present = NEW(double, size), *later = NEW(double, size);
    double most = SPREAD_OF_ALL * (s->end - s->now->t) / s->now->dt;
    known->evaluate(known, s->now, count, x, present);
    for (double steps = 1;;) {
        Clock clock = *s->now;
        clock.t += steps * clock.dt;
        clock.it = (int)fmin(clock.it + steps, INT32_MAX);
        if (clock.t > s->end || clock.t >= s->change)
            break;
        known->evaluate(known, &clock, count, x, later);
        if (differs(s, size, present, later))
            s->change = clock.t;
        steps += fmax(1, floor(fmin(SPREAD * steps, most)));
    }
    free(later);
    free(present);
}

static void look_at(Search *s, const Known *known, TfSpace space, const Local *entities,
                    Local count) {
    if (!known || !known->depends_on_time)
        return;
    size_t size = (size_t)space.nodes * (size_t)s->fem->dim;
    double *x = NEW(double, (size_t)count *size);
    for (Local i = 0; i < count; i++)
        fem_node_points(s->fem, space, entities ? entities[i] : i, x + (size_t)i * size);
    look_ahead(s, known, count * space.nodes, x);
    free(x);
}

static void look_in_cells(Search *s, const Known *known) {
    look_at(s, known, fem_cell_space(s->fem, 1, 1), NULL, s->fem->mesh->owned_cells);
}

static void look_at_condition(Search *s, const Region *region, Condition given) {
    const Known *parts[] = {given.value, given.gradient, given.length};
    for (int i = 0; i < COUNT(parts); i++)
        look_at(s, parts[i], fem_facet_space(s->fem, s->fem->degree, 1), region->facets,
                region->count);
}

static void look_on_region(Search *s, Fields *fields, const Region *region) {
    look_at_condition(s, region, (Condition){.value = region->c});
    look_at_condition(s, region, (Condition){.value = region->p, .gradient = region->incident});
    for (int i = 0; i < s->fem->dim; i++)
        look_at_condition(s, region, region->u[i]);
    const TfForm *unknown;
    for (int i = 0; (unknown = fem_form_with_role(s->fem, TF_UNKNOWN, i)); i++)
        if (input_has(region->node, unknown->name))
            look_at_condition(s, region,
                              region_read_scalar(fields, input_at(region->node, unknown->name)));
}

static void look_at_forces(Search *s, Fields *fields, const Node *root) {
    const Node *sources = input_at(root, "momentum_sources"),
               *zones = input_at(root, "forcing_zones");
    for (int i = 0; i < input_count(sources); i++)
        for (int c = 0; c < s->fem->dim; c++)
            look_in_cells(
                s,
                fields_code(fields, input_item(input_at(input_item(sources, i), "cpp_code"), c)));
    for (int i = 0; i < input_count(zones); i++) {
        const Node *zone = input_item(zones, i);
        if (input_is(zone, "variable", "c") &&
            input_is(root, "multiphase_solver/type", "SinglePhase"))
            continue;
        look_in_cells(s, fields_find(fields, zone, "zone", 0));
        look_in_cells(s, fields_find(fields, zone, "target", 0));
    }
}

static void look_at_form_inputs(Search *s, Fields *fields, const Node *inputs) {
    for (int i = 0; i < input_count(inputs); i++)
        for (int j = 0; j < input_count(input_item(inputs, i)); j++) {
            const Node *value = input_item(input_item(inputs, i), j);
            if (!input_is_number(value))
                look_in_cells(s, fields_find(fields, value, "", 0));
        }
}

/* Any change of the tank's place counts, since a steady acceleration cannot be told from here. */
static void look_at_tank(Search *s, Fields *fields, const Node *motion) {
    static const char *const keys[] = {"translation", "rotation"};
    for (int k = 0; k < COUNT(keys); k++)
        for (int i = 0; i < input_count(input_at(motion, keys[k])); i++) {
            const Known *known = fields_code(fields, input_item(input_at(motion, keys[k]), i));
            look_ahead(s, known, 1, (double[3]){0});
        }
    if (input_has(motion, "file"))
        s->change = fmin(s->change, s->end);
}

double drivers_next_change(Fields *fields, const Boundaries *boundaries, const Clock *now,
                           double end, double share) {
    Search s = {fields_fem(fields), now, end, share, INFINITY};
    for (int r = 0; boundaries_region(boundaries, r); r++)
        look_on_region(&s, fields, boundaries_region(boundaries, r));
    look_at_forces(&s, fields, fields_root(fields));
    look_at_form_inputs(&s, fields, input_at(fields_root(fields), "form_inputs"));
    look_at_tank(&s, fields, input_at(fields_root(fields), "tank_motion"));
    return s.change;
}
