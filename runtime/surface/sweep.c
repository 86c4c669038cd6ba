#include "surface/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"

enum { MOST_PASSES = 200 };
static const double ROUNDING = 1e-13;

Sweep *sweep_create(const Transport *transport, const Function *level) {
    const Mesh *mesh = transport->mesh;
    size_t n = (size_t)mesh->dim + 1;
    Sweep *sweep = NEW(Sweep, 1);
    *sweep = (Sweep){transport,
                     level,
                     NEW(double, mesh->near_cells *n *n),
                     NEW(double, mesh->boundary_facets *n),
                     NEW(double, mesh->owned_cells),
                     NEW(bool, mesh->near_cells)};
    return sweep;
}

void sweep_destroy(Sweep *sweep) {
    free(sweep->leaving);
    free(sweep->inlets);
    free(sweep->colour);
    free(sweep->settled);
    free(sweep);
}

static double *leaving(const Sweep *sweep, Local cell, int f) {
    size_t n = (size_t)sweep->transport->mesh->dim + 1;
    return sweep->leaving + ((size_t)cell * n + (size_t)f) * n;
}

/* The sweep of a facet that is always all wet. */
static const double *all_wet(int dim) {
    static const double moments[2][MOST_VERTICES] = {{0.5, 0.5, 0.5},
                                                     {1.0 / 3, 1.0 / 3, 1.0 / 3, 0.5}};
    return moments[dim == 3];
}

static const double *crossing(const Sweep *sweep, Local facet) {
    static const double all_dry[MOST_VERTICES] = {0};
    const Transport *transport = sweep->transport;
    const Mesh *mesh = transport->mesh;
    int from = transport->flux[facet] < 0;
    if (from && transport_inflow_is_given(transport, facet))
        return sweep->inlets + (ptrdiff_t)facet * (mesh->dim + 1);
    if (facet < mesh->boundary_facets)
        from = 0;
    Local donor = mesh->facet_cell[2 * facet + from];
    double c = transport->c->values[donor];
    return is_cut(c) ? leaving(sweep, donor, mesh->facet_local[2 * facet + from])
           : c > 0.5 ? all_wet(mesh->dim)
                     : all_dry;
}

static double wet_share(int dim, const double *moments) {
    return moments[0] + moments[1] + (dim == 3 ? moments[2] : 0);
}

double sweep_colour(const Sweep *sweep, Local facet) {
    return wet_share(sweep->transport->mesh->dim, crossing(sweep, facet));
}

/* Sets the outflows, and how far the fluid moves in barycentric coordinates. */
static void find_motion(const Transport *transport, Local cell, double *out, double *shift) {
    int dim = transport->mesh->dim;
    double net = 0;
    for (int f = 0; f <= dim; f++)
        net += out[f] = transport_outflow(transport, cell, f);
    for (int f = 0; f <= dim; f++)
        shift[f] = (net / (dim + 1) - out[f]) / dim;
}

static void sweep_plane(const Sweep *sweep, Local cell) {
    const Mesh *mesh = sweep->transport->mesh;
    int dim = mesh->dim;
    const double *level = function_at(sweep->level, cell);
    double out[MOST_VERTICES] = {0}, shift[MOST_VERTICES] = {0}, fall = 0;
    find_motion(sweep->transport, cell, out, shift);
    for (int i = 0; i <= dim; i++)
        fall += level[i] * shift[i];
    for (int f = 0; f <= dim; f++) {
        if (out[f] < 0 && mesh->cell_neighbour[cell * (dim + 1) + f] != NONE)
            continue;
        double on_facet[MOST_VERTICES] = {0};
        for (int i = 0; i < dim; i++)
            on_facet[i] = level[i + (i >= f)];
        /* What comes in from outside has the colours that the facet has now. */
        cut_sweep(dim - 1, on_facet, out[f] < 0 ? 0 : fall, leaving(sweep, cell, f));
    }
}

static double new_colour(const Sweep *sweep, Local cell) {
    const Transport *transport = sweep->transport;
    double c = transport->c->values[cell], change = 0;
    for (int f = 0; f <= transport->mesh->dim; f++)
        change -= transport_outflow(transport, cell, f) *
                  (sweep_colour(sweep, transport_facet(transport, cell, f)) - c);
    return c + change;
}

/* A cell ends below 0 because it sends out more of fluid 0 than it has and gets, or above 1 for the
 * same of fluid 1. It sends that much less, and the other fluid in its place. */
static void hold_back(const Sweep *sweep, Local cell, double c) {
    int dim = sweep->transport->mesh->dim;
    double other = c > 1, sent = 0, out[MOST_VERTICES] = {0};
    for (int f = 0; f <= dim; f++) {
        out[f] = transport_outflow(sweep->transport, cell, f);
        if (out[f] > 0)
            sent += out[f] * fabs(wet_share(dim, leaving(sweep, cell, f)) - other);
    }
    double excess = fabs(c - other), share = excess < sent ? excess / sent : 1;
    for (int f = 0; f <= dim; f++) {
        double *moments = leaving(sweep, cell, f);
        for (int i = 0; out[f] > 0 && i <= dim; i++)
            moments[i] += share * (other * all_wet(dim)[i] - moments[i]);
    }
}

/* After a change to what the cell sends out. */
static void unsettle_around(Sweep *sweep, Local cell) {
    const Mesh *mesh = sweep->transport->mesh;
    sweep->settled[cell] = false;
    for (int f = 0; f <= mesh->dim; f++)
        if (mesh->cell_neighbour[cell * (mesh->dim + 1) + f] != NONE)
            sweep->settled[mesh->cell_neighbour[cell * (mesh->dim + 1) + f]] = false;
}

static bool borders_on_ghost(const Mesh *mesh, Local cell) {
    for (int f = 0; f <= mesh->dim; f++)
        if (mesh->cell_neighbour[cell * (mesh->dim + 1) + f] >= mesh->owned_cells)
            return true;
    return false;
}

/* All cells are judged before any is changed, so that their order does not matter. */
static bool bound_once(Sweep *sweep) {
    const Transport *transport = sweep->transport;
    bool any = false;
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        sweep->colour[i] = 0;
        if (sweep->settled[cell] || !is_cut(transport->c->values[cell]))
            continue;
        sweep->colour[i] = new_colour(sweep, cell);
        sweep->settled[cell] = !borders_on_ghost(transport->mesh, cell);
    }
    for (Local i = 0; i < transport->active_count; i++)
        if (sweep->colour[i] < -ROUNDING || sweep->colour[i] > 1 + ROUNDING) {
            hold_back(sweep, transport->active[i], sweep->colour[i]);
            unsettle_around(sweep, transport->active[i]);
            any = true;
        }
    return any;
}

PetscErrorCode sweep_facets(Sweep *sweep) {
    const Transport *transport = sweep->transport;
    const Mesh *mesh = transport->mesh;
    for (Local i = 0; i < transport->active_count; i++)
        if (is_cut(transport->c->values[transport->active[i]]))
            sweep_plane(sweep, transport->active[i]);
    /* A shortfall passes downstream until a cell can bear it, which is seldom more than a few. */
    int passes = 0;
    memset(sweep->settled, 0, (size_t)mesh->near_cells * sizeof *sweep->settled);
    do {
        PetscCall(halo_update(mesh->near_halo, (mesh->dim + 1) * (mesh->dim + 1), sweep->leaving));
    } while (++passes < MOST_PASSES && world_any(bound_once(sweep)));
    return 0;
}

void sweep_present_moments(int dim, double c, const double *level, double *moments) {
    if (is_cut(c))
        cut_moments(dim, level, moments);
    else
        for (int i = 0; i <= dim; i++)
            moments[i] = c / (dim + 1);
}

/* d/dt (chi, lambda) = (chi, w . grad lambda) - <chi w . n, lambda> + (chi div w, lambda) */
double sweep_cell(const Sweep *sweep, Local cell, double *moments) {
    const Transport *transport = sweep->transport;
    int dim = transport->mesh->dim;
    double c = transport->c->values[cell], mean_c = c, net = 0;
    double out[MOST_VERTICES] = {0}, shift[MOST_VERTICES] = {0}, present[MOST_VERTICES] = {0};
    find_motion(transport, cell, out, shift);
    sweep_present_moments(dim, c, function_at(sweep->level, cell), present);
    for (int i = 0; i <= dim; i++)
        moments[i] = present[i];
    for (int f = 0; f <= dim; f++) {
        const double *swept = crossing(sweep, transport_facet(transport, cell, f));
        for (int i = 0; i < dim; i++)
            moments[i + (i >= f)] -= out[f] * swept[i];
        mean_c -= out[f] * swept[dim];
        net += out[f];
    }
    /* The residual divergence spreads the fluid from the cell's centroid. */
    for (int i = 0; i <= dim; i++)
        moments[i] += shift[i] * mean_c + net * (present[i] + (present[i] - c / (dim + 1)) / dim);
    return new_colour(sweep, cell);
}
