#include "fields/start_colour.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fields/initial.h"

double *start_colour_behind(Fields *fields, const Local *facets, Local count) {
    const Fem *fem = fields_fem(fields);
    const Known *given = initial_known(fields, "cp");
    double *c = NEW(double, count);
    if (!given)
        return c;
    Local *cells = NEW(Local, count);
    for (Local i = 0; i < count; i++)
        cells[i] = fem->mesh->facet_cell[2 * (size_t)facets[i]];
    Clock start = fields_start(fields);
    known_sample(given, &start, fem->P0, cells, count, c);
    free(cells);
    return c;
}
