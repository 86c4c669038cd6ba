#include "surface/sharp/sharp.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "fields/initial.h"
#include "mesh/cut.h"
#include "surface/sharp/curvature.h"
#include "surface/sharp/fit.h"
#include "surface/sharp/inlets.h"
#include "surface/sharp/remap.h"
#include "surface/vector.h"

/* Less than this share of a cell is the noise of the solvers. It joins the volume that is owed. */
static const double SPECK = 1e-8, ROUNDING = 1e-13;

/* Drops and bubbles below this share of a cell are given back to the surface once they have left
 * it. They cross a cell in one step, so they take up the speed of a jet of air for nothing; and
 * each makes its cell a cut one, at that cost. */
static const double STRAY = 1e-2;

typedef struct {
    double c, moments[MOST_VERTICES];
    bool stray;
} Content;

struct Sharp {
    Fem *fem;
    Transport *transport;
    Function *level, *plane, *misfit, *turnover, *gain;
    Function *zone_level; /* of the zones' colour, as from known_levels */
    Parcels *parcels;
    Curvature *curvature; /* null unless a form uses it */
    Content *next;        /* [active cell] */
    double sign;          /* 1 if fluid 0 is the heavy one, else -1 */
    bool warned;
};

static double rounded(double c, double least) {
    return c < least ? 0 : c > 1 - least ? 1 : c;
}

static double without_specks(double c) {
    return rounded(c, SPECK);
}

/* A speck can only be one from the start, and is no noise: in 3D it may be a corner that is a
 * thousandth of its cell high, without whose weight still water would move. */
static double next_colour(double before, double c) {
    return rounded(c, without_specks(before) == before ? SPECK : ROUNDING);
}

/* Gives a level of any height the colour c. If it has no slope, any direction is as good. */
static void place(int dim, double c, double *level) {
    double spread = 0;
    for (int v = 1; v <= dim; v++)
        spread += fabs(level[v] - level[0]);
    for (int v = 0; v <= dim; v++)
        level[v] = !is_cut(c) ? 0 : spread > 0 ? level[v] / spread : v;
    if (is_cut(c))
        cut_to_volume(dim, level, c);
}

Sharp *sharp_create(Fem *fem, Transport *transport, Fields *fields, const Clock *start,
                    double sign) {
    const Mesh *mesh = fem->mesh;
    TfSpace vertex_values = fem_cell_space(fem, 1, 1);
    Sharp *sharp = NEW(Sharp, 1);
    *sharp = (Sharp){.fem = fem,
                     .transport = transport,
                     .sign = sign,
                     .level = fem_function(fem, "cut_level", vertex_values),
                     .plane = fem_function(fem, "plane", fem_cell_space(fem, 0, fem->dim + 1)),
                     .misfit = fem_function(fem, "plane_misfit", fem->P0),
                     .turnover = fem_function(fem, "turnover", fem->P0),
                     .gain = fem_function(fem, "heavy_gain", fem->P0),
                     .zone_level = fem_function(fem, "zone_level", vertex_values),
                     .next = NEW(Content, mesh->owned_cells)};
    sharp->level->persistent = sharp->level->derivable = true;
    transport->geometric = true;
    fem_set_domain(fem, TF_INTERIOR_FACET, "flooding", NULL);
    sharp->parcels = parcels_create(fem, transport, sharp->level);
    sharp->curvature = curvature_create(fem);
    double *c = transport->c->values;
    for (Local cell = 0; cell < mesh->cells; cell++)
        c[cell] = rounded(c[cell], ROUNDING);
    initial_levels(fields, start, c, sharp->level->values);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        place(fem->dim, c[cell], function_at(sharp->level, cell));
    return sharp;
}

void sharp_destroy(Sharp *sharp) {
    if (!sharp)
        return;
    parcels_destroy(sharp->parcels);
    curvature_destroy(sharp->curvature);
    free(sharp->next);
    free(sharp);
}

PetscErrorCode sharp_begin(Sharp *sharp) {
    function_zero(sharp->misfit);
    function_zero(sharp->turnover);
    function_copy(sharp->gain, sharp->transport->c);
    return inlets_find_levels(sharp->transport, sharp->parcels->inlets);
}

/* Returns how far the plane's moments are from these. */
static double refit(Sharp *sharp, Local cell, const double *moments) {
    int dim = sharp->fem->dim;
    double c = sharp->transport->c->values[cell], *level = function_at(sharp->level, cell);
    if (!is_cut(c)) {
        memset(level, 0, (size_t)sharp->level->size * sizeof *level);
        return 0;
    }
    double fitted[MOST_VERTICES], square = 0;
    fit_plane(dim, c, moments, level);
    cut_moments(dim, level, fitted);
    for (int v = 0; v <= dim; v++)
        square += (fitted[v] - moments[v]) * (fitted[v] - moments[v]);
    return sqrt(square);
}

/* Whether no cell round the vertices that its lesser fluid is near holds more than a trace of it.
 */
static bool is_stray(const Mesh *mesh, const double *c, Local cell, const double *moments) {
    double whole = round(c[cell]);
    if (!is_cut(c[cell]) || fabs(c[cell] - whole) >= STRAY)
        return false;
    for (int i = 0; i <= mesh->dim; i++) {
        if ((moments[i] * (mesh->dim + 1) - whole) / (c[cell] - whole) < 1)
            continue;
        Local v = mesh->cell_vertex[cell * (mesh->dim + 1) + i];
        for (Local k = mesh->star_start[v]; k < mesh->star_start[v + 1]; k++)
            if (fabs(c[mesh->star[k]] - whole) >= STRAY)
                return false;
    }
    return true;
}

/* Adds their volume to *lost, unless the rest of the surface is too small to take it. */
static PetscErrorCode gather_strays(Sharp *sharp, double *lost) {
    const Transport *transport = sharp->transport;
    const Mesh *mesh = transport->mesh;
    double *c = transport->c->values, mixed[2] = {0}; /* in the surface, and in strays */
    PetscCall(halo_update(mesh->full_halo, 1, c));
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        sharp->next[i].stray = is_stray(mesh, c, cell, sharp->next[i].moments);
        mixed[sharp->next[i].stray] += c[cell] * (1 - c[cell]) * transport_room(transport, cell);
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, mixed, 2, MPI_DOUBLE, MPI_SUM, mesh->comm));
    for (Local i = 0; mixed[1] < 0.01 * mixed[0] && i < transport->active_count; i++) {
        Local cell = transport->active[i];
        if (sharp->next[i].stray) {
            *lost += (c[cell] - round(c[cell])) * transport_room(transport, cell);
            c[cell] = round(c[cell]);
        }
    }
    return 0;
}

/* Bounds and volume hold in any case, but the excess of a cell ends up elsewhere. */
static void warn_of_overflow(Sharp *sharp) {
    double most = 0;
    for (Local i = 0; i < sharp->transport->active_count; i++)
        most = fmax(most, fabs(sharp->next[i].c - 0.5) - 0.5);
    most = world_max(most);
    sharp->warned = most > 1e-3;
    if (sharp->warned)
        log_warning(NOWHERE,
                    "a cell of the surface would overflow by %.2g of its volume, which is spread "
                    "over the others; a shorter step helps; this is said only once",
                    most);
}

/* As a share of the cell. */
static double heavy_outflow(const Sharp *sharp, Local cell) {
    double volume = 0;
    for (int f = 0; f <= sharp->fem->dim; f++) {
        const Crossing *out = parcels_leaving(sharp->parcels, cell, f);
        volume += sharp->sign > 0 ? parcel_volume(&out->wet)
                                  : parcel_volume(&out->all) - parcel_volume(&out->wet);
    }
    return volume / transport_room(sharp->transport, cell);
}

PetscErrorCode sharp_cycle(Sharp *sharp) {
    Transport *transport = sharp->transport;
    const Mesh *mesh = transport->mesh;
    double *c = transport->c->values;
    bool settled;
    parcels_send(sharp->parcels);
    PetscCall(remap_bound(sharp->parcels, &settled));
    for (Local i = 0; i < transport->active_count; i++)
        sharp->turnover->values[transport->active[i]] += heavy_outflow(sharp, transport->active[i]);
    double lost = transport_volume_lost(transport);
    for (Local i = 0; i < transport->active_count; i++)
        sharp->next[i].c = remap_cell(sharp->parcels, transport->active[i], sharp->next[i].moments);
    if (!settled && !sharp->warned)
        warn_of_overflow(sharp);
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        c[cell] = next_colour(c[cell], sharp->next[i].c);
        lost += (sharp->next[i].c - c[cell]) * transport_room(transport, cell);
    }
    PetscCall(gather_strays(sharp, &lost));
    PetscCall(transport_repay(transport, lost));
    for (Local i = 0; i < transport->active_count; i++)
        sharp->misfit->values[transport->active[i]] +=
            refit(sharp, transport->active[i], sharp->next[i].moments);
    return halo_update(mesh->near_halo, 1, c);
}

void sharp_relax(Sharp *sharp, const double *share, const double *target) {
    int dim = sharp->fem->dim;
    double *c = sharp->transport->c->values;
    for (Local cell = 0; cell < sharp->fem->mesh->owned_cells; cell++) {
        double goal = without_specks(target[cell]);
        if (share[cell] <= 0 || (goal == c[cell] && !is_cut(goal)))
            continue;
        double level[MOST_VERTICES], moments[MOST_VERTICES], wanted[MOST_VERTICES];
        memcpy(level, function_at(sharp->zone_level, cell), (size_t)(dim + 1) * sizeof *level);
        place(dim, goal, level);
        remap_present_moments(dim, goal, level, wanted);
        remap_present_moments(dim, c[cell], function_at(sharp->level, cell), moments);
        for (int i = 0; i <= dim; i++)
            moments[i] += share[cell] * (wanted[i] - moments[i]);
        c[cell] = without_specks(c[cell] + share[cell] * (goal - c[cell]));
        refit(sharp, cell, moments);
    }
}

/* A checkpoint of another scheme has no planes. They face the wetter neighbours. */
static void invent_planes(Sharp *sharp) {
    const Mesh *mesh = sharp->fem->mesh;
    double *c = sharp->transport->c->values;
    for (Local cell = 0; cell < mesh->cells; cell++)
        c[cell] = without_specks(c[cell]);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double *level = function_at(sharp->level, cell);
        for (int f = 0; f <= mesh->dim; f++) {
            Local neighbour = mesh->cell_neighbour[cell * (mesh->dim + 1) + f];
            level[f] = -c[neighbour == NONE ? cell : neighbour];
        }
        place(mesh->dim, c[cell], level);
    }
    sharp->level->restored = true;
}

/* The plane as a . x <= b with |a| = 1. */
static void describe(const Sharp *sharp, Local cell) {
    const Mesh *mesh = sharp->fem->mesh;
    int dim = mesh->dim;
    const double *level = function_at(sharp->level, cell);
    Vec3 rise = vec_gradient(mesh, cell, level);
    double scale = 1 / sqrt(vec_dot(rise, rise)), *plane = function_at(sharp->plane, cell);
    vec_store(dim, vec_scale(-scale, rise), plane);
    plane[dim] = scale * (level[0] - vec_dot(rise, vec_load(dim, mesh_cell_x(mesh, cell))));
}

/* Until now `gain` has held the colour at the start of the step. */
void sharp_end(Sharp *sharp) {
    const Mesh *mesh = sharp->fem->mesh;
    function_combine(sharp->gain, sharp->sign, sharp->transport->c, -sharp->sign, sharp->gain);
    const double *gain = sharp->gain->values;
    bool *flooding = NEW(bool, mesh->facets);
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++)
        for (int side = 0; side < 2; side++)
            flooding[facet] |= gain[mesh->facet_cell[2 * facet + side]] > 0;
    fem_set_domain(sharp->fem, TF_INTERIOR_FACET, "flooding", flooding);
    free(flooding);
}

PetscErrorCode sharp_publish(Sharp *sharp) {
    const Mesh *mesh = sharp->fem->mesh;
    if (sharp->transport->c->restored && !sharp->level->restored)
        invent_planes(sharp);
    PetscCall(halo_update(mesh->full_halo, sharp->level->size, sharp->level->values));
    bool *cut = NEW(bool, mesh->cells);
    function_zero(sharp->plane);
    for (Local cell = 0; cell < mesh->cells; cell++) {
        cut[cell] = is_cut(sharp->transport->c->values[cell]);
        if (cut[cell])
            describe(sharp, cell);
    }
    fem_set_cut(sharp->fem, sharp->level, sharp->sign);
    fem_set_domain(sharp->fem, TF_CELL, "cut_cells", cut);
    free(cut);
    return curvature_update(sharp->curvature);
}
