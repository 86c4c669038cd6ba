/* Blocks for preconditioners. The form is first reduced to a scalar one between two cells: a sum of
 * factor * (derivative of the trial function) * (derivative of the test function). Uniform factors
 * then multiply reference matrices, and the others go through quadrature. */
#include "emit/builder.h"

#include <string.h>

/* A product whose source and test are fields of component 0 on side 0. */
typedef struct {
    Product product;
    bool uniform;
    const Scalar **factors; /* [component] */
} Piece;

typedef LIST(Piece) Pieces;

static const Scalar *scalar_field(const Site *site, const Scalar *field) {
    Field scalar = field->field;
    scalar.component = scalar.side = 0;
    return graph_field(site->graph, scalar);
}

static void add_piece(Site *site, Pieces *pieces, Product p, int component) {
    const bool uniform = is_uniform(site, p.factor);
    if (uniform && p.rule > nodal_degree(site, p.source) + nodal_degree(site, p.test))
        p.rule = nodal_degree(site, p.source) + nodal_degree(site, p.test);
    int i = 0;
    for (; i < pieces->count; i++) {
        const Product *q = &pieces->items[i].product;
        if (q->source == p.source && q->test == p.test && q->rule == p.rule &&
            pieces->items[i].uniform == uniform)
            break;
    }
    if (i == pieces->count) {
        const int count = site->form->test.components;
        APPEND(site->arena, *pieces,
               (Piece){p, uniform, ARENA_NEW(site->arena, const Scalar *, count)});
        for (int c = 0; c < count; c++)
            pieces->items[i].factors[c] = graph_number(site->graph, 0);
    }
    const Scalar **sum = &pieces->items[i].factors[component];
    *sum = graph_add(site->graph, *sum, p.factor);
}

static const Scalar *mean(Graph *graph, const Scalar *const *values, int count) {
    const Scalar *sum = values[0];
    bool equal = true;
    for (int i = 1; i < count; i++) {
        sum = graph_add(graph, sum, values[i]);
        equal &= values[i] == values[0];
    }
    return equal ? values[0] : graph_div(graph, sum, graph_number(graph, count));
}

static Pieces scalar_form(Site *site, const Plan *plan, int side, int trial_side) {
    Graph *g = site->graph;
    Pieces pieces = {0};
    for (int i = 0; i < plan->products.count; i++) {
        const Product *p = &plan->products.items[i];
        const Nodes tests = expand(site, p->test, NULL), trials = expand(site, p->source, NULL);
        for (int j = 0; j < tests.count * trials.count; j++) {
            const Entry v = tests.items[j / trials.count], u = trials.items[j % trials.count];
            if (u.key->field.side != trial_side || v.key->field.side != side ||
                u.key->field.component != v.key->field.component)
                continue;
            const Scalar *factor = scaled_product(site, p->factor, graph_mul(g, u.value, v.value));
            const Scalar *source = scalar_field(site, u.key), *test = scalar_field(site, v.key);
            add_piece(site, &pieces, (Product){factor, source, test, p->rule},
                      u.key->field.component);
        }
    }
    for (int i = 0; i < pieces.count; i++)
        pieces.items[i].product.factor =
            mean(g, pieces.items[i].factors, site->form->test.components);
    return pieces;
}

/* [node of the space][point]: a field's basis functions. Trailing rows of zeros are left out. */
static Matrix field_at_points(Builder *b, const Scalar *field, int rule, bool weighted) {
    const Site *site = b->site;
    const int order = derivative_order(field->field);
    const Matrix basis =
        basis_at_points(b->tables, site, field_degree(site, field->field), rule, weighted);
    if (order == 0)
        return matrix_transpose(site->arena, basis);
    Matrix D = differentiation_matrix(site, site->form->test, order);
    D.entries =
        matrix_entry(D, derivative_number(site->module->dim, field->field) * basis.columns, 0);
    D.rows = basis.columns;
    return matrix_transpose(site->arena, matrix_product(site->arena, basis, D));
}

/* block = the sum of factor * reference matrix. Pieces with one factor share a matrix. */
static void add_uniform(Builder *b, const Pieces *pieces, const Scalar *block) {
    Arena *arena = b->site->arena;
    const int n = b->site->form->test.nodes;
    Nodes factors = {.arena = arena};
    for (int i = 0; i < pieces->count; i++)
        if (pieces->items[i].uniform)
            nodes_put(&factors, pieces->items[i].product.factor, NULL);
    if (!factors.count) {
        kernel_add(b->kernel,
                   (Step){.kind = STEP_ZERO, .transfer = {.place = block, .size = n * n}});
        return;
    }
    const Matrix reference = matrix_create(arena, n * n, factors.count);
    for (int i = 0; i < pieces->count; i++) {
        const Product *p = &pieces->items[i].product;
        if (!pieces->items[i].uniform)
            continue;
        const Matrix test = matrix_transpose(arena, field_at_points(b, p->test, p->rule, true));
        const Matrix A = matrix_product(arena, field_at_points(b, p->source, p->rule, false), test);
        for (int j = 0; j < A.rows; j++)
            for (int k = 0; k < A.columns; k++)
                *matrix_entry(reference, j * n + k, nodes_find(&factors, p->factor)) +=
                    *matrix_entry(A, j, k);
    }
    Loop loop = {.points = 1, .assignments = {.arena = arena}};
    const int array = kernel_array(b->kernel, (Array){.name = "factors"});
    for (int i = 0; i < factors.count; i++)
        nodes_put(&loop.assignments, kernel_extend(b->kernel, array, 1, 0), factors.items[i].key);
    b->kernel->comment = "The factors of the reference matrices";
    kernel_loop(b->kernel, loop);
    kernel_contract(b->kernel, tables_operator(b->tables, "reference_blocks", reference), block,
                    kernel_slot(b->kernel, array, 0, 0), false);
}

static bool goes_with(const Piece *piece, const Product *first) {
    return !piece->uniform && piece->product.test == first->test &&
           piece->product.rule == first->rule;
}

/* Adds all the pieces that have the test field and the rule of `first`. */
static void add_quadrature(Builder *b, const Pieces *pieces, const Product *first,
                           const Scalar *block) {
    Graph *g = b->site->graph;
    const TfSpace space = b->site->form->test;
    const Matrix test = field_at_points(b, first->test, first->rule, true);
    Loop loop = {.points = test.columns, .assignments = {.arena = b->site->arena}};
    for (int i = 0; i < pieces->count; i++)
        if (goes_with(&pieces->items[i], first) && loop.rows < space.nodes)
            loop.rows =
                field_at_points(b, pieces->items[i].product.source, first->rule, false).rows;

    const Scalar *sum = graph_number(g, 0);
    for (int i = 0; i < pieces->count; i++) {
        const Product *p = &pieces->items[i].product;
        if (!goes_with(&pieces->items[i], first) || scalar_is(p->factor, 0))
            continue;
        const Matrix basis = field_at_points(b, p->source, p->rule, false);
        const Matrix padded = matrix_create(b->site->arena, loop.rows, loop.points);
        memcpy(padded.entries, basis.entries,
               sizeof(double) * (size_t)basis.rows * (size_t)basis.columns);
        const Table *table =
            tables_add(b->tables, TABLE_VALUES,
                       table_name(b, "basis", 'p', space.degree, 'q', p->rule), padded);
        const Scalar *factor = with_coordinates(b, p->rule, p->factor);
        sum = graph_add(g, sum,
                        graph_mul(g, factor, kernel_lookup(b->kernel, table, ON_POINT | ON_ROW)));
    }
    const int array = kernel_array(b->kernel, (Array){.name = "integrand"});
    const Scalar *values =
        kernel_extend(b->kernel, array, loop.rows * loop.points, ON_POINT | ON_ROW);
    nodes_put(&loop.assignments, values, sum);
    b->kernel->comment = "The integrand for each trial function";
    b->kernel->points += loop.points;
    kernel_loop(b->kernel, loop);

    const Table *table = tables_operator(
        b->tables, table_name(b, "integrate", 'q', first->rule, 'p', space.degree), test);
    for (int j = 0; j < loop.rows; j++)
        kernel_contract(b->kernel, table, slot_after(b->kernel, block, j * space.nodes, 0),
                        slot_after(b->kernel, values, j * loop.points, 0), true);
}

static bool leads_quadrature(const Pieces *pieces, int i) {
    for (int j = 0; j < i; j++)
        if (goes_with(&pieces->items[j], &pieces->items[i].product))
            return false;
    return !pieces->items[i].uniform;
}

/* Returns where the block is left, as [trial node][test node]. */
static const Scalar *compute(Builder *b, const Pieces *pieces, int array) {
    const int n = b->site->form->test.nodes;
    const Scalar *block = kernel_slot(b->kernel, array, 0, 0);
    b->kernel->arrays.items[array].size = n * n;
    add_uniform(b, pieces, block);
    for (int i = 0; i < pieces->count; i++)
        if (leads_quadrature(pieces, i))
            add_quadrature(b, pieces, &pieces->items[i].product, block);
    return block;
}

void build_block(Builder *b, const Plan *plan) {
    const TfSpace space = b->site->form->test;
    const int array = kernel_array(b->kernel, (Array){.name = "block"});
    for (int side = 0; side < 2; side++) {
        const Pieces pieces = scalar_form(b->site, plan, side, side);
        if (!pieces.count)
            continue;
        const Transfer transfer = {.place = compute(b, &pieces, array),
                                   .size = space.nodes * space.nodes,
                                   .memory = "arguments->y",
                                   .side = side,
                                   .order = block_order(b->tables, b->site, space)};
        kernel_add(b->kernel, (Step){.kind = STEP_SCATTER, .transfer = transfer});
    }
}

void build_coupling(Builder *b, const Plan *plan) {
    const Pieces pieces[] = {scalar_form(b->site, plan, 0, 1), scalar_form(b->site, plan, 1, 0)};
    const int array = kernel_array(b->kernel, (Array){.name = "block"});
    TfSpace scalar = b->site->form->test;
    scalar.components = 1;
    for (int side = 0; side < 2 && pieces[0].count + pieces[1].count > 0; side++) {
        const Transfer transfer = {.place = compute(b, &pieces[side], array),
                                   .size = scalar.nodes,
                                   .memory = "arguments->y",
                                   .side = side,
                                   .order = function_order(b->tables, b->site, scalar)};
        kernel_add(b->kernel, (Step){.kind = STEP_COUPLING, .transfer = transfer});
    }
}
