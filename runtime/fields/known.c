#include "fields/known.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { GROUP = 64 }; /* cells or facets to one call of `evaluate` */

typedef struct {
    const Known *known;
    const Clock *clock;
    TfSpace space; /* with the known's components */
    double *x, *values;
    Blemish blemish;
} Sampler;

void known_inspect(const Known *known, int count, const double *x, const double *values,
                   Blemish *blemish) {
    int dim = known->fem->dim;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count * known->components && !blemish->found; i++)
        if (!isfinite(values[i])) {
            blemish->found = true;
            memcpy(blemish->x, x + i % count * dim, (size_t)dim * sizeof *x);
        }
}

static Status status_at(const Clock *clock) {
    return clock->it > 0 ? EXIT_RUN_FAILED : EXIT_BAD_INPUT;
}

void known_report(const Known *known, const Clock *clock, const Blemish *blemish) {
    fail_if_any(blemish->found, status_at(clock), known->where,
                "the value is not finite at x = (%g, %g, %g), t = %g", blemish->x[0], blemish->x[1],
                blemish->x[2], clock->t);
}

void known_check_colour(const Known *known, const Clock *clock, const double *values,
                        const Local *entities, Local count) {
    double worst = 0.5;
    if (known->is_colour)
        return;
    for (Local i = 0; i < count; i++) {
        double c = values[entities ? entities[i] : i];
        worst = fabs(c - 0.5) > fabs(worst - 0.5) ? c : worst;
    }
    fail_if_any(fabs(worst - 0.5) > 0.5 + 1e-6, status_at(clock), known->where,
                "this is used as a colour, and must lie between 0 and 1, but is %g at t = %g",
                worst, clock->t);
}

static Sampler sampler_create(const Known *known, const Clock *clock, TfSpace space) {
    space.components = known->components;
    return (Sampler){.known = known,
                     .clock = clock,
                     .space = space,
                     .x = NEW(double, GROUP *space.nodes * 3),
                     .values = NEW(double, GROUP *space_size(space))};
}

static void sampler_finish(Sampler *s) {
    free(s->x);
    free(s->values);
    known_report(s->known, s->clock, &s->blemish);
}

static double mean_over(const Sampler *s, Local entity) {
    const Fem *fem = s->known->fem;
    TfSpace linear = s->space.on_facets ? fem_facet_space(fem, 1, 1) : fem_cell_space(fem, 1, 1);
    double corners[4 * 3];
    fem_node_points(fem, linear, entity, corners);
    return known_mean(s->known, s->clock, linear.nodes, corners);
}

/* s->values[component][entity][node] for entities `begin` .. `end` - 1 of the list */
static void sample_group(Sampler *s, const Local *entities, Local begin, Local end) {
    const Fem *fem = s->known->fem;
    int nodes = s->space.nodes, points = (end - begin) * nodes;
    bool averaged = s->space.degree == 0 && s->space.components == 1;
    for (Local i = begin; i < end; i++) {
        Local entity = entities ? entities[i] : i;
        fem_node_points(fem, s->space, entity, &s->x[(i - begin) * nodes * fem->dim]);
        if (averaged)
            s->values[i - begin] = mean_over(s, entity);
    }
    if (!averaged)
        s->known->evaluate(s->known, s->clock, points, s->x, s->values);
    known_inspect(s->known, points, s->x, s->values, &s->blemish);
}

/* Entity i of the list goes to out + stride * (`in_place` ? its number : i). */
static void sample(Sampler *s, const Local *entities, Local count, double *out, int stride,
                   bool in_place) {
    int nodes = s->space.nodes;
    for (Local begin = 0; begin < count; begin += GROUP) {
        Local end = PetscMin(begin + GROUP, count);
        const double *value = s->values;
        sample_group(s, entities, begin, end);
        for (int c = 0; c < s->space.components; c++)
            for (Local i = begin; i < end; i++, value += nodes) {
                size_t row = (size_t)(in_place && entities ? entities[i] : i);
                memcpy(out + row * (size_t)stride + (size_t)(c * nodes), value,
                       (size_t)nodes * sizeof *value);
            }
    }
    sampler_finish(s);
}

void known_interpolate(const Known *known, const Clock *clock, Function *f, int first,
                       const Local *entities, Local count) {
    Sampler s = sampler_create(known, clock, f->space);
    if (!entities)
        count = f->space.on_facets ? f->count : known->fem->mesh->owned_cells;
    sample(&s, entities, count, f->values + (size_t)(first * f->space.nodes), f->size, true);
}

void known_sample(const Known *known, const Clock *clock, TfSpace space, const Local *entities,
                  Local count, double *values) {
    Sampler s = sampler_create(known, clock, space);
    sample(&s, entities, count, values, space_size(s.space), false);
}
