#include "emit/builder.h"

static Builder begin(const Builder *shared, KernelKind kind) {
    const Nodes empty = {.arena = shared->site->arena};
    Builder b = *shared;
    b.kernel = kernel_create(b.site, kind);
    b.starts = b.in_slots = b.on_nodes = b.moments = empty;
    return b;
}

static int side_size(const Builder *b, int function) {
    const TfSpace space = site_space(b->site, function);
    return space.components * space.nodes;
}

/* An array for an argument, with the start of each side in it. */
static void argument_array(Builder *b, int function, ArrayKind kind, const Scalar *start[2]) {
    const int size = side_size(b, function);
    const Array array = {.name = function == FIELD_TEST ? "y" : "x",
                         .kind = kind,
                         .size = site_sides(b->site, function) * size};
    start[0] = kernel_slot(b->kernel, kernel_array(b->kernel, array), 0, 0);
    start[1] = slot_after(b->kernel, start[0], size, 0);
}

static void transfer_sides(Builder *b, StepKind kind, int function, const Scalar *const start[2],
                           const bool used[2]) {
    for (int side = 0; side < 2; side++)
        if (used[side])
            kernel_add(b->kernel,
                       (Step){.kind = kind,
                              .transfer = function_transfer(b, function, side, start[side])});
}

static void build_evaluate(Builder *b, const Plan *plan) {
    const Scalar *y[2];
    bool written[2] = {false, false};
    argument_array(b, FIELD_TEST, ARRAY_LOCAL, y);
    /* With no `prepare` to keep them, the moments over the pieces are the kernel's own. */
    b->kernel->arrays.items[CACHE_ARRAY] = (Array){"cache", ARRAY_LOCAL, plan->cache_size, NULL};
    integrate_pieces(b, plan);
    integrate_products(b, plan, y, written);
    transfer_sides(b, b->site->form->rank ? STEP_SCATTER : STEP_SUM, FIELD_TEST, y, written);
}

static Nodes cached_at(Builder *b, const Plan *plan, int rule) {
    Nodes assignments = {.arena = b->site->arena};
    for (int i = 0; i < plan->cached.count; i++) {
        const Cached *c = &plan->cached.items[i];
        if (c->rule == rule)
            nodes_put(
                &assignments,
                kernel_slot(b->kernel, CACHE_ARRAY, c->offset, rule == UNIFORM ? 0 : ON_POINT),
                c->value);
    }
    return assignments;
}

static void build_prepare(Builder *b, const Plan *plan) {
    Loop loop = {.points = 1, .assignments = cached_at(b, plan, UNIFORM)};
    for (int i = 0; i < loop.assignments.count; i++)
        loop.assignments.items[i].value = in_slots(b, loop.assignments.items[i].value);
    kernel_loop(b->kernel, loop);
    integrate_pieces(b, plan);

    Nodes atoms = {.arena = b->site->arena};
    for (int i = 0; i < plan->cached.count; i++)
        collect_outermost(&atoms, plan->cached.items[i].value, is_atom, b->site);
    evaluate_on_nodes(b, &atoms);
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        const Nodes assignments = cached_at(b, plan, rule);
        if (assignments.count)
            evaluate_at_points(b, rule, &assignments);
    }
}

static void build_action(Builder *local, Builder *action, const Plan *plan) {
    const Scalar *x[2], *y[2];
    bool read[2], written[2] = {false, false};
    argument_array(local, FIELD_TRIAL, ARRAY_GIVEN, x);
    argument_array(local, FIELD_TEST, ARRAY_GIVEN, y);
    integrate_products(local, plan, y, written);
    for (int side = 0; side < 2; side++)
        read[side] = nodes_get(&local->starts, start_key(local, FIELD_TRIAL, side, 0)) != NULL;
    if (!written[0] && !written[1])
        return;

    argument_array(action, FIELD_TRIAL, ARRAY_LOCAL, x);
    argument_array(action, FIELD_TEST, ARRAY_LOCAL, y);
    transfer_sides(action, STEP_GATHER, FIELD_TRIAL, x, read);
    kernel_add(action->kernel, (Step){.kind = STEP_CALL});
    transfer_sides(action, STEP_SCATTER, FIELD_TEST, y, written);
}

static bool has_blocks(const Form *form) {
    return !form->test.on_facets && !form->trial.on_facets &&
           form->test.degree == form->trial.degree &&
           form->test.components == form->trial.components;
}

Kernels build_kernels(Site *site, Tables *tables, Inputs *inputs, const Plan *plan) {
    const Builder shared = {.site = site, .tables = tables, .inputs = inputs};
    Builder b[KERNEL_KINDS];
    for (int kind = 0; kind < KERNEL_KINDS; kind++)
        b[kind] = begin(&shared, (KernelKind)kind);
    if (site->form->rank < 2) {
        build_evaluate(&b[KERNEL_EVALUATE], plan);
        return (Kernels){{[KERNEL_EVALUATE] = b[KERNEL_EVALUATE].kernel}};
    }
    build_prepare(&b[KERNEL_PREPARE], plan);
    build_action(&b[KERNEL_LOCAL], &b[KERNEL_ACTION], plan);
    kernel_prefetch(b[KERNEL_PREPARE].kernel, plan->cache_size);
    kernel_prefetch(b[KERNEL_LOCAL].kernel, plan->cache_size);
    Kernels kernels = {{[KERNEL_PREPARE] = b[KERNEL_PREPARE].kernel,
                        [KERNEL_LOCAL] = b[KERNEL_LOCAL].kernel,
                        [KERNEL_ACTION] = b[KERNEL_ACTION].kernel}};
    if (has_blocks(site->form)) {
        build_block(&b[KERNEL_BLOCK], plan);
        kernel_prefetch(b[KERNEL_BLOCK].kernel, plan->cache_size);
        kernels.kernel[KERNEL_BLOCK] = b[KERNEL_BLOCK].kernel;
    }
    if (has_blocks(site->form) && site->measure == TF_INTERIOR_FACET) {
        build_coupling(&b[KERNEL_COUPLING], plan);
        kernel_prefetch(b[KERNEL_COUPLING].kernel, plan->cache_size);
        kernels.kernel[KERNEL_COUPLING] = b[KERNEL_COUPLING].kernel;
    }
    return kernels;
}
