#include "fields/boundaries/flux.h"

#include <math.h>

#include "base/world.h"
#include "fem/array.h"
#include "mesh/basins.h"

FluxSum flux_balance(const Fem *fem, int basin, Function *flux) {
    const Mesh *mesh = fem->mesh;
    const double *means = fem_element(fem, flux->space)->means;
    double net = 0, gross = 0;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        if (basin_of_facet(mesh, f) != basin)
            continue;
        double mean = array_dot((size_t)flux->size, means, function_at(flux, f));
        net += mesh->area[f] * mean;
        gross += mesh->area[f] * fabs(mean);
    }
    gross = world_sum(gross);
    net = world_sum(net);
    double excess = gross > 0 ? net / gross : 0;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        if (basin_of_facet(mesh, f) != basin)
            continue;
        double mean = array_dot((size_t)flux->size, means, function_at(flux, f));
        for (int j = 0; j < flux->size; j++)
            function_at(flux, f)[j] -= excess * fabs(mean);
    }
    return (FluxSum){net, gross};
}
