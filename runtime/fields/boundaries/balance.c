#include "fields/boundaries/balance.h"

#include <math.h>

#include "base/memory.h"
#include "base/world.h"
#include "fields/boundaries/flux.h"
#include "mesh/basins.h"
#include "mesh/geometry.h"

static const double ALLOWED = 0.01; /* of the gross flux */

/* The outflow through a facet, integrated closely; adds the scale of the velocity to *speed. */
static double exact_flux(const Balance *b, Local f, const Clock *clock, double *speed) {
    const Mesh *mesh = b->fem->mesh;
    double x[3 * 3], flux = 0;
    mesh_facet_vertices(mesh, f, 0, x);
    const Function *walls = fem_find_function(b->fem, "walls/velocity");
    /* It is linear, and the first nodes are vertices. */
    for (int i = 0; walls && i < mesh->dim; i++)
        for (int v = 0; v < mesh->dim; v++) {
            double u =
                mesh->area[f] / mesh->dim * function_at(walls, f)[i * walls->space.nodes + v];
            flux += u * mesh->normal[f * mesh->dim + i];
            *speed += fabs(u);
        }
    for (int i = 0; i < mesh->dim; i++) {
        const Condition *condition = &b->governing[f]->u[i];
        double n = mesh->normal[f * mesh->dim + i];
        if (!condition->fixed || fabs(n) < 1e-12)
            continue;
        double u = mesh->area[f] * known_mean(condition->value, clock, mesh->dim, x);
        flux += u * n;
        *speed += fabs(u);
    }
    return flux;
}

static _Noreturn void refuse(const Balance *b, const Clock *clock, double net) {
    fail(clock->it > 0 ? EXIT_RUN_FAILED : EXIT_BAD_INPUT,
         input_where(b->root, "boundary_conditions"),
         "%s is closed, but at t = %g its boundary conditions give a net %s of %.4g m^%d/s; "
         "balance them, or make a region an OpenOutletBoundary",
         b->fem->mesh->basins > 1 ? "a separate part of the mesh" : "the tank", clock->t,
         net < 0 ? "inflow" : "outflow", fabs(net), b->fem->dim);
}

static void check(const Balance *b, const Clock *clock) {
    double net = 0, gross = 0, speed = 0;
    for (Local f = 0; f < b->fem->mesh->boundary_facets; f++) {
        double flux =
            basin_of_facet(b->fem->mesh, f) == b->basin ? exact_flux(b, f, clock, &speed) : 0;
        net += flux;
        gross += fabs(flux);
    }
    net = world_sum(net);
    if (fabs(net) > ALLOWED * fmax(world_sum(gross), b->gross) + 1e-4 * world_sum(speed))
        refuse(b, clock, net);
}

/* A valve's velocity is no known function, and it makes the balance itself. */
static bool has_valve(const Balance *b) {
    bool any = false;
    for (Local f = 0; f < b->fem->mesh->boundary_facets; f++)
        for (int i = 0; i < b->fem->dim; i++)
            any |=
                basin_of_facet(b->fem->mesh, f) == b->basin && b->governing[f]->u[i].valve != NULL;
    return world_any(any);
}

/* Many inflows start from nothing. */
void balance_foresee(Balance *b) {
    static const double shares[] = {0, 0.0137, 0.618};
    double start = input_real(b->root, "time/tstart"), end = input_real(b->root, "time/tmax");
    if (has_valve(b))
        return;
    for (int k = 0; k < COUNT(shares); k++)
        check(b, &(Clock){.t = start + shares[k] * (end - start),
                          .dt = input_real(b->root, "time/dt")});
}

/* The close integration is slow, so it waits for a sum twice as large as any that it has cleared.
 */
void balance_enforce(Balance *b, const Clock *clock, Function *flux) {
    FluxSum sum = flux_balance(b->fem, b->basin, flux);
    b->gross = fmax(b->gross, sum.gross);
    if (fabs(sum.net) <= fmax(ALLOWED * b->gross, 2 * b->harmless))
        return;
    if (has_valve(b))
        refuse(b, clock, sum.net);
    check(b, clock);
    b->harmless = fabs(sum.net);
}
