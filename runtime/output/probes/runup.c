/* RunUp: the highest point of some walls that fluid 0 wets. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "output/probes/section.h"

/* Of the cell's height: by default, a film that is thinner does not count. Transport leaves such.
 */
static const double FILM = 0.01;

typedef struct {
    bool *walls; /* [boundary facet] */
    Limits limits;
    double film; /* negative if it goes by the cell */
} Shore;

/* The part of a facet that has a film's depth of water over it, or without planes all of it if the
 * cell is half full. A null `c` stands for a full cell. */
static Polygon wet_part(const Probe *probe, Local facet, const double *c) {
    const Fem *fem = probe->run.fem;
    const Mesh *mesh = fem->mesh;
    size_t dim = (size_t)mesh->dim;
    Local cell = mesh->facet_cell[2 * (size_t)facet];
    Polygon wet = polygon_facet(mesh->dim, mesh->facet_local[2 * (size_t)facet]);
    section_clip(mesh, cell, &((Shore *)probe->state)->limits, &wet);
    if (!c || c[cell] == 1 || (!fem->cut && c[cell] >= 0.5))
        return wet;
    double film = ((Shore *)probe->state)->film;
    film = film >= 0 ? film : FILM * mesh->dim * mesh->volume[cell] / mesh->area[facet];
    if (!fem->cut || c[cell] * mesh->volume[cell] <= FILM * film * mesh->area[facet])
        return (Polygon){0};
    const double *plane = function_at(fem_find_function(fem, "plane"), cell);
    double level[4] = {0}, lost = film * array_dot(dim, plane, &mesh->normal[facet * dim]);
    for (size_t v = 0; v <= dim; v++)
        level[v] =
            plane[dim] - array_dot(dim, plane, mesh_cell_x(mesh, cell) + v * dim) + fmin(lost, 0);
    polygon_clip(&wet, level);
    return wet;
}

/* Sets top[dim], or returns false if there is no such point. Of equals it is the least in x and y.
 */
static bool find_top(const Probe *probe, const double *c, double *top) {
    const Mesh *mesh = probe->run.fem->mesh;
    int up = mesh->dim == 3 ? 2 : 1;
    double best[3] = {INFINITY, INFINITY, INFINITY}, x[3]; /* minus the level, x, y */
    for (Local facet = 0; facet < mesh->boundary_facets; facet++) {
        Polygon wet =
            ((Shore *)probe->state)->walls[facet] ? wet_part(probe, facet, c) : (Polygon){0};
        for (int i = 0; i < wet.count; i++) {
            cell_point(mesh, mesh->facet_cell[2 * (size_t)facet], wet.lambda[i], x);
            bool first = x[0] < best[1] || (x[0] == best[1] && x[1] < best[2]);
            if (-x[up] < best[0] || (-x[up] == best[0] && first))
                best[0] = -x[up], best[1] = x[0], best[2] = x[1];
        }
    }
    bool mine = true;
    for (int i = 0; i <= up; i++) {
        top[i] = world_min(mine ? best[i] : INFINITY);
        mine &= top[i] == best[i];
    }
    top[0] = -top[0];
    return isfinite(top[0]);
}

static PetscErrorCode create(Probe *probe) {
    const Fem *fem = probe->run.fem;
    const Node *regions = input_at(probe->input, "regions");
    Shore *shore = probe->state = NEW(Shore, 1);
    *shore = (Shore){NEW(bool, fem->mesh->boundary_facets), section_read_limits(probe),
                     input_has(probe->input, "film") ? input_real(probe->input, "film") : -1};
    for (int i = 0; i < input_count(regions); i++)
        boundaries_mark(probe->run.boundaries, input_string(input_item(regions, i), ""),
                        input_where(regions, ""), shore->walls);
    if (!find_top(probe, NULL, (double[3]){0}))
        fail(EXIT_BAD_INPUT, input_where(regions, ""),
             "the regions of the RunUp '%s' have no facet within its limits", probe->label.name);
    probe_make_table(probe, fem->dim, (const char *[]){"level", "x", "y"});
    return 0;
}

static PetscErrorCode write_top(Probe *probe, const Clock *clock) {
    double top[3];
    if (!find_top(probe, fem_find_function(probe->run.fem, "c")->values, top))
        top[0] = top[1] = top[2] = NAN;
    probe_add_row(probe, clock, probe->run.fem->dim, top);
    return 0;
}

static void destroy(void *state) {
    free(((Shore *)state)->walls);
    free(state);
}

const ProbeType runup_probe = {"RunUp", create, write_top, destroy, NULL};
