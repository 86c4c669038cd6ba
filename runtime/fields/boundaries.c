#include "fields/boundaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fields/balance.h"
#include "fields/budget.h"
#include "mesh/geometry.h"

struct Boundaries {
    Fem *fem;
    int count;
    Region *regions;
    const Region **governing; /* [boundary facet]: the region that gives its velocity */
    bool *closed;             /* [boundary facet] */
    bool any_open, unsteady, evaluated;
    Balance balance; /* of a closed tank; all zero if the flow is not solved for */
    Budget *budget;  /* of a wave tank, or null */
    Function *u_D, *g_N, *flux_D, *fixed, *robin, *c_D;
};

static const Region BARE = {0};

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
        b->governing[f] = &BARE;
    for (int r = b->count - 1; r >= 0; r--) {
        region_select(&b->regions[r], mesh, inside);
        for (Local f = 0; f < mesh->boundary_facets; f++) {
            inside[f] &= b->governing[f] == &BARE;
            if (inside[f] && b->regions[r].kind != NO_CONDITION)
                b->governing[f] = &b->regions[r];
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
        if (b->governing[f] != &BARE)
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
    const Region *region = b->governing[facet];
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
            const Region *region = b->governing[f];
            int fixed = 0;
            for (int i = 0; i < mesh->dim; i++)
                fixed += function_at(b->fixed, f)[i] != 0;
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
        for (int i = 0; i < b->fem->dim; i++)
            function_at(b->fixed, f)[i] = b->governing[f]->u[i].fixed;
    }
    b->any_open = world_any(b->any_open);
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
    b->governing = allocate((size_t)fem->mesh->boundary_facets, sizeof(void *));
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
    b->budget = solved ? budget_create(fem, fields, b->governing, b->closed) : NULL;
    if (solved && !b->any_open) {
        b->balance = (Balance){fem, root, .governing = b->governing};
        balance_foresee(&b->balance);
    }
    return 0;
}

void boundaries_destroy(Boundaries *b) {
    for (int r = 0; r < b->count; r++)
        free(b->regions[r].facets);
    free(b->regions);
    free((void *)b->governing);
    free(b->closed);
    free(b);
}

/* Whether the function's values are not yet those of this step. */
static bool is_due(Boundaries *b, const Known *known) {
    b->unsteady |= known && known->depends_on_time;
    return known && (!b->evaluated || known->depends_on_time);
}

static void set_values(Boundaries *b, const Region *region, const Clock *clock) {
    for (int i = 0; i < b->fem->dim; i++) {
        const Condition *u = &region->u[i];
        if (is_due(b, u->value))
            known_interpolate(u->value, clock, b->u_D, i, region->facets, region->count);
        if (is_due(b, u->gradient))
            known_interpolate(u->gradient, clock, b->g_N, i, region->facets, region->count);
    }
    if (is_due(b, region->c)) {
        known_interpolate(region->c, clock, b->c_D, 0, region->facets, region->count);
        known_check_colour(region->c, clock, b->c_D->values, region->facets, region->count);
    }
}

/* Where a wall's slip length is nothing beside the cell, the component is fixed instead. */
static void set_slip(Boundaries *b, const Region *region, int i, const Clock *clock) {
    const double negligible = 1e-6;
    const Mesh *mesh = b->fem->mesh;
    const Condition *u = &region->u[i];
    int corners = mesh->dim;
    double *lengths = NEW(double, region->count *corners), least = 0;
    known_sample(u->length, clock, fem_facet_space(b->fem, 1, 1), region->facets, region->count,
                 lengths);
    for (Local k = 0; k < region->count; k++) {
        Local f = region->facets[k];
        double height = mesh->volume[mesh->facet_cell[2 * (size_t)f]] / mesh->area[f], length = 0;
        for (int v = 0; v < corners; v++)
            length += lengths[k * corners + v] / corners;
        bool fixed = u->tight && length <= negligible * height;
        function_at(b->fixed, f)[i] = fixed;
        function_at(b->robin, f)[i] = fixed ? 0 : 1 / length;
        least = fmin(least, length);
    }
    free(lengths);
    fail_if_any(least<0, clock->it> 0 ? EXIT_RUN_FAILED : EXIT_BAD_INPUT, u->length->where,
                "the slip length of region '%s' must not be negative, but is %g at t = %g",
                region->name, least, clock->t);
}

static void set_flux(Boundaries *b) {
    const Mesh *mesh = b->fem->mesh;
    size_t nodes = (size_t)b->flux_D->size;
    function_zero(b->flux_D);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        for (int i = 0; b->closed[f] && i < mesh->dim; i++)
            if (b->governing[f]->u[i].fixed)
                array_add(nodes, mesh->normal[f * mesh->dim + i],
                          function_at(b->u_D, f) + (size_t)i * nodes, function_at(b->flux_D, f));
}

/* Gives component i the uniform value that lets out what the valve's `regions` let in. */
static void open_valve(Boundaries *b, const Region *region, int i) {
    const Mesh *mesh = b->fem->mesh;
    const Node *names = input_at(region->u[i].valve, "regions");
    const double *means = fem_element(b->fem, b->flux_D->space)->means;
    int nodes = b->flux_D->size;
    bool *inside = NEW(bool, mesh->boundary_facets);
    double outflow = 0, opening = 0, area = 0;
    for (int k = 0; k < input_count(names); k++)
        boundaries_mark(b, input_string(input_item(names, k), ""), input_where(names, ""), inside);
    for (Local k = 0; k < region->count; k++) {
        Local f = region->facets[k];
        inside[f] = false;
        area += mesh->area[f];
        opening += mesh->area[f] * mesh->normal[f * mesh->dim + i];
    }
    for (Local f = 0; f < mesh->boundary_facets; f++)
        if (inside[f])
            outflow += mesh->area[f] * array_dot((size_t)nodes, means, function_at(b->flux_D, f));
    free(inside);
    opening = world_sum(opening);
    if (fabs(opening) <= 1e-6 * world_sum(area))
        fail(EXIT_BAD_INPUT, input_where(region->u[i].valve, "type"),
             "u%d carries nothing through region '%s', so it cannot be a valve", i, region->name);
    double speed = -world_sum(outflow) / opening;
    for (Local k = 0; k < region->count; k++)
        for (int j = 0; j < nodes; j++)
            function_at(b->u_D, region->facets[k])[i * nodes + j] = speed;
    set_flux(b);
}

PetscErrorCode boundaries_update(Boundaries *b, const Clock *clock) {
    const Region *end = b->regions + b->count;
    bool relabel = false;
    if (b->evaluated && !b->unsteady && !b->budget)
        return 0;
    for (const Region *region = b->regions; region < end; region++) {
        set_values(b, region, clock);
        for (int i = 0; i < b->fem->dim; i++)
            if (is_due(b, region->u[i].length)) {
                set_slip(b, region, i, clock);
                relabel = true;
            }
    }
    b->evaluated = true;
    if (relabel)
        label_conditions(b);
    set_flux(b);
    for (const Region *region = b->regions; region < end; region++)
        for (int i = 0; i < b->fem->dim; i++)
            if (region->u[i].valve)
                open_valve(b, region, i);
    if (b->budget)
        budget_keep(b->budget, clock, b->flux_D);
    if (b->balance.fem)
        balance_enforce(&b->balance, clock, b->flux_D);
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
