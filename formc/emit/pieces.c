/* The moments of optimise/pieces.c: a rule is mapped into each piece, and the bases are evaluated
 * at its points in the kernel. */
#include "emit/builder.h"

/* As in abi/steps.h. */
enum { WEIGHT_ROW = 5, POINT_ROWS };

typedef struct {
    Builder *b;
    int points, room;   /* in one piece, and in as many as there can be */
    const Scalar *rows; /* the first of the points' coordinates */
    Nodes known;        /* where each node has its values at the points */
} Placed;

static Placed place_rule(Builder *b, int rule) {
    const Site *site = b->site;
    const Table *table = tables_add(b->tables, TABLE_VALUES,
                                    table_name(b, "rule", 'd', site_rule_dim(site), 'q', rule),
                                    rule_matrix(b->tables, site, rule));
    const int pieces = site->measure == TF_CELL ? site->dim : TF_MOST_PIECES;
    Placed at = {b, table->matrix.rows, pieces * table->matrix.rows,
                 .known = {.arena = site->arena}};
    at.rows = kernel_extend(b->kernel, kernel_array(b->kernel, (Array){.name = "points"}),
                            POINT_ROWS * at.room, ON_POINT);
    b->kernel->comment = arena_format(site->arena, "The rule of degree %d in each piece", rule);
    b->kernel->points += at.points;
    kernel_add(b->kernel, (Step){.kind = STEP_PLACE,
                                 .transfer = {.place = at.rows, .size = at.room, .order = table}});
    return at;
}

static void tabulate(const Placed *at, StepKind kind, int degree, Tabulation tabulation) {
    Builder *b = at->b;
    tabulation.basis =
        tables_add(b->tables, TABLE_ORDER, table_name(b, "nodes", 'd', b->site->dim, 'p', degree),
                   node_indices(b->site, degree));
    tabulation.points = at->points;
    kernel_add(b->kernel, (Step){.kind = kind, .tabulation = tabulation});
}

/* The atoms of one degree are copied side by side, so that they share each value of the basis. */
static void interpolate(Placed *at, const Nodes *atoms, int degree) {
    Builder *b = at->b;
    const int nodal = kernel_array(b->kernel, (Array){.name = "atoms"});
    const int values = kernel_array(b->kernel, (Array){.name = "interpolated"});
    Loop copy = {lagrange_count(b->site->dim, degree), .assignments = {.arena = b->site->arena}};
    for (int i = 0; i < atoms->count; i++) {
        const Scalar *atom = atoms->items[i].key;
        if (nodal_degree(b->site, atom) != degree)
            continue;
        nodes_put(&copy.assignments, kernel_extend(b->kernel, nodal, copy.points, ON_POINT),
                  nodes_get(&b->on_nodes, atom));
        nodes_put(&at->known, atom, kernel_extend(b->kernel, values, at->room, ON_POINT));
    }
    if (!copy.assignments.count)
        return;
    kernel_loop(b->kernel, copy);
    tabulate(at, STEP_VALUES, degree,
             (Tabulation){.out = kernel_slot(b->kernel, values, 0, 0),
                          .in = kernel_slot(b->kernel, nodal, 0, 0),
                          .count = copy.assignments.count});
}

static const Scalar *row_of(const Placed *at, int row) {
    return slot_after(at->b->kernel, at->rows, row * at->room, ON_POINT);
}

static const Scalar *slot_at_points(void *context, const Scalar *node) {
    const Placed *at = context;
    if (node->op == OP_POINT)
        return row_of(at, node->component);
    return is_uniform(at->b->site, node) ? in_slots(at->b, node) : NULL;
}

/* Takes `count` moments that lie side by side. */
static void integrate(Placed *at, const Moments *moments, int count) {
    Builder *b = at->b;
    Graph *g = b->site->graph;
    const int array = kernel_array(b->kernel, (Array){.name = "weighted"});
    Loop loop = {at->points, .assignments = {.arena = b->site->arena}, .on_pieces = true};
    for (int i = 0; i < count; i++) {
        const Scalar *value = substitute(g, &at->known, moments[i].value, slot_at_points, at);
        value = graph_mul(g, row_of(at, WEIGHT_ROW), value);
        nodes_put(&loop.assignments, kernel_extend(b->kernel, array, at->room, ON_POINT), value);
    }
    kernel_loop(b->kernel, loop);
    tabulate(at, STEP_MOMENTS, moments->degree,
             (Tabulation){.out = kernel_slot(b->kernel, CACHE_ARRAY, moments->offset, 0),
                          .in = kernel_slot(b->kernel, array, 0, 0),
                          .count = count});
}

static void integrate_rule(Builder *b, const Plan *plan, int rule) {
    const Moments *moments = plan->moments.items;
    Nodes atoms = {.arena = b->site->arena};
    for (int i = 0; i < plan->moments.count; i++)
        if (moments[i].rule == rule)
            collect_outermost(&atoms, moments[i].value, is_atom, b->site);
    evaluate_on_nodes(b, &atoms);
    Placed at = place_rule(b, rule);
    for (int degree = highest_degree(b->site, &atoms); degree > 0; degree--)
        interpolate(&at, &atoms, degree);
    for (int first = 0, end = 0; first < plan->moments.count; first = end) {
        while (end < plan->moments.count && moments[end].rule == moments[first].rule &&
               moments[end].degree == moments[first].degree)
            end++;
        if (moments[first].rule == rule)
            integrate(&at, &moments[first], end - first);
    }
}

void integrate_pieces(Builder *b, const Plan *plan) {
    bool done[RULE_COUNT] = {false};
    for (int i = 0; i < plan->moments.count; i++) {
        const int rule = plan->moments.items[i].rule;
        if (!done[rule])
            integrate_rule(b, plan, rule);
        done[rule] = true;
    }
}
