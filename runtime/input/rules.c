/* What the table cannot say: rules that involve several keys. Those that need the mesh or a wave
 * theory are with the code that has them. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "input/node.h"

static void require(const Node *mapping, const char *name, const char *why) {
    if (!node_entry(mapping, name))
        node_fail(mapping, "lacks the key '%s', %s", name, why);
}

static void check_fluids(const Node *properties) {
    const Node *root = properties->input->root;
    if (!input_is(root, "solver/type", "IPCS-A") || input_at(root, "multiphase_solver")->flawed)
        return;
    if (input_is(root, "multiphase_solver/type", "SinglePhase")) {
        require(properties, "nu",
                node_entry(properties, "nu0")
                    ? "which one fluid needs; for two, set multiphase_solver/type"
                    : "the kinematic viscosity");
        return;
    }
    static const char *const names[] = {"rho0", "rho1", "nu0", "nu1"};
    for (int i = 0; i < 4 && !input_is_tank(root); i++)
        require(properties, names[i], "which two fluids need");
}

static void check_tension(const Node *properties) {
    const Node *root = properties->input->root,
               *tension = node_entry(properties, "surface_tension");
    if (tension && tension->number > 0 && !input_at(root, "multiphase_solver")->flawed &&
        !input_is(root, "multiphase_solver/type", "SharpVOF"))
        node_fail(tension, "needs multiphase_solver/type: SharpVOF; %s has no surface to pull on",
                  input_string(root, "multiphase_solver/type"));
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
    if (time->written && !input_is_tank(time) && !node_entry(time, "dt"))
        node_fail(time, "lacks the required key 'dt'");
    check_order(time, "tstart", "tmax", true);
    const Node *adaptive = node_entry(time, "adaptive");
    if (node_entry(adaptive, "Co_min"))
        check_order(adaptive, "Co_min", "Co_max", false);
    if (node_entry(adaptive, "dt_max") && node_entry(adaptive, "dt_max")->number > 0)
        check_order(adaptive, "dt_min", "dt_max", true);
}

static void check_mesh(const Node *mesh) {
    if (!name_among(input_string(mesh, "type"), "Rectangle Box"))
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

static void check_initial_condition(const Node *condition) {
    check_one_of(condition, "cpp_code", "function");
    if (name_among(condition->name, "up2 upp2"))
        check_third_component(condition->parent, condition->name);
}

static void check_solver(const Node *solver) {
    static const char split[] = "hydrostatic_pressure_calculation_every_timestep";
    if (input_bool(solver, split))
        input_warn(solver->input, input_where(solver, split),
                   "no hydrostatic pressure is split off: p is the whole pressure, in the results "
                   "and on open boundaries");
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

static void check_zone(const Node *zone) {
    const Node *root = zone->input->root;
    bool on_momentum = input_is(zone, "type", "MomentumForcing");
    const char *why = NULL;
    if (on_momentum && input_is(root, "solver/type", "AnalyticalSolution"))
        why = "the velocity is prescribed";
    else if (!on_momentum && name_matches(input_string(zone, "variable"), "c") &&
             node_entry(node_entry(root, "multiphase_solver"), "force_static") &&
             input_bool(root, "multiphase_solver/force_static"))
        why = "force_static holds the colour";
    else if (input_real(zone, "penalty") == 0)
        why = "its penalty is 0";
    if (why)
        input_warn(zone->input, zone->where,
                   arena_format(&zone->input->arena, "the forcing zone '%s' has no effect: %s",
                                input_string(zone, "name"), why));
}

static void check_prescribed_flow(const Node *root) {
    static const char *const keys[] = {"momentum_sources", "turbulence", "tank_motion",
                                       "physical_properties/surface_tension",
                                       "solver/steady_velocity_stopping_criterion"};
    for (int i = 0; i < COUNT(keys) && input_is(root, "solver/type", "AnalyticalSolution"); i++)
        if (input_has(root, keys[i]) && input_count(input_at(root, keys[i])) > 0)
            input_warn(root->input, input_where(root, keys[i]),
                       arena_format(&root->input->arena,
                                    "%s has no effect: the velocity is prescribed", keys[i]));
}

typedef struct {
    void (*check)(const Node *node);
    const Node *node;
} Rule;

static void run_rule(void *context, int item) {
    const Rule *rule = context;
    (void)item;
    rule->check(rule->node);
}

/* A mapping that has lost a key to a refusal would break rules that the user has kept. */
static void apply(void (*check)(const Node *), const Node *node) {
    if (!node->flawed)
        flaw_attempt((Node *)node, run_rule, &(Rule){check, node}, 0);
}

static void apply_to_each(void (*check)(const Node *), const Node *section) {
    for (int i = 0; i < section->count; i++)
        apply(check, section->items[i]);
}

void check_rules(Input *input) {
    const Node *root = input->root;
    apply(check_fluids, input_at(root, "physical_properties"));
    apply(check_tension, input_at(root, "physical_properties"));
    apply(check_time, input_at(root, "time"));
    apply(check_mesh, input_at(root, "mesh"));
    apply(check_solver, input_at(root, "solver"));
    check_prescribed_flow(root);
    apply_to_each(check_zone, input_at(root, "forcing_zones"));
    apply_to_each(check_initial_condition, input_at(root, "initial_conditions"));
    apply_to_each(check_region, input_at(root, "boundary_conditions"));
}
