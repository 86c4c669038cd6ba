#include "fields/waves/tank.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/start_colour.h"
#include "mesh/geometry.h"

/* Of the depth, or of the wave's amplitude: what may be put down to the rounding of the input. */
static const double SLACK = 0.01;

static bool differ(const Sea *sea, double a, double b) {
    return fabs(a - b) > SLACK * sea->depth;
}

/* Whether the bed is at the level of some part of the floor, which need not be flat. */
static bool meets_floor(const Mesh *mesh, const Sea *sea) {
    int dim = mesh->dim;
    bool met = false;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        double x[3 * 3];
        mesh_facet_vertices(mesh, f, 0, x);
        for (int v = 0; v < dim && mesh->normal[f * dim + dim - 1] < -0.5; v++)
            met |= !differ(sea, x[v * dim + dim - 1], sea->still - sea->depth);
    }
    return world_any(met);
}

static bool fits_period(const Mesh *mesh, const Sea *sea, int axis) {
    enum { TIMES = 8 };
    double far[3] = {mesh->low[0], mesh->low[1], mesh->low[2]};
    far[axis] = mesh->high[axis];
    for (int i = 0; i < TIMES && mesh->period[axis] > 0; i++) {
        double t = sea->t_start + sea->ramp_time + sea->period * i / TIMES;
        double jump = sea_level(sea, t, mesh->dim, far) - sea_level(sea, t, mesh->dim, mesh->low);
        if (fabs(jump) > SLACK * sea->reach)
            return false;
    }
    return true;
}

void tank_check_sea(const Fields *fields, const Node *node, Sea *sea) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    double g[3];
    input_reals(fields_root(fields), "physical_properties/g", g, 3);
    const char *name = input_string(node, "name");
    int up = mesh->dim - 1;
    if (sea->still <= mesh->low[up] || sea->still > mesh->high[up] + SLACK * sea->depth)
        log_warning(input_where(node, "depth"),
                    "the still level of '%s', %g, is outside the mesh, which spans %g to %g; check "
                    "its depth and still_water_position",
                    name, sea->still, mesh->low[up], mesh->high[up]);
    if (sea->reach == 0)
        return;
    sea->off_floor = !meets_floor(mesh, sea);
    if (sea->off_floor)
        log_warning(input_where(node, "depth"),
                    "the depth of '%s' is %g, but the tank's floor is %g below its still level of "
                    "%g, so the wave's flow does not fit the tank",
                    name, sea->depth, sea->still - mesh->low[up], sea->still);
    for (int axis = 0; axis < up; axis++)
        if (!fits_period(mesh, sea, axis))
            log_warning(
                input_where(node, "name"),
                "the waves of '%s' do not repeat over the mesh's period of %g in %c; make that "
                "a whole number of wave lengths",
                name, mesh->period[axis], "xy"[axis]);
    if (hypot(g[0], up == 2 ? g[1] : 0) > SLACK * sea->g)
        log_warning(input_where(node, "name"),
                    "the waves of '%s' feel only the last component of g, and g has others", name);
}

/* ---- The ends */

static const Sea *sea_in(const Region *region) {
    const Condition *along = &region->u[0];
    const Sea *sea = along->fixed && along->value ? sea_of(known_whole(along->value)) : NULL;
    return sea && sea->reach > 0 ? sea : NULL;
}

/* The facets with one sea's velocity that face one way along its heading, in any regions. */
typedef struct {
    const Sea *sea;
    const Region *first;
    int named; /* the first of them, counted from `first` */
    Local count, *facets;
    double low, high;
} End;

static End find_end(const Mesh *mesh, const Region *first, const Region *last, int way) {
    End end = {sea_in(first), first,    (int)(last - first), 0, NEW(Local, mesh->boundary_facets),
               INFINITY,      -INFINITY};
    int dim = mesh->dim;
    for (const Region *region = first; region <= last; region++)
        for (Local i = 0; sea_in(region) == end.sea && i < region->count; i++) {
            Local f = region->facets[i];
            if (!end.sea || way * sea_along(end.sea, dim, &mesh->normal[f * dim]) < 0.9)
                continue;
            double x[3 * 3];
            mesh_facet_vertices(mesh, f, 0, x);
            end.named = PetscMin(end.named, (int)(region - first));
            end.facets[end.count++] = f;
            for (int v = 0; v < dim; v++) {
                end.low = fmin(end.low, x[v * dim + dim - 1]);
                end.high = fmax(end.high, x[v * dim + dim - 1]);
            }
        }
    end.named = (int)world_min(end.named);
    end.low = world_min(end.low);
    end.high = world_max(end.high);
    return end;
}

/* How far the water that the case starts with stands above the sea's own, at this end. */
static double excess_level(Fields *fields, const End *end) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    double *c = start_colour_behind(fields, end->facets, end->count), excess = 0, area = 0;
    for (Local i = 0; i < end->count; i++) {
        Local f = end->facets[i];
        const double *x = mesh_cell_x(mesh, mesh->facet_cell[2 * (size_t)f]);
        double own = sea_wet_share(end->sea, end->sea->t_start, mesh->dim + 1, mesh->dim, x);
        excess += mesh->area[f] * (c[i] - own);
        area += mesh->area[f];
    }
    free(c);
    return world_sum(excess) / world_sum(area) * (end->high - end->low);
}

/* Returns whether it warned. */
static bool check_end(Fields *fields, const End *end) {
    const Sea *sea = end->sea;
    const char *name = end->first[end->named].name;
    Where where = input_where(end->first[end->named].node, "name");
    bool two = !input_is(fields_root(fields), "multiphase_solver/type", "SinglePhase");
    double excess = two ? excess_level(fields, end) : 0;
    if (!sea->off_floor && differ(sea, end->low, sea->still - sea->depth))
        log_warning(where,
                    "region '%s' has a wave of depth %g, but reaches %g below its still level",
                    name, sea->depth, sea->still - end->low);
    else if (two && differ(sea, end->high, sea->still + sea->above))
        log_warning(where,
                    "region '%s' has a wave with depth_above = %g, but reaches %g above its still "
                    "level",
                    name, sea->above, end->high - sea->still);
    else if (fabs(excess) > sea->reach + SLACK * sea->depth)
        log_warning(where,
                    "at region '%s' the water starts about %.2g %s that of its wave, whose still "
                    "level is %g; check initial_conditions/cp and the wave's depth",
                    name, fabs(excess), excess > 0 ? "above" : "below", sea->still);
    else
        return false;
    return true;
}

void tank_check_ends(Fields *fields, const Region *regions, int count) {
    for (int r = 0; r < count; r++) {
        bool done = !sea_in(&regions[r]);
        for (int earlier = 0; earlier < r; earlier++)
            done |= sea_in(&regions[earlier]) == sea_in(&regions[r]);
        for (int way = -1; way <= 1 && !done; way += 2) {
            End end = find_end(fields_fem(fields)->mesh, &regions[r], &regions[count - 1], way);
            done = end.sea && end.low < end.high && check_end(fields, &end);
            free(end.facets);
        }
    }
}
