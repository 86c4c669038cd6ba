#include "surface/sharp/remap.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "mesh/pieces.h"
#include "surface/sharp/deformation.h"

/* A shortfall passes downstream until a cell can bear it, which is seldom more than a few. One that
 * runs round a ring of cells may never end. */
enum { MOST_PASSES = 200 };
static const double ROUNDING = 1e-13;

/* Null if that can only be the fluid that fills this cell. */
static const Crossing *arriving(const Parcels *parcels, Local cell, int f) {
    const Transport *transport = parcels->transport;
    const Mesh *mesh = transport->mesh;
    Local facet = transport_facet(transport, cell, f);
    if (facet < mesh->boundary_facets)
        return &parcels->entering[facet];
    size_t side = 2 * (size_t)facet + !transport_side(transport, cell, f);
    const double *c = transport->c->values;
    if (!is_cut(c[cell]) && c[mesh->facet_cell[side]] == c[cell])
        return NULL;
    return parcels_leaving(parcels, mesh->facet_cell[side], mesh->facet_local[side]);
}

/* The volume of fluid 0 in a crossing, or with `full` minus that of fluid 1. */
static double counted(const Crossing *crossing, bool full) {
    return parcel_volume(&crossing->wet) - (full ? parcel_volume(&crossing->all) : 0);
}

static double new_colour(const Parcels *parcels, Local cell) {
    double c = parcels->transport->c->values[cell], gain = 0;
    for (int f = 0; f <= parcels->fem->dim; f++) {
        const Crossing *in = arriving(parcels, cell, f);
        gain +=
            (in ? counted(in, c > 0.5) : 0) - counted(parcels_leaving(parcels, cell, f), c > 0.5);
    }
    double squeezed = (c - (c > 0.5)) * (transport_squeeze(parcels->transport, cell) - 1);
    return c + squeezed + gain / transport_room(parcels->transport, cell);
}

/* A cell ends below 0 because it sends out more of fluid 0 than it has and gets, or above 1 for the
 * same of fluid 1. It sends that much less, and the other fluid in its place. Returns whether there
 * was any to hold back. */
static bool hold_back(const Parcels *parcels, Local cell, double c) {
    bool over = c > 1;
    double sent = 0, volume = transport_room(parcels->transport, cell);
    for (int f = 0; f <= parcels->fem->dim; f++)
        sent += fabs(counted(parcels_leaving(parcels, cell, f), over));
    if (sent <= ROUNDING * volume)
        return false;
    double share = fmin(fabs(c - over) * volume / sent, 1);
    for (int f = 0; f <= parcels->fem->dim; f++) {
        Crossing *out = parcels_leaving(parcels, cell, f);
        Parcel kept = {0};
        parcel_add(&kept, 1 - share, &out->wet);
        parcel_add(&kept, over ? share : 0, &out->all);
        out->wet = kept;
    }
    return true;
}

/* After a change to what the cell sends out. */
static void unsettle_around(const Mesh *mesh, Local cell, bool *settled) {
    settled[cell] = false;
    for (int f = 0; f <= mesh->dim; f++)
        if (mesh->cell_neighbour[cell * (mesh->dim + 1) + f] != NONE)
            settled[mesh->cell_neighbour[cell * (mesh->dim + 1) + f]] = false;
}

static bool borders_on_ghost(const Mesh *mesh, Local cell) {
    for (int f = 0; f <= mesh->dim; f++)
        if (mesh->cell_neighbour[cell * (mesh->dim + 1) + f] >= mesh->owned_cells)
            return true;
    return false;
}

/* All cells are judged before any is changed, so that their order does not matter. A cell is
 * settled if it is within bounds, and what it gets has not changed since. */
static bool bound_once(const Parcels *parcels, double *colour, bool *settled) {
    const Transport *transport = parcels->transport;
    bool any = false;
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        colour[i] = 0;
        if (settled[cell])
            continue;
        colour[i] = new_colour(parcels, cell);
        settled[cell] = !borders_on_ghost(transport->mesh, cell);
    }
    for (Local i = 0; i < transport->active_count; i++)
        if ((colour[i] < -ROUNDING || colour[i] > 1 + ROUNDING) &&
            hold_back(parcels, transport->active[i], colour[i])) {
            unsettle_around(transport->mesh, transport->active[i], settled);
            any = true;
        }
    return any;
}

PetscErrorCode remap_bound(Parcels *parcels, bool *settled) {
    const Mesh *mesh = parcels->fem->mesh;
    int size = (mesh->dim + 1) * (int)(sizeof(Crossing) / sizeof(double)), passes = 0;
    double *colour = NEW(double, parcels->transport->active_count);
    bool *cell_settled = NEW(bool, mesh->near_cells);
    do {
        PetscCall(halo_update(mesh->near_halo, size, (double *)parcels->leaving));
    } while (++passes < MOST_PASSES && world_any(bound_once(parcels, colour, cell_settled)));
    *settled = passes < MOST_PASSES;
    free(colour);
    free(cell_settled);
    return 0;
}

void remap_present_moments(int dim, double c, const double *level, double *moments) {
    if (is_cut(c))
        cut_moments(dim, level, moments);
    else
        for (int i = 0; i <= dim; i++)
            moments[i] = c / (dim + 1);
}

/* The volume share times the displacement of where level > 0, by the midpoint rule in time. */
static Vec3 displacement(const Parcels *parcels, Local cell, const double *level,
                         const double *moments, const Deformation *moved) {
    const Fem *fem = parcels->fem;
    const TfQuadrature *rule = &fem->elements->cell_rules[fem->degree];
    int corners = fem->dim + 1;
    double dt = transport_reach(parcels->transport, cell), w[parcels->w_n->size],
           lambda[MOST_VERTICES] = {0};
    double share = moments[0] + moments[1] + moments[2] + moments[3];
    Vec3 sum = {0};
    if (!(share > 0))
        return sum;
    parcels_velocity(parcels, cell, w);
    for (int v = 0; v < corners; v++)
        lambda[v] = moments[v] / share;
    Vec3 halfway = vec_scale(dt / 2, parcels_velocity_at(parcels, w, lambda));
    double ahead[MOST_VERTICES] = {0};
    for (int v = 0; v < corners; v++)
        ahead[v] = vec_dot(moved->gradients[1][v], halfway);
    sum = vec_scale(
        share, deformation_sum(fem->dim, ahead, moved->shift)); /* the mesh's counts at the start */
    Simplex pieces[MOST_WET_PIECES];
    for (int i = pieces_wet(fem->dim, level, pieces) - 1; i >= 0; i--)
        for (int q = 0; q < rule->count; q++) {
            simplex_point(&pieces[i], corners, rule->points + q * corners, lambda);
            for (int v = 0; v < corners; v++)
                lambda[v] += ahead[v];
            sum = vec_add(sum, dt * pieces[i].share * rule->weights[q],
                          parcels_velocity_at(parcels, w, lambda));
        }
    return sum;
}

/* What the cell gains through a facet, of fluid 0 or with `full` of fluid 1. */
static Parcel gained(const Parcels *parcels, Local cell, int f, bool full) {
    const Crossing *crossings[] = {parcels_leaving(parcels, cell, f), arriving(parcels, cell, f)};
    Parcel sum = {0};
    for (int in = 0; in < 2 && crossings[in]; in++) {
        parcel_add(&sum, in != full ? 1 : -1, &crossings[in]->wet);
        if (full)
            parcel_add(&sum, in ? 1 : -1, &crossings[in]->all);
    }
    return sum;
}

double remap_cell(const Parcels *parcels, Local cell, double *moments) {
    const Mesh *mesh = parcels->fem->mesh;
    int dim = mesh->dim;
    bool full = parcels->transport->c->values[cell] > 0.5;
    double level[MOST_VERTICES] = {0}, lesser[MOST_VERTICES] = {0};
    Deformation moved = deformation_of(parcels->transport, cell);
    for (int v = 0; v <= dim; v++)
        level[v] = (full ? -1 : 1) * function_at(parcels->level, cell)[v];
    cut_moments(dim, level, lesser);
    double room = transport_room(parcels->transport, cell);
    double squeeze = transport_squeeze(parcels->transport, cell);
    Vec3 travel = vec_scale(squeeze, displacement(parcels, cell, level, lesser, &moved));
    for (int v = 0; v <= dim; v++)
        lesser[v] *= squeeze;
    for (int f = 0; f <= dim; f++) {
        Parcel gain = gained(parcels, cell, f, full);
        for (int i = 0; i < dim; i++)
            lesser[i + (i >= f)] += gain.moments[i] / room;
        travel = vec_add(travel, 1 / (room * parcels->transport->pores->values[cell]), gain.travel);
    }
    for (int v = 0; v <= dim; v++) {
        lesser[v] += vec_dot(moved.gradients[1][v], travel);
        moments[v] = full ? 1.0 / (dim + 1) - lesser[v] : lesser[v];
    }
    return new_colour(parcels, cell);
}
