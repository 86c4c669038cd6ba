#include "fields/boundaries/region.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/waves/absorber.h"
#include "mesh/geometry.h"

/* Item i of a list, or the lone value that stands for all. */
static double number(const Node *node, const char *key, int i) {
    const Node *values = input_at(node, key);
    return input_real(input_item(values, input_count(values) > 1 ? i : 0), "");
}

static const Known *given_function(Fields *fields, const Node *node, int i, int components) {
    const char *type = input_string(node, "type");
    if (!strcmp(type, "FieldFunction")) {
        const Node *names = input_at(node, "function");
        if (input_count(names) > 1)
            return fields_find(fields, input_item(names, i), "", 1);
        const Known *known = fields_find(fields, input_item(names, 0), "", components);
        return components > 1 ? fields_component(fields, known, i) : known;
    }
    if (name_among(type, "ConstantValue ConstantGradient"))
        return fields_number(fields, number(node, "value", i), input_where(node, "value"));
    const Node *code = input_at(node, strstr(type, "Cpp") ? "cpp_code" : "code");
    return fields_code(fields, input_item(code, i));
}

static Condition robin_condition(Fields *fields, const Node *node, int i) {
    double blend = number(node, "blend", i);
    Where where = input_where(node, "");
    return (Condition){.fixed = blend == 0,
                       .value = fields_number(fields, number(node, "dval", i), where),
                       .gradient = fields_number(fields, number(node, "nval", i), where),
                       .length = blend > 0 ? fields_number(fields, blend, where) : NULL};
}

/* A wall that slips still lets nothing through. */
static Condition slip_condition(Fields *fields, const Node *node, int i) {
    Condition slip = {.tight = true,
                      .value = fields_code(fields, input_item(input_at(node, "value"), i)),
                      .length = fields_code(fields, input_item(input_at(node, "slip_length"), i))};
    if (input_is(node, "type", "InterfaceSlipLength"))
        slip.length = fields_product(fields, slip.length,
                                     fields_find(fields, node, "slip_factor_function", 1));
    return slip;
}

static Condition valve_condition(Fields *fields, const Node *node, int components) {
    if (components > 1)
        fail(EXIT_BAD_INPUT, input_where(node, "type"),
             "FieldVelocityValve is a condition on one component: put it under u0, u1 or u2");
    if (input_has(node, "function"))
        fields_find(fields, node, "function", fields_fem(fields)->dim);
    return (Condition){.fixed = true, .valve = node};
}

/* Component i of a condition on so many. */
static Condition read_condition(Fields *fields, const Node *node, int i, int components) {
    const char *type = input_string(node, "type");
    Condition condition = {0};
    if (name_among(type, "FreeSlip WallFunction OpenOutletBoundary WaveBoundary"))
        fail(EXIT_BAD_INPUT, input_where(node, "type"),
             "%s is a condition on the whole velocity: put it under 'u'", type);
    if (!strcmp(type, "ConstantRobin"))
        condition = robin_condition(fields, node, i);
    else if (strstr(type, "SlipLength"))
        condition = slip_condition(fields, node, i);
    else if (!strcmp(type, "FieldVelocityValve"))
        condition = valve_condition(fields, node, components);
    else if (strstr(type, "Gradient"))
        condition.gradient = given_function(fields, node, i, components);
    else
        condition =
            (Condition){.fixed = true, .value = given_function(fields, node, i, components)};
    condition.tight |= input_bool(node, "enforce_zero_flux");
    return condition;
}

static void read_components(Fields *fields, int dim, const Node *node, Region *region) {
    static const char *const keys[] = {"u0", "u1", "u2"};
    const Node *whole = input_find(node, "u");
    const char *missing = NULL;
    for (int i = 0; i < dim && i < COUNT(keys); i++) {
        const Node *part = input_find(node, keys[i]);
        if (!part && !whole) {
            missing = keys[i];
            continue;
        }
        region->u[i] =
            part ? read_condition(fields, part, 0, 1) : read_condition(fields, whole, i, dim);
        region->kind = BY_COMPONENT;
    }
    if (missing && region->kind == BY_COMPONENT)
        fail(EXIT_BAD_INPUT, input_where(node, ""),
             "region '%s' has no condition for %s; give one for each component, or one for 'u'",
             region->name, missing);
}

/* The momentum equation leaves no freedom for a condition on the gradient. */
static const Known *read_pressure(Fields *fields, const Node *node) {
    if (input_is(node, "type", "WallPressure"))
        return NULL;
    const Known *given = given_function(fields, node, 0, 1);
    return strstr(input_string(node, "type"), "Gradient") ? NULL : fields_quick(fields, given);
}

Condition region_read_scalar(Fields *fields, const Node *node) {
    if (input_is(node, "type", "FieldVelocityValve"))
        fail(EXIT_BAD_INPUT, input_where(node, "type"), "FieldVelocityValve is for the velocity");
    return read_condition(fields, node, 0, 1);
}

Region region_read(Fields *fields, int dim, const Node *node) {
    Region region = {.node = node, .name = input_string(node, "name")};
    const Node *u = input_find(node, "u"), *c = input_find(node, "c");
    region.absorbs = u && input_is(u, "type", "WaveBoundary");
    region.incident = region.absorbs ? absorber_incident(fields, u) : NULL;
    if (region.absorbs && input_has(node, "p"))
        fail(EXIT_BAD_INPUT, input_where(node, "p"), "a WaveBoundary sets its own pressure");
    if (u && name_among(input_string(u, "type"), "FreeSlip WallFunction")) /* forms add friction */
        region.kind = FREE_SLIP;
    else if (region.absorbs || (u && input_is(u, "type", "OpenOutletBoundary")))
        region.kind = OUTLET;
    else
        read_components(fields, dim, node, &region);
    region.c = region.incident ? absorber_colour(fields, u) : NULL;
    if (c) {
        Condition colour = read_condition(fields, c, 0, 1);
        region.c = colour.fixed && colour.value ? fields_quick(fields, colour.value) : NULL;
    }
    if (input_has(node, "p"))
        region.p = read_pressure(fields, input_at(node, "p"));
    return region;
}

const FacetGroup *group_named(const Mesh *mesh, const char *name) {
    for (int g = 0; g < mesh->group_count; g++) {
        char tag[16];
        snprintf(tag, sizeof tag, "%d", mesh->groups[g].tag);
        if (!strcmp(name, tag) || (mesh->groups[g].name && !strcmp(name, mesh->groups[g].name)))
            return &mesh->groups[g];
    }
    return NULL;
}

void group_warn_if_empty(const FacetGroup *group, const char *name, Where where) {
    if (world_any(group->count > 0))
        return;
    log_warning(where, "the mesh's group '%s' has no effect here: %s", name,
                group->inner > 0 ? "it lies inside the mesh, and is a thin plate only if a region "
                                   "with a condition on the velocity names it"
                                 : "it has no facets, or only those of periodic sides");
}

static _Noreturn void refuse_group(const Mesh *mesh, const Node *item) {
    char known[1024] = "none; add physical groups to it, or use 'selector: code'";
    size_t used = 0;
    for (int g = 0; g < mesh->group_count && used < sizeof known / 2; g++) {
        const FacetGroup *group = &mesh->groups[g];
        used +=
            (size_t)snprintf(known + used, sizeof known - used, "%s%d%s%.64s", g ? ", " : "",
                             group->tag, group->name ? " " : "", group->name ? group->name : "");
    }
    fail(EXIT_BAD_INPUT, input_where(item, ""), "the mesh has no facet region '%s'; it has %s",
         input_string(item, ""), known);
}

static void select_groups(const Node *names, const Mesh *mesh, bool *inside) {
    for (int i = 0; i < input_count(names); i++) {
        const FacetGroup *group = group_named(mesh, input_string(input_item(names, i), ""));
        if (!group)
            refuse_group(mesh, input_item(names, i));
        group_warn_if_empty(group, input_string(input_item(names, i), ""), input_where(names, ""));
        for (Local f = 0; f < group->count; f++)
            inside[group->facets[f]] = true;
    }
}

/* A facet is inside if its vertices and its midpoint all are. */
static void select_by_code(const Node *node, const Mesh *mesh, bool *inside) {
    const Expression *code = input_expression(node, "inside_code");
    bool failed = false;
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        double x[4 * 3];
        mesh_facet_vertices(mesh, f, 0, x);
        mesh_facet_midpoint(mesh, f, 0, &x[mesh->dim * mesh->dim]);
        inside[f] = true;
        for (int v = 0; v <= mesh->dim && inside[f]; v++) {
            double truth = expression_value(code, &x[v * mesh->dim], NULL, true);
            failed |= isnan(truth);
            inside[f] = truth != 0;
        }
    }
    fail_if_any(failed, EXIT_BAD_INPUT, input_where(node, "inside_code"),
                "inside_code cannot be evaluated on all of the boundary");
}

void region_select(const Region *region, const Mesh *mesh, bool *inside) {
    bool by_code = input_is(region->node, "selector", "code"), any = false;
    const char *key = by_code ? "inside_code" : "mesh_facet_regions";
    memset(inside, 0, (size_t)mesh->boundary_facets * sizeof *inside);
    if (by_code)
        select_by_code(region->node, mesh, inside);
    else
        select_groups(input_at(region->node, key), mesh, inside);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        any |= inside[f];
    if (!world_any(any))
        fail(EXIT_BAD_INPUT, input_where(region->node, key),
             "region '%s' selects no boundary facet; the mesh spans (%g, %g, %g) to (%g, %g, %g)",
             region->name, mesh->low[0], mesh->low[1], mesh->low[2], mesh->high[0], mesh->high[1],
             mesh->high[2]);
}
