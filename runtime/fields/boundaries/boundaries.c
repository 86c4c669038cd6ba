#include "fields/boundaries/boundaries.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fields/boundaries/balance.h"
#include "fields/boundaries/budget.h"
#include "fields/boundaries/openings.h"
#include "fields/waves/absorber.h"
#include "fields/waves/tank.h"
#include "mesh/basins.h"
#include "mesh/geometry.h"

struct Boundaries {
    Fem *fem;
    Fields *fields;
    int count;
    Region *regions;
    const Region **governing; /* [boundary facet]: the region that gives its velocity */
    bool *closed;             /* [boundary facet] */
    bool *coloured;           /* [boundary facet]: what flows in has the colour c_D */
    bool unsteady, evaluated;
    Balance *balances; /* of the closed basins; none if the flow is not solved for */
    int balance_count;
    Budget *budget; /* of a wave tank, or null */
    Function *u_D, *g_N, *flux_D, *fixed, *robin, *c_D, *p_beyond, *feeding, *sealed;
};

static const Region BARE = {0};

static void read_region(void *context, int r) {
    Boundaries *b = context;
    b->regions[r] = region_read(b->fields, b->fem->dim, b->regions[r].node);
}

/* Gives the region the facets that it selects, but for those that are governed already. A region
 * with no condition on the velocity takes nothing away from the others. */
static void select_region(void *context, int r) {
    Boundaries *b = context;
    Region *region = &b->regions[r];
    const Mesh *mesh = b->fem->mesh;
    bool *inside = NEW(bool, mesh->boundary_facets);
    region_select(region, mesh, inside);
    region->facets = NEW(Local, mesh->boundary_facets);
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        if (!inside[f] || b->governing[f] != &BARE)
            continue;
        region->facets[region->count++] = f;
        if (region->kind != NO_CONDITION)
            b->governing[f] = region;
    }
    free(inside);
    if (!world_any(region->count > 0))
        log_warning(input_where(region->node, "name"),
                    "region '%s' has no effect: later regions override all of its facets; put it "
                    "after them",
                    region->name);
}

/* The selection goes from the last to the first, since a later region overrides an earlier one. */
static void make_regions(Boundaries *b, const Node *list) {
    for (Local f = 0; f < b->fem->mesh->boundary_facets; f++)
        b->governing[f] = &BARE;
    for (int r = 0; r < b->count; r++) {
        const Node *node = input_item(list, r);
        b->regions[r] = (Region){.node = node, .name = input_string(node, "name")};
        if (!fail_attempt(read_region, b, r))
            input_hush_region(b->regions[r].name);
    }
    for (int r = b->count - 1; r >= 0; r--)
        if (!fail_attempt(select_region, b, r))
            input_hush_region(b->regions[r].name);
}

static void check_covered(void *context, int unused) {
    const Boundaries *b = context;
    const Mesh *mesh = b->fem->mesh;
    (void)unused;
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
        fail(EXIT_BAD_INPUT, input_where(fields_root(b->fields), "boundary_conditions"),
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
    free(inside);
}

static void admit_air(void *context, int r) {
    Boundaries *b = context;
    if (b->regions[r].kind != NO_CONDITION && !b->regions[r].absorbs)
        openings_admit_air(b->fields, &b->regions[r], b->closed, b->coloured);
}

static void label_colours(Boundaries *b, bool with_air) {
    for (int r = 0; r < b->count; r++)
        for (Local i = 0; b->regions[r].c && i < b->regions[r].count; i++)
            b->coloured[b->regions[r].facets[i]] = true;
    for (int r = 0; with_air && r < b->count; r++)
        fail_attempt(admit_air, b, r);
    fem_set_domain(b->fem, TF_BOUNDARY_FACET, "colour_dirichlet", b->coloured);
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
        for (int i = 0; i < b->fem->dim; i++)
            function_at(b->fixed, f)[i] = b->governing[f]->u[i].fixed;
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
    b->p_beyond = fem_boundary_function(fem, "p_beyond", fem_facet_space(fem, fem->degree - 1, 1));
    b->sealed = fem_boundary_function(fem, "walls/sealed", b->c_D->space);
    b->feeding = fem_boundary_function(fem, "feeding_inlet", b->c_D->space);
}

static void check_waves(void *context, int unused) {
    const Boundaries *b = context;
    (void)unused;
    tank_check_ends(b->fields, b->regions, b->count);
}

static void set_up_absorber(void *context, int r) {
    Boundaries *b = context;
    if (b->regions[r].absorbs && b->regions[r].facets)
        absorber_set_up(b->fem, b->fields, &b->regions[r]);
}

static void foresee_balance(void *balances, int i) {
    balance_foresee((Balance *)balances + i);
}

static void balance_closed_basins(Boundaries *b) {
    const Mesh *mesh = b->fem->mesh;
    double *open = NEW(double, mesh->basins);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        open[basin_of_facet(mesh, f)] += !b->closed[f];
    basins_sum(mesh, open);
    b->balances = NEW(Balance, mesh->basins);
    for (int basin = 0; basin < mesh->basins; basin++)
        if (open[basin] == 0)
            b->balances[b->balance_count++] =
                (Balance){b->fem, fields_root(b->fields), b->governing, .basin = basin};
    free(open);
    for (int i = 0; i < b->balance_count; i++)
        fail_attempt(foresee_balance, b->balances, i);
}

/* Says where the conditions do not fit the mesh or each other. */
static void check_conditions(Boundaries *b) {
    bool covered = fail_attempt(check_covered, b, 0);
    for (int r = 0; r < b->count; r++)
        openings_check(b->fem, &b->regions[r], b->closed);
    fail_attempt(check_waves, b, 0);
    if (covered)
        balance_closed_basins(b);
}

/* For a prescribed velocity. */
static void warn_of_idle_conditions(const Boundaries *b) {
    for (const Region *region = b->regions; region < b->regions + b->count; region++)
        if (region->kind != NO_CONDITION || region->p)
            log_warning(input_where(region->node, "name"),
                        "the conditions of region '%s' on u and p have no effect on a flow that "
                        "is prescribed",
                        region->name);
}

PetscErrorCode boundaries_create(Fem *fem, Fields *fields, const Node *root, Boundaries **created) {
    const Node *list = input_at(root, "boundary_conditions");
    bool solved = !input_is(root, "solver/type", "AnalyticalSolution");
    Boundaries *b = *created = NEW(Boundaries, 1);
    *b = (Boundaries){.fem = fem, .fields = fields, .count = input_count(list)};
    b->regions = NEW(Region, b->count);
    b->governing = allocate((size_t)fem->mesh->boundary_facets, sizeof(void *));
    b->closed = NEW(bool, fem->mesh->boundary_facets);
    b->coloured = NEW(bool, fem->mesh->boundary_facets);
    register_functions(b);
    make_regions(b, list);
    classify_facets(b);
    if (solved)
        check_conditions(b);
    else
        warn_of_idle_conditions(b);
    for (int r = 0; solved && r < b->count; r++)
        fail_attempt(set_up_absorber, b, r);
    label_regions(b);
    label_conditions(b);
    label_colours(b, solved && !input_is(root, "multiphase_solver/type", "SinglePhase"));
    b->budget = solved ? budget_create(fem, fields, b->governing, b->closed) : NULL;
    return 0;
}

void boundaries_destroy(Boundaries *b) {
    for (int r = 0; r < b->count; r++)
        free(b->regions[r].facets);
    free(b->regions);
    free((void *)b->governing);
    free(b->closed);
    free(b->balances);
    free(b->coloured);
    free(b);
}

/* Whether the function's values are not yet those of this step. */
static bool is_due(Boundaries *b, const Known *known) {
    b->unsteady |= known && known->depends_on_time;
    return known && (!b->evaluated || known->depends_on_time);
}

/* Regions with no condition on the velocity may overlap earlier ones, and must then be set again
 * whenever those are. */
static bool is_due_or_covered(Boundaries *b, const Known *known, bool *covered) {
    *covered |= is_due(b, known);
    return known && *covered;
}

/* One pass over the regions, as the context of a Work. */
typedef struct {
    Boundaries *boundaries;
    const Clock *clock;
    bool colour_set, pressure_set, slip_set;
} Pass;

static void set_values(Pass *pass, const Region *region) {
    Boundaries *b = pass->boundaries;
    const Clock *clock = pass->clock;
    for (int i = 0; i < b->fem->dim; i++) {
        const Condition *u = &region->u[i];
        if (is_due(b, u->value))
            known_interpolate(u->value, clock, b->u_D, i, region->facets, region->count);
        if (is_due(b, u->gradient))
            known_interpolate(u->gradient, clock, b->g_N, i, region->facets, region->count);
    }
    if (is_due(b, region->incident))
        absorber_update(b->fem, region, clock);
    if (is_due_or_covered(b, region->p, &pass->pressure_set))
        known_interpolate(region->p, clock, b->p_beyond, 0, region->facets, region->count);
    if (is_due_or_covered(b, region->c, &pass->colour_set)) {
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

/* The conditions hold relative to the walls. One that moves is sealed if they let nothing through.
 */
static void move_walls(Boundaries *b, const Function *velocity) {
    const Mesh *mesh = b->fem->mesh;
    size_t nodes = (size_t)b->flux_D->size;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        double *flux = function_at(b->flux_D, f);
        b->sealed->values[f] = b->closed[f] && array_dot(nodes, flux, flux) == 0;
        array_add((size_t)velocity->size, 1, function_at(velocity, f), function_at(b->u_D, f));
        for (int i = 0; b->closed[f] && i < mesh->dim; i++)
            array_add(nodes, mesh->normal[f * mesh->dim + i],
                      function_at(velocity, f) + (size_t)i * nodes, flux);
    }
}

static void set_region(void *context, int r) {
    Pass *pass = context;
    Boundaries *b = pass->boundaries;
    const Region *region = &b->regions[r];
    if (!region->facets) /* --check has refused its selector */
        return;
    set_values(pass, region);
    for (int i = 0; i < b->fem->dim; i++)
        if (is_due(b, region->u[i].length)) {
            set_slip(b, region, i, pass->clock);
            pass->slip_set = true;
        }
}

PetscErrorCode boundaries_update(Boundaries *b, const Clock *clock) {
    const Region *end = b->regions + b->count;
    Pass pass = {b, .clock = clock};
    for (const Region *region = b->regions; region < end; region++)
        if (region->p)
            openings_find_inlets(b->fem, region, b->feeding);
    const Function *walls = fem_find_function(b->fem, "walls/velocity");
    if (walls) {
        b->evaluated = false;
        function_zero(b->u_D);
    }
    if (b->evaluated && !b->unsteady && !b->budget)
        return 0;
    for (int r = 0; r < b->count; r++)
        if (!fail_attempt(set_region, &pass, r))
            input_hush_region(b->regions[r].name);
    b->evaluated = true;
    if (pass.slip_set)
        label_conditions(b);
    set_flux(b);
    for (const Region *region = b->regions; region < end; region++)
        for (int i = 0; i < b->fem->dim; i++)
            if (region->u[i].valve)
                open_valve(b, region, i);
    if (walls)
        move_walls(b, walls);
    if (b->budget)
        budget_keep(b->budget, clock, b->flux_D);
    for (int i = 0; i < b->balance_count; i++)
        balance_enforce(&b->balances[i], clock, b->flux_D);
    return 0;
}

bool boundaries_is_closed(const Boundaries *b, Local facet) {
    return b->closed[facet];
}

const Region *boundaries_governing(const Boundaries *b, Local facet) {
    return b->governing[facet];
}

const Region *boundaries_region(const Boundaries *b, int i) {
    return i < b->count ? &b->regions[i] : NULL;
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
    if (group)
        group_warn_if_empty(group, name, where);
    if (!found && !group)
        fail(EXIT_BAD_INPUT, where, "there is no boundary region '%s'; the nearest is '%s'", name,
             name_nearest(name, names, PetscMax(b->count, 1)));
}

typedef struct {
    char text[96];
} Remark;

static Remark velocity_remark(const Boundaries *b, const Region *region) {
    static const char *const kinds[] = {"no condition", "values or gradients", "free slip", "open"};
    double open = openings_count(region, b->closed);
    Remark remark;
    if (region->kind == BY_COMPONENT && open > 0)
        snprintf(remark.text, sizeof remark.text, "%s, open on %.0f facets", kinds[region->kind],
                 open);
    else
        snprintf(remark.text, sizeof remark.text, "%s",
                 region->incident  ? "makes and absorbs waves"
                 : region->absorbs ? "absorbs waves"
                                   : kinds[region->kind]);
    return remark;
}

static const char *colour_remark(const Boundaries *b, const Region *region) {
    bool *given = NEW(bool, b->fem->mesh->boundary_facets), air = false;
    for (const Region *other = b->regions; other < b->regions + b->count; other++)
        for (Local i = 0; other->c && i < other->count; i++)
            given[other->facets[i]] = true;
    for (Local i = 0; i < region->count; i++)
        air |= b->coloured[region->facets[i]] && !given[region->facets[i]];
    free(given);
    return world_any(air) ? "; the lighter fluid flows in" : region->c ? "; colour given" : "";
}

PetscErrorCode boundaries_describe(const Boundaries *b) {
    for (const Region *region = b->regions; region < b->regions + b->count; region++) {
        double area = 0;
        for (Local i = 0; i < region->count; i++)
            area += b->fem->mesh->area[region->facets[i]];
        area = world_sum(area);
        Remark velocity = velocity_remark(b, region);
        const char *colour = colour_remark(b, region);
        log_info("Region '%s': %.0f facets, %s %.6g; velocity: %s%s%s", region->name,
                 world_sum(region->count), b->fem->dim == 3 ? "area" : "length", area,
                 velocity.text, region->p ? "; pressure given" : "", colour);
    }
    return 0;
}
