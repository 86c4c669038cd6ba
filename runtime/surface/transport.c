#include "surface/transport.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "mesh/simplex.h"

/* Bounds need a Courant number below 1 in every cell, and accuracy a lower one. In a splash a few
 * cells are ten times as fast as the mean, and planes let those go nearly to 1. */
static const double COURANT_LIMIT = 0.5, SPLASH_LIMIT = 0.95, SPLASH_MEAN = 0.12;

static const double MOST_CYCLES = 1e4; /* that the Courant number may call for */
static const double ROUNDING = 1e-14;  /* colours closer than this are the same */

Transport *transport_create(Fem *fem, Function *c) {
    const Mesh *mesh = fem->mesh;
    TfSpace F0 = fem_facet_space(fem, 0, 1);
    Constant *owed = fem_constant(fem, "volume_owed", 1);
    owed->persistent = true;
    Transport *transport = NEW(Transport, 1);
    *transport = (Transport){.mesh = mesh,
                             .c = c,
                             .pores = fem_function(fem, "material/pores", fem->P0),
                             .owed = owed->values,
                             .start_form = fem_linear_form(fem, "flux_at_start", F0),
                             .end_form = fem_linear_form(fem, "flux_at_end", F0),
                             .given_form = fem_linear_form(fem, "inflow_given", F0),
                             .inflow_form = fem_linear_form(fem, "inflow_colour", F0),
                             .at_start = NEW(double, mesh->facets),
                             .at_end = NEW(double, mesh->facets),
                             .given = NEW(double, mesh->facets),
                             .inflow = NEW(double, mesh->facets),
                             .flux = NEW(double, mesh->facets),
                             .active = NEW(Local, mesh->owned_cells)};
    transport->path = fem->path;
    transport->sealed = fem_find_function(fem, "walls/sealed");
    transport->before = fem->path ? NEW(double, mesh->near_cells) : mesh->volume;
    transport->after = fem->path ? NEW(double, mesh->near_cells) : mesh->volume;
    return transport;
}

void transport_destroy(Transport *transport) {
    if (!transport)
        return;
    if (transport->path) {
        free(transport->before);
        free(transport->after);
    }
    free(transport->at_start);
    free(transport->at_end);
    free(transport->given);
    free(transport->inflow);
    free(transport->flux);
    free(transport->active);
    free(transport);
}

/* With the mesh at this share of the step. What the extrapolation lets through a wall is left out.
 */
static void find_fluxes(Transport *transport, double share) {
    if (transport->path && transport->path->share != share)
        mesh_move(transport->path, share);
    form_vector(transport->start_form, transport->at_start);
    form_vector(transport->end_form, transport->at_end);
    for (Local facet = 0; transport->path && facet < transport->mesh->boundary_facets; facet++)
        if (transport_is_sealed(transport, facet))
            transport->at_start[facet] = transport->at_end[facet] = 0;
}

/* Those after the last sub-cycle become those before this one, which ends at this share. */
static void advance_volumes(Transport *transport, double share) {
    double x[4 * 3], *spare = transport->before;
    transport->before = transport->after;
    transport->after = spare;
    for (Local cell = 0; cell < transport->mesh->near_cells; cell++) {
        mesh_path_corners(transport->path, cell, share, x);
        transport->after[cell] = fabs(simplex_signed_volume(transport->mesh->dim, x));
    }
}

void transport_begin(Transport *transport, double dt, int cycles) {
    find_fluxes(transport, 0.5);
    if (transport->path)
        advance_volumes(transport, 0);
    form_vector(transport->given_form, transport->given);
    form_vector(transport->inflow_form, transport->inflow);
    transport->step = dt;
    transport->done = 0;
    transport->cycles_left = cycles;
}

static bool may_change(const Transport *transport, Local cell) {
    const Mesh *mesh = transport->mesh;
    const double *c = transport->c->values;
    if (c[cell] > ROUNDING && c[cell] < 1 - ROUNDING)
        return true;
    for (int f = 0; f <= mesh->dim; f++) {
        Local neighbour = mesh->cell_neighbour[cell * (mesh->dim + 1) + f];
        double other = c[cell];
        if (neighbour != NONE)
            other = c[neighbour];
        else if (transport_inflow_is_given(transport, transport_facet(transport, cell, f)))
            other = transport->inflow[transport_facet(transport, cell, f)];
        if (fabs(other - c[cell]) > ROUNDING)
            return true;
    }
    return false;
}

/* The greater of what flows in and what flows out. */
static double throughput(const Transport *transport, Local cell, const double *flux) {
    double net = 0, gross = 0;
    for (int f = 0; f <= transport->mesh->dim; f++) {
        double F = flux[transport_facet(transport, cell, f)];
        net += transport_side(transport, cell, f) ? -F : F;
        gross += fabs(F);
    }
    return (gross + fabs(net)) / 2;
}

static void find_active_cells(Transport *transport) {
    transport->active_count = 0;
    for (Local cell = 0; cell < transport->mesh->owned_cells; cell++)
        if (may_change(transport, cell))
            transport->active[transport->active_count++] = cell;
}

/* For a whole step. The mean Courant number is weighted by c (1 - c) V. */
static double cycles_needed(const Transport *transport) {
    double greatest = 0, weighted = 0, weight = 0;
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        double c = transport->c->values[cell], V = transport_room(transport, cell);
        double start = throughput(transport, cell, transport->at_start);
        double end = throughput(transport, cell, transport->at_end);
        double courant =
            isfinite(start + end) ? PetscMax(start, end) * transport->step / V : INFINITY;
        greatest = PetscMax(greatest, courant);
        weighted += c * (1 - c) * V * courant;
        weight += c * (1 - c) * V;
    }
    greatest = world_max(greatest);
    if (!transport->geometric || greatest <= COURANT_LIMIT)
        return greatest / COURANT_LIMIT;
    double mean = world_sum(weighted) / world_sum(weight); /* NaN if no cell is cut */
    return fmax(greatest / SPLASH_LIMIT, fmin(greatest / COURANT_LIMIT, mean / SPLASH_MEAN));
}

bool transport_next_cycle(Transport *transport) {
    if (transport->done >= 1)
        return false;
    find_active_cells(transport);
    double left = 1 - transport->done, needed = cycles_needed(transport);
    if (needed > MOST_CYCLES) {
        log_warning(NOWHERE,
                    "the surface is held still: it would take %.3g sub-cycles in this step",
                    needed);
        return false;
    }
    /* The margin keeps rounding from deciding, where the Courant number is a round one. */
    double cycles = fmax(fmax(ceil(needed * left - 1e-3), transport->cycles_left--), 1);
    double share = left / cycles, middle = transport->done + share / 2;
    transport->begun = transport->done;
    transport->done = cycles > 1 ? transport->done + share : 1;
    transport->middle = middle;
    transport->dt = share * transport->step;
    if (transport->path)
        advance_volumes(transport, transport->done);
    if (transport->path && middle != transport->path->share)
        find_fluxes(transport, middle);
    const double *start = transport->at_start, *end = transport->at_end;
#pragma omp simd
    for (Local facet = 0; facet < transport->mesh->facets; facet++)
        transport->flux[facet] = start[facet] + middle * (end[facet] - start[facet]);
    return true;
}

static double spared(const Transport *transport, Local cell) {
    double c = cell == NONE ? 0 : transport->c->values[cell];
    return transport->geometric ? c > 0.5 : c;
}

double transport_volume_lost(const Transport *transport) {
    const Mesh *mesh = transport->mesh;
    double rate = 0;
    for (Local facet = 0; facet < mesh->facets; facet++) {
        const Local *cell = &mesh->facet_cell[2 * (size_t)facet];
        /* Each rank counts the facets whose side 0 it owns. */
        if (cell[0] < mesh->owned_cells)
            rate -=
                transport->flux[facet] * (spared(transport, cell[0]) - spared(transport, cell[1]));
    }
    double lost = rate * transport->dt;
    for (Local cell = 0; transport->path && cell < mesh->owned_cells; cell++)
        lost -= spared(transport, cell) * transport_room(transport, cell) *
                (1 - transport_squeeze(transport, cell));
    return lost;
}

PetscErrorCode transport_repay(Transport *transport, double lost) {
    double *c = transport->c->values, sums[2] = {lost, 0};
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        sums[1] += c[cell] * (1 - c[cell]) * transport_room(transport, cell);
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, transport->mesh->comm));
    *transport->owed += sums[0];
    if (!(sums[1] > 0))
        return 0;
    /* Any rate below 1 keeps the bounds. What a surface along the facets cannot take stays owed. */
    double rate = fmax(-0.1, fmin(0.1, *transport->owed / sums[1]));
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        c[cell] += rate * c[cell] * (1 - c[cell]);
    }
    *transport->owed -= rate * sums[1];
    return 0;
}
