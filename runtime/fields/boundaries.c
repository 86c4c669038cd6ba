#include "fields/boundaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/flux.h"
#include "fields/region.h"
#include "mesh/geometry.h"

struct Boundaries {
    Fem *fem;
    int count;
    Region *regions;
    int *governing; /* [boundary facet]: the region that gives its velocity, or NONE */
    bool *closed;   /* [boundary facet] */
    bool any_open, unsteady, evaluated;
    Function *u_D, *g_N, *flux_D, *fixed, *robin, *c_D;
};

static const Region *region_at(const Boundaries *b, Local facet) {
    static const Region bare = {0};
    return b->governing[facet] == NONE ? &bare : &b->regions[b->governing[facet]];
}

static void list_facets(Region *region, const Mesh *mesh, const bool *inside) {
    region->facets = NEW(Local, mesh->boundary_facets);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        if (inside[f])
            region->facets[region->count++] = f;
}

/* From the last to the first, since a later region overrides an earlier one. A region with no
 * condition on the velocity takes nothing away from the others. */
static void select_regions(Boundaries *b) {
    const Mesh *mesh = b->fem->mesh;
    bool *inside = NEW(bool, mesh->boundary_facets);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        b->governing[f] = NONE;
    for (int r = b->count - 1; r >= 0; r--) {
        region_select(&b->regions[r], mesh, inside);
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            inside[f] &= b->governing[f] == NONE;
            if (inside[f] && b->regions[r].kind != NO_CONDITION)
                b->governing[f] = r;
        }
        list_facets(&b->regions[r], mesh, inside);
    }
    free(inside);
}

static void check_covered(const Boundaries *b, Where where) {
    const Mesh *mesh = b->fem->mesh;
    double count = 0, low[3] = {0}, high[3] = {0}, x[3];
    for (int i = 0; i < mesh->dim; i++)
        low[i] = INFINITY, high[i] = -INFINITY;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        if (b->governing[f] != NONE)
            continue;
        count++;
        mesh_facet_midpoint(mesh, f, 0, x);
        for (int i = 0; i < mesh->dim; i++)
            low[i] = fmin(low[i], x[i]), high[i] = fmax(high[i], x[i]);
    }
    count = world_sum(count);
    for (int i = 0; i < mesh->dim; i++)
        low[i] = world_min(low[i]), high[i] = world_max(high[i]);
    if (count > 0)
        fail(EXIT_BAD_INPUT, where,
             "%.0f boundary facets have no condition on the velocity; their midpoints lie between "
             "(%g, %g, %g) and (%g, %g, %g)",
             count, low[0], low[1], low[2], high[0], high[1], high[2]);
}

/* A wall that is given component by component is seldom meshed exactly along the free ones, so it
 * counts as closed unless they point mostly through it. */
static bool is_closed(const Boundaries *b, Local facet) {
    const Region *region = region_at(b, facet);
    const double *n = &b->fem->mesh->normal[facet * b->fem->dim];
    double through = 0;
    for (int i = 0; region->kind == BY_COMPONENT && i < b->fem->dim; i++)
        through += region->u[i].fixed || region->u[i].tight ? 0 : n[i] * n[i];
    return region->kind != OUTLET && through < 0.25;
}

static void label_conditions(Boundaries *b) {
    enum { DIRICHLET, NEUMANN, SLIP, FREE, CLOSED, OPEN, LABELS };
    static const char *const labels[] = {"dirichlet", "neumann", "slip",
                                         "outlet",    "closed",  "open"};
    const Mesh *mesh = b->fem->mesh;
    bool *inside = NEW(bool, mesh->boundary_facets);
    for (int label = 0; label < LABELS; label++) {
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            const Region *region = region_at(b, f);
            int fixed = region->u[0].fixed + region->u[1].fixed + region->u[2].fixed;
            const bool holds[] = {fixed > 0,
                                  region->kind == BY_COMPONENT && fixed < mesh->dim,
                                  region->kind == FREE_SLIP,
                                  region->kind == OUTLET,
                                  b->closed[f],
                                  !b->closed[f]};
            inside[f] = holds[label];
        }
        fem_set_domain(b->fem, TF_BOUNDARY_FACET, labels[label], inside);
    }
    memset(inside, 0, (size_t)mesh->boundary_facets * sizeof *inside);
    for (int r = 0; r < b->count; r++)
        for (Local i = 0; b->regions[r].c && i < b->regions[r].count; i++)
            inside[b->regions[r].facets[i]] = true;
    fem_set_domain(b->fem, TF_BOUNDARY_FACET, "colour_dirichlet", inside);
    free(inside);
}

/* Before the conditions' labels, which win where a name is the same. */
static void label_regions(Boundaries *b) {
    for (int r = 0; r < b->count; r++) {
        bool *inside = NEW(bool, b->fem->mesh->boundary_facets);
        boundaries_mark(b, b->regions[r].name, NOWHERE, inside);
        if (b->regions[r].name[0])
            fem_set_domain(b->fem, TF_BOUNDARY_FACET, b->regions[r].name, inside);
        free(inside);
    }
}

static void classify_facets(Boundaries *b) {
    for (Local f = 0; f < b->fem->mesh->boundary_facets; f++) {
        b->closed[f] = is_closed(b, f);
        b->any_open |= !b->closed[f];
        for (int i = 0; i < b->fem->dim; i++) {
            function_at(b->fixed, f)[i] = region_at(b, f)->u[i].fixed;
            function_at(b->robin, f)[i] = region_at(b, f)->u[i].robin;
        }
    }
    b->any_open = world_any(b->any_open);
}

/* The outflow through a facet, integrated closely; adds the scale of the velocity to *speed. */
static double exact_flux(const Boundaries *b, Local f, const Clock *clock, double *speed) {
    const Mesh *mesh = b->fem->mesh;
    double x[3 * 3], flux = 0;
    mesh_facet_vertices(mesh, f, 0, x);
    for (int i = 0; i < mesh->dim; i++) {
        const Condition *condition = &region_at(b, f)->u[i];
        double n = mesh->normal[f * mesh->dim + i];
        if (!condition->fixed || fabs(n) < 1e-12)
            continue;
        double u = mesh->area[f] * known_mean(condition->value, clock, mesh->dim, x);
        flux += u * n;
        *speed += fabs(u);
    }
    return flux;
}

/* At a few times, since many inflows start from nothing. */
static void check_balance(const Boundaries *b, const Node *root) {
    static const double shares[] = {0, 0.0137, 0.618};
    const double allowed = 0.01;
    double start = input_real(root, "time/tstart"), span = input_real(root, "time/tmax") - start;
    for (int k = 0; k < COUNT(shares); k++) {
        Clock clock = {.t = start + shares[k] * span, .dt = input_real(root, "time/dt")};
        double net = 0, gross = 0, speed = 0;
        for (Local f = 0; f < b->fem->mesh->boundary_facets; f++) {
            double flux = exact_flux(b, f, &clock, &speed);
            net += flux;
            gross += fabs(flux);
        }
        net = world_sum(net);
        if (fabs(net) > allowed * world_sum(gross) + 1e-4 * world_sum(speed))
            fail(EXIT_BAD_INPUT, input_where(root, "boundary_conditions"),
                 "the tank is closed, but at t = %g its boundary conditions give a net %s of %.4g "
                 "m^%d/s; balance them, or make a region an OpenOutletBoundary",
                 clock.t, net < 0 ? "inflow" : "outflow", fabs(net), b->fem->dim);
    }
}

static void register_functions(Boundaries *b) {
    Fem *fem = b->fem;
    b->u_D = fem_boundary_function(fem, "u_D", fem_facet_space(fem, fem->degree, fem->dim));
    b->g_N = fem_boundary_function(fem, "g_N", b->u_D->space);
    b->flux_D = fem_boundary_function(fem, "flux_D", fem_facet_space(fem, fem->degree, 1));
    b->fixed = fem_boundary_function(fem, "fixed", fem_facet_space(fem, 0, fem->dim));
    b->robin = fem_boundary_function(fem, "robin", b->fixed->space);
    b->c_D = fem_boundary_function(fem, "c_D", fem_facet_space(fem, 0, 1));
}

PetscErrorCode boundaries_create(Fem *fem, Fields *fields, const Node *root, Boundaries **created) {
    const Node *list = input_at(root, "boundary_conditions");
    bool solved = !input_is(root, "solver/type", "AnalyticalSolution");
    Boundaries *b = *created = NEW(Boundaries, 1);
    *b = (Boundaries){.fem = fem, .count = input_count(list)};
    b->regions = NEW(Region, b->count);
    b->governing = NEW(int, fem->mesh->boundary_facets);
    b->closed = NEW(bool, fem->mesh->boundary_facets);
    for (int r = 0; r < b->count; r++)
        b->regions[r] = region_read(fields, fem->dim, input_item(list, r));
    register_functions(b);
    select_regions(b);
    if (solved)
        check_covered(b, input_where(root, "boundary_conditions"));
    classify_facets(b);
    label_regions(b);
    label_conditions(b);
    if (solved && !b->any_open)
        check_balance(b, root);
    return 0;
}

void boundaries_destroy(Boundaries *b) {
    for (int r = 0; r < b->count; r++)
        free(b->regions[r].facets);
    free(b->regions);
    free(b->governing);
    free(b->closed);
    free(b);
}

static void evaluate(Boundaries *b, const Region *region, const Known *known, const Clock *clock,
                     Function *f, int component) {
    if (!known || (b->evaluated && !known->depends_on_time))
        return;
    b->unsteady |= known->depends_on_time;
    known_interpolate(known, clock, f, component, region->facets, region->count);
}

static void set_flux(Boundaries *b) {
    const Mesh *mesh = b->fem->mesh;
    int nodes = b->flux_D->size;
    function_zero(b->flux_D);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        for (int i = 0; b->closed[f] && i < mesh->dim; i++) {
            double n = function_at(b->fixed, f)[i] * mesh->normal[f * mesh->dim + i];
            for (int j = 0; j < nodes; j++)
                function_at(b->flux_D, f)[j] += n * function_at(b->u_D, f)[i * nodes + j];
        }
}

PetscErrorCode boundaries_update(Boundaries *b, const Clock *clock) {
    if (b->evaluated && !b->unsteady)
        return 0;
    for (const Region *region = b->regions; region < b->regions + b->count; region++) {
        for (int i = 0; i < b->fem->dim; i++) {
            evaluate(b, region, region->u[i].value, clock, b->u_D, i);
            evaluate(b, region, region->u[i].gradient, clock, b->g_N, i);
        }
        evaluate(b, region, region->c, clock, b->c_D, 0);
    }
    b->evaluated = true;
    set_flux(b);
    if (!b->any_open)
        flux_balance(b->fem, b->flux_D);
    return 0;
}

void boundaries_mark(const Boundaries *b, const char *name, Where where, bool *inside) {
    const char *names[b->count + 1];
    bool found = false;
    names[b->count] = "";
    for (int r = 0; r < b->count; r++) {
        names[r] = b->regions[r].name;
        if (strcmp(names[r], name) != 0)
            continue;
        found = true;
        for (Local i = 0; i < b->regions[r].count; i++)
            inside[b->regions[r].facets[i]] = true;
    }
    const FacetGroup *group = found ? NULL : group_named(b->fem->mesh, name);
    for (Local i = 0; group && i < group->count; i++)
        inside[group->facets[i]] = true;
    if (!found && !group)
        fail(EXIT_BAD_INPUT, where, "there is no boundary region '%s'; the nearest is '%s'", name,
             name_nearest(name, names, PetscMax(b->count, 1)));
}

PetscErrorCode boundaries_describe(const Boundaries *b) {
    static const char *const kinds[] = {"no condition", "values or gradients", "free slip", "open"};
    for (const Region *region = b->regions; region < b->regions + b->count; region++) {
        double area = 0;
        for (Local i = 0; i < region->count; i++)
            area += b->fem->mesh->area[region->facets[i]];
        area = world_sum(area);
        log_info("Region '%s': %.0f facets, %s %.6g; velocity: %s%s", region->name,
                 world_sum(region->count), b->fem->dim == 3 ? "area" : "length", area,
                 kinds[region->kind], region->c ? "; colour given" : "");
    }
    return 0;
}
