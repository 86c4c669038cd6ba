#include "fields/start_colour.h"

#include <stdlib.h>

#include "base/memory.h"

double *start_colour_behind(Fields *fields, const Local *facets, Local count) {
    const Fem *fem = fields_fem(fields);
    const Node *given = input_find(fields_root(fields), "initial_conditions/cp");
    double *c = NEW(double, count);
    if (!given)
        return c;
    Local *cells = NEW(Local, count);
    for (Local i = 0; i < count; i++)
        cells[i] = fem->mesh->facet_cell[2 * (size_t)facets[i]];
    Clock start = fields_start(fields);
    known_sample(fields_scalar(fields, given), &start, fem->P0, cells, count, c);
    free(cells);
    return c;
}
