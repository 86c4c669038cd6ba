/* The way out: from values to their moments against test atoms, and on to the test space. */
#include "emit/builder.h"

/* Products that are integrated the same way: from the nodes of one degree, or by quadrature. */
typedef struct {
    int degree; /* of the sources, or GENERAL */
    int rule;
    Nodes sums; /* for each test atom, the sum of factor * source */
} Group;

typedef LIST(Group) Groups;

static void add_to_group(Builder *b, Groups *groups, const Product *p) {
    Site *site = b->site;
    Group wanted = {GENERAL, p->rule, {.arena = site->arena}};
    if (is_uniform(site, p->factor)) {
        /* All rules that are exact give the same matrix. */
        wanted.degree = is_uniform(site, p->source) ? 0 : nodal_degree(site, p->source);
        if (p->rule >= wanted.degree + nodal_degree(site, p->test))
            wanted.rule = RULE_COUNT;
    }
    int g = 0;
    while (g < groups->count &&
           (groups->items[g].degree != wanted.degree || groups->items[g].rule != wanted.rule))
        g++;
    if (g == groups->count)
        APPEND(site->arena, *groups, wanted);
    nodes_accumulate(site->graph, &groups->items[g].sums, p->test,
                     graph_mul(site->graph, p->factor, p->source));
}

static const Table *integration_table(Builder *b, const Group *group, int degree) {
    if (group->degree != GENERAL)
        return tables_operator(
            b->tables, table_name(b, "integrate", 'p', group->degree, 'p', degree),
            coupling_matrix(b->tables, b->site, degree, group->degree, group->rule));
    const Matrix basis = basis_at_points(b->tables, b->site, degree, group->rule, true);
    return tables_operator(b->tables, table_name(b, "integrate", 'q', group->rule, 'p', degree),
                           matrix_transpose(b->site->arena, basis));
}

/* `places` gives the slots of the group's sums. */
static void integrate_group(Builder *b, const Group *group, const Nodes *places, int degree,
                            int array) {
    const Table *table = NULL;
    for (int i = 0; i < group->sums.count; i++) {
        const Entry sum = group->sums.items[i];
        if (nodal_degree(b->site, sum.key) != degree || scalar_is(sum.value, 0))
            continue;
        table = table ? table : integration_table(b, group, degree);
        const bool started = nodes_get(&b->moments, sum.key) != NULL;
        if (!started)
            nodes_put(&b->moments, sum.key,
                      kernel_extend(b->kernel, array, table->matrix.rows, degree ? ON_POINT : 0));
        kernel_contract(b->kernel, table, nodes_get(&b->moments, sum.key),
                        nodes_get(places, sum.value), started);
    }
}

static Nodes sums_at_points(Builder *b, const Group *group) {
    Nodes places = {.arena = b->site->arena}, assignments = {.arena = b->site->arena};
    const int array = kernel_array(b->kernel, (Array){.name = "integrand"});
    const int points = tables_rule(b->tables, b->site->dim, group->rule)->count;
    for (int i = 0; i < group->sums.count; i++) {
        const Scalar *sum = group->sums.items[i].value;
        if (nodes_get(&places, sum) || scalar_is(sum, 0))
            continue;
        nodes_put(&places, sum, kernel_extend(b->kernel, array, points, ON_POINT));
        nodes_put(&assignments, nodes_get(&places, sum), sum);
    }
    evaluate_at_points(b, group->rule, &assignments);
    return places;
}

static void evaluate_sources(Builder *b, const Groups *groups) {
    Nodes values = {.arena = b->site->arena};
    for (int g = 0; g < groups->count; g++)
        for (int i = 0; i < groups->items[g].sums.count; i++) {
            const Scalar *sum = groups->items[g].sums.items[i].value;
            if (groups->items[g].degree == GENERAL)
                collect_outermost(&values, sum, is_atom, b->site);
            else if (!scalar_is(sum, 0))
                nodes_put(&values, sum, NULL);
        }
    evaluate_on_nodes(b, &values);
}

/* The moments against the test function's derivatives of one order, from those against atoms. */
static Nodes field_moments(Builder *b, int order) {
    const int degree = derivative_degree(site_space(b->site, FIELD_TEST), order);
    Nodes atoms = {.arena = b->site->arena}, fields = atoms;
    for (int i = 0; i < b->moments.count; i++)
        if (nodal_degree(b->site, b->moments.items[i].key) == degree)
            nodes_put(&atoms, b->moments.items[i].key, b->moments.items[i].value);
    const Nodes all = expand_sum(b->site, &atoms, NULL);
    for (int i = 0; i < all.count; i++)
        if (derivative_order(all.items[i].key->field) == order)
            nodes_put(&fields, all.items[i].key, all.items[i].value);
    return fields;
}

/* Adds to a loop the assignments of one side's fields, from `start` on. Entries that no field has
 * are cleared, unless the loop adds. Returns whether the side has a field. */
static bool assign_side(Builder *b, Loop *loop, const Nodes *fields, int side, const Scalar *start,
                        int count, int stride) {
    const unsigned depends = loop->points > 1 ? ON_POINT : 0;
    bool any = false;
    for (int i = 0; i < fields->count; i++)
        any |= fields->items[i].key->field.side == side;
    for (int i = 0; any && !loop->add && i < count; i++)
        nodes_put(&loop->assignments, slot_after(b->kernel, start, i * stride, depends),
                  graph_number(b->site->graph, 0));
    for (int i = 0; i < fields->count; i++) {
        const Field field = fields->items[i].key->field;
        if (field.side == side)
            nodes_put(&loop->assignments,
                      slot_after(b->kernel, start, field_offset(b, field), depends),
                      in_slots(b, fields->items[i].value));
    }
    return any;
}

static void test_derivatives(Builder *b, int order, const Scalar *const result[2],
                             bool written[2]) {
    const TfSpace space = site_space(b->site, FIELD_TEST);
    const int degree = derivative_degree(space, order);
    const Nodes fields = field_moments(b, order);
    Loop loop = {.points = lagrange_count(b->site->dim, degree),
                 .assignments = {.arena = b->site->arena}};
    const int count = derivative_count(b->site->module->dim, order), size = count * loop.points;
    const Scalar *start[2] = {0};
    for (int side = 0; side < 2; side++) {
        const int array = kernel_array(b->kernel, (Array){.name = "d_y"});
        if (assign_side(b, &loop, &fields, side, kernel_slot(b->kernel, array, 0, 0),
                        space.components * count, loop.points))
            start[side] = kernel_extend(b->kernel, array, space.components * size, 0);
    }
    b->kernel->comment = "Moments against the derivatives of the test function";
    kernel_loop(b->kernel, loop);
    for (int side = 0; side < 2; side++) {
        if (!start[side])
            continue;
        const Table *table = tables_operator(
            b->tables, table_name(b, "test_derivatives", 'p', degree, 'p', space.degree),
            matrix_transpose(b->site->arena, differentiation_matrix(b->site, space, order)));
        for (int c = 0; c < space.components; c++)
            kernel_contract(b->kernel, table,
                            slot_after(b->kernel, result[side], c * space.nodes, 0),
                            slot_after(b->kernel, start[side], c * size, 0), written[side]);
        written[side] = true;
    }
}

static void test_values(Builder *b, const Scalar *const result[2], bool written[2]) {
    const TfSpace space = site_space(b->site, FIELD_TEST);
    const Nodes fields = field_moments(b, 0);
    for (int side = 0; side < 2; side++) {
        Loop loop = {.points = lagrange_count(b->site->dim, space.degree),
                     .assignments = {.arena = b->site->arena},
                     .add = written[side]};
        if (!assign_side(b, &loop, &fields, side, result[side], space.components, space.nodes))
            continue;
        if (!written[side] && loop.points < space.nodes)
            kernel_add(b->kernel, (Step){.kind = STEP_ZERO,
                                         .transfer = {.place = result[side],
                                                      .size = space.components * space.nodes}});
        b->kernel->comment = "Moments against the test function";
        kernel_loop(b->kernel, loop);
        written[side] = true;
    }
}

void integrate_products(Builder *b, const Plan *plan, const Scalar *const result[2],
                        bool written[2]) {
    Groups groups = {0};
    for (int i = 0; i < plan->products.count; i++)
        add_to_group(b, &groups, &plan->products.items[i]);
    evaluate_sources(b, &groups);

    const int top = site_space(b->site, FIELD_TEST).degree;
    const int array = kernel_array(b->kernel, (Array){.name = "moments"});
    for (int g = 0; g < groups.count; g++) {
        const Group *group = &groups.items[g];
        const Nodes places = group->degree == GENERAL ? sums_at_points(b, group) : b->on_nodes;
        for (int degree = top; degree >= 0; degree--)
            integrate_group(b, group, &places, degree, array);
    }
    for (int order = top; order > 0; order--)
        test_derivatives(b, order, result, written);
    test_derivatives(b, FACET_MEAN, result, written);
    test_values(b, result, written);
}
