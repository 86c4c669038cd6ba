#include "fields/sites.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct Sites {
    int nodes;
    Local cells, count;
    double *x;   /* [site][dim] */
    Local *site; /* [cell][node] */
};

typedef struct {
    double x[3];
    Local node;
} Place;

static int compare_places(const void *first, const void *second) {
    const Place *a = first, *b = second;
    for (int i = 0; i < COUNT(a->x); i++)
        if (a->x[i] != b->x[i])
            return a->x[i] < b->x[i] ? -1 : 1;
    return 0;
}

static Place *sorted_places(const Fem *fem, TfSpace space, const Local *cells, Local count) {
    Place *places = NEW(Place, (size_t)count * (size_t)space.nodes);
    double x[space.nodes][fem->dim];
    Local n = 0;
    for (Local i = 0; i < count; i++) {
        fem_node_points(fem, space, cells ? cells[i] : i, x[0]);
        for (int node = 0; node < space.nodes; node++, n++) {
            memcpy(places[n].x, x[node], sizeof x[node]);
            places[n].node = n;
        }
    }
    qsort(places, (size_t)n, sizeof *places, compare_places);
    return places;
}

Sites *sites_create(Fields *fields, TfSpace space, const Local *cells, Local count) {
    const Fem *fem = fields_fem(fields);
    Local n = count * space.nodes;
    size_t point = (size_t)fem->dim * sizeof(double);
    Sites *sites = fields_allocate(fields, sizeof *sites);
    *sites = (Sites){space.nodes, count, .site = fields_allocate(fields, (size_t)n * sizeof n)};
    Place *places = sorted_places(fem, space, cells, count);
    for (Local i = 0; i < n; i++) {
        sites->count += i == 0 || compare_places(&places[i - 1], &places[i]) != 0;
        sites->site[places[i].node] = sites->count - 1;
    }
    sites->x = fields_allocate(fields, (size_t)sites->count * point);
    for (Local i = 0; i < n; i++)
        memcpy(sites->x + (ptrdiff_t)sites->site[places[i].node] * fem->dim, places[i].x, point);
    free(places);
    return sites;
}

void sites_sample(const Sites *sites, const Known *known, const Clock *clock, double *values,
                  int stride) {
    double *sampled = NEW(double, (size_t)sites->count *(size_t)known->components);
    Blemish blemish = {0};
    known->evaluate(known, clock, sites->count, sites->x, sampled);
    known_inspect(known, sites->count, sites->x, sampled, &blemish);
    const Local *site = sites->site;
    for (Local cell = 0; cell < sites->cells; cell++, site += sites->nodes, values += stride)
        for (int c = 0; c < known->components; c++)
            for (int node = 0; node < sites->nodes; node++)
                values[c * sites->nodes + node] = sampled[(ptrdiff_t)c * sites->count + site[node]];
    free(sampled);
    known_report(known, clock, &blemish);
}
