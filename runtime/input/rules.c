/* What the table cannot say: rules that involve several keys. Those that need the mesh or a wave
 * theory are with the code that has them. */
#include <stdlib.h>
#include <string.h>

#include "input/node.h"

static void require(const Node *mapping, const char *name, const char *why) {
    if (!node_entry(mapping, name))
        node_fail(mapping, "lacks the key '%s', %s", name, why);
}

static void check_fluids(const Node *root) {
    const Node *properties = input_at(root, "physical_properties");
    if (!input_is(root, "solver/type", "IPCS-A"))
        return;
    if (input_is(root, "multiphase_solver/type", "SinglePhase")) {
        require(properties, "nu",
                node_entry(properties, "nu0")
                    ? "which one fluid needs; for two, set multiphase_solver/type"
                    : "the kinematic viscosity");
        return;
    }
    static const char *const names[] = {"rho0", "rho1", "nu0", "nu1"};
    for (int i = 0; i < 4; i++)
        require(properties, names[i], "which two fluids need");
}

/* Fails unless the value of `low` is below that of `high`, or equal if that is allowed. */
static void check_order(const Node *mapping, const char *low, const char *high, bool or_equal) {
    const Node *a = input_at(mapping, low), *b = input_at(mapping, high);
    if (a->number < b->number || (or_equal && a->number == b->number))
        return;
    if (b->written)
        node_fail(b, "must be %s %s, which is %s, not %s", or_equal ? "at least" : "above", low,
                  a->text, b->text);
    node_fail(a, "must be %s %s, which is %s, not %s", or_equal ? "at most" : "below", high,
              b->text, a->text);
}

static void check_time(const Node *time) {
    check_order(time, "tstart", "tmax", true);
    const Node *adaptive = node_entry(time, "adaptive");
    if (node_entry(adaptive, "Co_min"))
        check_order(adaptive, "Co_min", "Co_max", false);
    if (node_entry(adaptive, "dt_max") && node_entry(adaptive, "dt_max")->number > 0)
        check_order(adaptive, "dt_min", "dt_max", true);
}

static void check_mesh(const Node *mesh) {
    if (!name_among(node_type(mesh), "Rectangle Box"))
        return;
    check_order(mesh, "startx", "endx", false);
    check_order(mesh, "starty", "endy", false);
    check_order(mesh, "startz", "endz", false);
}

static void check_one_of(const Node *mapping, const char *a, const char *b) {
    if (!node_entry(mapping, a) == !node_entry(mapping, b))
        node_fail(mapping, "needs either %s or %s%s", a, b,
                  node_entry(mapping, a) ? ", not both" : "");
}

static void check_third_component(const Node *mapping, const char *name) {
    const Node *entry = node_entry(mapping, name);
    if (entry && mapping->input->ndim == 2)
        node_fail(entry, "is a third component, and the mesh is 2D");
}

static void check_initial_conditions(const Node *conditions) {
    for (int i = 0; i < conditions->count; i++)
        check_one_of(conditions->items[i], "cpp_code", "function");
    check_third_component(conditions, "up2");
    check_third_component(conditions, "upp2");
}

static void check_region(const Node *region) {
    bool by_code = input_is(region, "selector", "code");
    require(region, by_code ? "inside_code" : "mesh_facet_regions", "which its selector needs");
    check_third_component(region, "u2");
    const Node *c = node_entry(region, "c");
    if (!c || name_among(node_type(c), "ConstantValue CppCodedValue CodedValue FieldFunction"))
        return;
    if (!input_is(c, "type", "ConstantGradient") || input_real(c, "value") != 0)
        input_warn(c->input, c->where,
                   "the colour does not diffuse, so only a value is a condition on it; this one "
                   "acts as a zero gradient");
}

void check_rules(Input *input) {
    const Node *root = input->root, *regions = input_at(root, "boundary_conditions");
    check_fluids(root);
    check_time(input_at(root, "time"));
    check_mesh(input_at(root, "mesh"));
    check_initial_conditions(input_at(root, "initial_conditions"));
    for (int i = 0; i < regions->count; i++)
        check_region(regions->items[i]);
}
