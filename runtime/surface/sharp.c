#include "surface/sharp.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "surface/fit.h"
#include "surface/sweep.h"
#include "surface/vector.h"

/* Less than this share of a cell is the noise of the solvers. It joins the volume that is owed. */
static const double SPECK = 1e-8;

/* Drops and bubbles below this share of a cell are given back to the surface once they have left
 * it. They weigh nothing, but would keep the velocity around them linear. */
static const double STRAY = 1e-3;

enum { INITIAL_ITERATIONS = 8, ZONE_ITERATIONS = 1 };

typedef struct {
    double c, moments[MOST_VERTICES];
    bool stray;
} Content;

typedef struct {
    double volume, wet;
} Carried;

struct Sharp {
    Fem *fem;
    Transport *transport;
    Function *level, *plane, *moment;
    Planes *planes;
    Sweep *sweep;
    Content *next;    /* [active cell] */
    Carried *carried; /* [facet], in either direction */
    bool *near;       /* [facet] */
};

static double without_specks(double c) {
    return c < SPECK ? 0 : c > 1 - SPECK ? 1 : c;
}

PetscErrorCode sharp_create(Fem *fem, Transport *transport, Sharp **created) {
    const Mesh *mesh = fem->mesh;
    TfSpace vertex_values = fem_cell_space(fem, 1, 1);
    Sharp *sharp = *created = NEW(Sharp, 1);
    *sharp = (Sharp){.fem = fem,
                     .transport = transport,
                     .level = fem_function(fem, "cut_level", vertex_values),
                     .plane = fem_function(fem, "plane", fem_cell_space(fem, 0, fem->dim + 1)),
                     .moment = fem_function(fem, "rho_moment", fem_cell_space(fem, 0, fem->dim)),
                     .planes = planes_create(mesh),
                     .next = NEW(Content, mesh->owned_cells),
                     .carried = NEW(Carried, mesh->facets),
                     .near = NEW(bool, mesh->facets)};
    sharp->level->persistent = true;
    transport->geometric = true;
    sharp->sweep = sweep_create(transport, sharp->level);
    double *c = transport->c->values;
    for (Local cell = 0; cell < mesh->cells; cell++)
        c[cell] = without_specks(c[cell]);
    return planes_from_colour(sharp->planes, c, INITIAL_ITERATIONS, sharp->level->values);
}

void sharp_destroy(Sharp *sharp) {
    if (!sharp)
        return;
    planes_destroy(sharp->planes);
    sweep_destroy(sharp->sweep);
    free(sharp->next);
    free(sharp->carried);
    free(sharp->near);
    free(sharp);
}

PetscErrorCode sharp_begin(Sharp *sharp) {
    memset(sharp->carried, 0, (size_t)sharp->fem->mesh->facets * sizeof(Carried));
    return planes_on_inlets(sharp->planes, sharp->transport, sharp->sweep->inlets);
}

static void refit(Sharp *sharp, Local cell, const double *moments) {
    double c = sharp->transport->c->values[cell], *level = function_at(sharp->level, cell);
    if (is_cut(c))
        fit_plane(sharp->fem->dim, c, moments, level);
    else
        memset(level, 0, (size_t)sharp->level->size * sizeof *level);
}

static void record_fluxes(Sharp *sharp) {
    const Transport *transport = sharp->transport;
    const Mesh *mesh = transport->mesh;
    for (Local facet = 0; facet < mesh->facets; facet++) {
        double volume = fabs(transport->flux[facet]) * transport->dt;
        sharp->carried[facet].volume += volume;
        sharp->carried[facet].wet += volume * sweep_colour(sharp->sweep, facet);
    }
}

/* Whether no cell that shares a vertex holds more than a trace of this one's lesser fluid. */
static bool is_stray(const Mesh *mesh, const double *c, Local cell) {
    double whole = round(c[cell]);
    if (!is_cut(c[cell]) || fabs(c[cell] - whole) >= STRAY)
        return false;
    for (int i = 0; i <= mesh->dim; i++) {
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
        sharp->next[i].stray = is_stray(mesh, c, cell);
        mixed[sharp->next[i].stray] += c[cell] * (1 - c[cell]) * mesh->volume[cell];
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, mixed, 2, MPI_DOUBLE, MPI_SUM, mesh->comm));
    for (Local i = 0; mixed[1] < 0.01 * mixed[0] && i < transport->active_count; i++) {
        Local cell = transport->active[i];
        if (sharp->next[i].stray) {
            *lost += (c[cell] - round(c[cell])) * mesh->volume[cell];
            c[cell] = round(c[cell]);
        }
    }
    return 0;
}

PetscErrorCode sharp_cycle(Sharp *sharp) {
    Transport *transport = sharp->transport;
    const Mesh *mesh = transport->mesh;
    double *c = transport->c->values;
    PetscCall(sweep_facets(sharp->sweep));
    record_fluxes(sharp);
    double lost = transport_volume_lost(transport);
    for (Local i = 0; i < transport->active_count; i++)
        sharp->next[i].c = sweep_cell(sharp->sweep, transport->active[i], sharp->next[i].moments);
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        c[cell] = without_specks(sharp->next[i].c);
        lost += (sharp->next[i].c - c[cell]) * mesh->volume[cell];
    }
    PetscCall(gather_strays(sharp, &lost));
    PetscCall(transport_repay(transport, lost));
    for (Local i = 0; i < transport->active_count; i++)
        refit(sharp, transport->active[i], sharp->next[i].moments);
    return halo_update(mesh->near_halo, 1, c);
}

PetscErrorCode sharp_relax(Sharp *sharp, const double *share, const double *target) {
    const Mesh *mesh = sharp->fem->mesh;
    int dim = mesh->dim;
    double *c = sharp->transport->c->values, *goal = NEW(double, mesh->cells);
    double *levels = NEW(double, (size_t)mesh->owned_cells *(size_t)(dim + 1));
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        goal[cell] = without_specks(share[cell] > 0 ? target[cell] : c[cell]);
    PetscCall(halo_update(mesh->full_halo, 1, goal));
    PetscCall(planes_from_colour(sharp->planes, goal, ZONE_ITERATIONS, levels));
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        if (share[cell] <= 0 || (goal[cell] == c[cell] && !is_cut(c[cell])))
            continue;
        double moments[MOST_VERTICES], wanted[MOST_VERTICES];
        sweep_present_moments(dim, c[cell], function_at(sharp->level, cell), moments);
        sweep_present_moments(dim, goal[cell], levels + (ptrdiff_t)cell * (dim + 1), wanted);
        for (int i = 0; i <= dim; i++)
            moments[i] += share[cell] * (wanted[i] - moments[i]);
        c[cell] = without_specks(c[cell] + share[cell] * (goal[cell] - c[cell]));
        refit(sharp, cell, moments);
    }
    free(goal);
    free(levels);
    return 0;
}

const bool *sharp_facets(const Sharp *sharp) {
    return sharp->near;
}

double sharp_carried_colour(const Sharp *sharp, Local facet) {
    const Mesh *mesh = sharp->fem->mesh;
    const Local *cell = &mesh->facet_cell[2 * (size_t)facet];
    const double *c = sharp->transport->c->values;
    if (!sharp->near[facet])
        return -1;
    /* Where next to nothing has crossed, rounding errors must not choose the donor. */
    double trickle = 1e-5 * (mesh->volume[cell[0]] + mesh->volume[cell[1]]);
    return (sharp->carried[facet].wet + trickle * (c[cell[0]] + c[cell[1]]) / 2) /
           (sharp->carried[facet].volume + trickle);
}

/* The plane as a . x <= b with |a| = 1, and the mean of rho (x - centroid). */
static void describe(const Sharp *sharp, Local cell, double rho_jump) {
    const Mesh *mesh = sharp->fem->mesh;
    int dim = mesh->dim;
    const double *level = function_at(sharp->level, cell);
    double gradients[MOST_VERTICES * 3], moments[MOST_VERTICES];
    mesh_barycentric_gradients(mesh, cell, gradients);
    cut_moments(dim, level, moments);
    Vec3 rise = {0}, moment = {0};
    for (int i = 0; i <= dim; i++) {
        rise = vec_add(rise, level[i], vec_load(dim, gradients + (ptrdiff_t)i * dim));
        moment = vec_add(moment, rho_jump * moments[i], vec_to_vertex(mesh, cell, i));
    }
    double scale = 1 / sqrt(vec_dot(rise, rise)), *plane = function_at(sharp->plane, cell);
    vec_store(dim, vec_scale(-scale, rise), plane);
    plane[dim] = scale * (level[0] - vec_dot(rise, vec_load(dim, mesh_cell_x(mesh, cell))));
    vec_store(dim, moment, function_at(sharp->moment, cell));
}

PetscErrorCode sharp_publish(Sharp *sharp, double rho_jump) {
    const Mesh *mesh = sharp->fem->mesh;
    const double *c = sharp->transport->c->values;
    function_zero(sharp->plane);
    function_zero(sharp->moment);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        if (is_cut(c[cell]))
            describe(sharp, cell, rho_jump);
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++) {
        const Local *cell = &mesh->facet_cell[2 * (size_t)facet];
        sharp->near[facet] = is_cut(c[cell[0]]) || c[cell[0]] != c[cell[1]];
    }
    return halo_update(mesh->full_halo, sharp->plane->size, sharp->plane->values);
}
