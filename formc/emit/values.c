/* The way in: from memory to the nodes of atoms, and on to the quadrature points. */
#include "emit/builder.h"
#include "emit/print.h"

const Scalar *start_key(const Builder *b, int function, int side, int order) {
    return graph_field(b->site->graph,
                       (Field){.function = function, .side = side, .derivative = {order}});
}

int field_offset(const Builder *b, Field field) {
    const int dim = b->site->module->dim, order = derivative_order(field);
    if (order == 0)
        return field.component * site_space(b->site, field.function).nodes;
    return (field.component * derivative_count(dim, order) + derivative_number(dim, field)) *
           lagrange_count(b->site->dim, field_degree(b->site, field));
}

const char *table_name(const Builder *b, const char *what, char from, int i, char to, int j) {
    return arena_format(b->site->arena, "%s_%s_%c%d_%c%d",
                        b->site->measure == TF_CELL ? "cell" : "facet", what, from, i, to, j);
}

static int position(const int *items, int count, int wanted) {
    int i = 0;
    while (i < count && items[i] != wanted)
        i++;
    return i;
}

static int input_number(Builder *b, int function) {
    Inputs *in = b->inputs;
    const int i = position(in->coefficients.items, in->coefficients.count, function);
    if (i == in->coefficients.count)
        APPEND(b->site->arena, in->coefficients, function);
    in->measures[function] |= 1U << b->site->measure;
    return i;
}

static const char *memory_of(Builder *b, int function) {
    if (function < 0)
        return function == FIELD_TEST ? "arguments->y" : "arguments->x";
    return arena_format(b->site->arena, "arguments->coefficients[%d]", input_number(b, function));
}

Transfer function_transfer(Builder *b, int function, int side, const Scalar *place) {
    const TfSpace space = site_space(b->site, function);
    return (Transfer){.place = place,
                      .size = space.components * space.nodes,
                      .memory = memory_of(b, function),
                      .on_facets = space.on_facets,
                      .side = side,
                      .order = function_order(b->tables, b->site, space)};
}

/* The prefix keeps users' names apart from those of C and its headers. */
static const Scalar *new_array(Builder *b, const char *prefix, const char *name, int side,
                               int size) {
    const char *suffix = b->site->measure != TF_INTERIOR_FACET ? "" : side ? "_minus" : "_plus";
    const Array array = {.name = arena_format(b->site->arena, "%s%s%s", prefix, name, suffix),
                         .size = size};
    return kernel_slot(b->kernel, kernel_array(b->kernel, array), 0, 0);
}

static const char *name_of(const Builder *b, int function) {
    return function == FIELD_TRIAL
               ? "x"
               : c_identifier(b->site->arena, b->site->module->coefficients[function].name);
}

/* The trial function is an argument of its kernel, so only its use is noted. */
static const Scalar *load(Builder *b, int function, int side) {
    const TfSpace space = site_space(b->site, function);
    const int size = space.components * space.nodes;
    if (function == FIELD_TRIAL)
        return kernel_slot(b->kernel, CACHE_ARRAY + 1, side * size, 0);
    const Scalar *start = new_array(b, "w_", name_of(b, function), side, size);
    kernel_add(b->kernel, (Step){.kind = STEP_GATHER,
                                 .transfer = function_transfer(b, function, side, start)});
    return start;
}

static const Scalar *differentiate(Builder *b, int function, int side, int order,
                                   const Scalar *of) {
    const TfSpace space = site_space(b->site, function);
    const Matrix D = differentiation_matrix(b->site, space, order);
    const Table *table = tables_operator(
        b->tables,
        table_name(b, "derivatives", 'p', space.degree, 'p', derivative_degree(space, order)), D);
    const Scalar *start = new_array(b, "d_", name_of(b, function), side, space.components * D.rows);
    for (int c = 0; c < space.components; c++)
        kernel_contract(b->kernel, table, slot_after(b->kernel, start, c * D.rows, 0),
                        slot_after(b->kernel, of, c * space.nodes, 0), false);
    return start;
}

static const Scalar *start_of(Builder *b, int function, int side, int order) {
    const Scalar *key = start_key(b, function, side, order);
    if (!nodes_get(&b->starts, key))
        nodes_put(&b->starts, key,
                  order ? differentiate(b, function, side, order, start_of(b, function, side, 0))
                        : load(b, function, side));
    return nodes_get(&b->starts, key);
}

static const Scalar *start_of_vertices(Builder *b, int side) {
    const Scalar *key = graph_vertex(b->site->graph, side, 0, 0);
    if (!nodes_get(&b->starts, key)) {
        const int dim = b->site->module->dim, size = (dim + 1) * dim;
        const Transfer transfer = {.place = new_array(b, "", "vertices", side, size),
                                   .size = size,
                                   .memory = "arguments->vertices",
                                   .side = side,
                                   .order = vertex_order(b->tables, b->site)};
        kernel_add(b->kernel, (Step){.kind = STEP_GATHER, .transfer = transfer});
        nodes_put(&b->starts, key, transfer.place);
    }
    return nodes_get(&b->starts, key);
}

static const Scalar *start_of_constant(Builder *b, int constant) {
    const Scalar *key = graph_constant(b->site->graph, constant, 0);
    if (!nodes_get(&b->starts, key)) {
        Inputs *in = b->inputs;
        const int i = position(in->constants.items, in->constants.count, constant);
        if (i == in->constants.count)
            APPEND(b->site->arena, in->constants, constant);
        const Array array = {.name = arena_format(b->site->arena, "arguments->constants[%d]", i),
                             .kind = ARRAY_NUMBERS};
        nodes_put(&b->starts, key, kernel_slot(b->kernel, kernel_array(b->kernel, array), 0, 0));
    }
    return nodes_get(&b->starts, key);
}

static const Scalar *slot_of_jump(Builder *b, int function) {
    const Array array = {.name = "arguments->jumps", .kind = ARRAY_NUMBERS};
    return kernel_slot(b->kernel, kernel_array(b->kernel, array), input_number(b, function), 0);
}

static const Scalar *slot_of_leaf(void *builder, const Scalar *leaf) {
    Builder *b = builder;
    if (leaf->op == OP_CONSTANT && leaf->index == CONSTANT_JUMPS)
        return slot_of_jump(b, leaf->component);
    if (leaf->op == OP_CONSTANT)
        return slot_after(b->kernel, start_of_constant(b, leaf->index), leaf->component, 0);
    if (leaf->op == OP_VERTEX)
        return slot_after(b->kernel, start_of_vertices(b, leaf->side),
                          leaf->index * b->site->module->dim + leaf->component, 0);
    if (leaf->op != OP_FIELD)
        return NULL;
    const Field field = leaf->field;
    return slot_after(b->kernel, start_of(b, field.function, field.side, derivative_order(field)),
                      field_offset(b, field), field_degree(b->site, field) > 0 ? ON_POINT : 0);
}

const Scalar *in_slots(Builder *b, const Scalar *value) {
    return substitute(b->site->graph, &b->in_slots, value, slot_of_leaf, b);
}

static int value_degree(Site *site, const Scalar *value) {
    return is_uniform(site, value) ? 0 : nodal_degree(site, value);
}

int highest_degree(Site *site, const Nodes *values) {
    int highest = 0;
    for (int i = 0; i < values->count; i++)
        if (value_degree(site, values->items[i].key) > highest)
            highest = value_degree(site, values->items[i].key);
    return highest;
}

static void evaluate_degree(Builder *b, const Nodes *values, int degree) {
    Loop loop = {.points = lagrange_count(b->site->dim, degree),
                 .assignments = {.arena = b->site->arena}};
    const int array = kernel_array(b->kernel, (Array){.name = "nodal"});
    for (int i = 0; i < values->count; i++) {
        const Scalar *key = values->items[i].key;
        if (value_degree(b->site, key) != degree)
            continue;
        const Scalar *place = in_slots(b, key);
        if (key->op != OP_FIELD) {
            const Scalar *value = place;
            place = kernel_extend(b->kernel, array, loop.points, degree ? ON_POINT : 0);
            nodes_put(&loop.assignments, place, value);
        }
        nodes_put(&b->on_nodes, key, place);
    }
    b->kernel->comment = arena_format(b->site->arena, "Values at the nodes of P%d", degree);
    kernel_loop(b->kernel, loop);
}

void evaluate_on_nodes(Builder *b, const Nodes *values) {
    for (int degree = highest_degree(b->site, values); degree >= 0; degree--)
        evaluate_degree(b, values, degree);
}

/* Gives each atom of one degree its values at the points. */
static void interpolate(Builder *b, Nodes *atoms, int degree, int rule) {
    const Table *table = NULL;
    const int array = kernel_array(b->kernel, (Array){.name = "interpolated"});
    for (int i = 0; i < atoms->count; i++) {
        Entry *atom = &atoms->items[i];
        if (nodal_degree(b->site, atom->key) != degree)
            continue;
        const Scalar *nodes = nodes_get(&b->on_nodes, atom->key);
        if (degree == 0) {
            atom->value = nodes;
            continue;
        }
        if (!table)
            table = tables_operator(b->tables, table_name(b, "interpolate", 'p', degree, 'q', rule),
                                    basis_at_points(b->tables, b->site, degree, rule, false));
        atom->value = kernel_extend(b->kernel, array, table->matrix.rows, ON_POINT);
        kernel_contract(b->kernel, table, atom->value, nodes, false);
    }
}

typedef struct {
    Builder *builder;
    int rule;
} AtPoints;

static const Scalar *slot_at_points(void *context, const Scalar *node) {
    const AtPoints *at = context;
    Builder *b = at->builder;
    if (node->op != OP_POINT)
        return is_uniform(b->site, node) ? in_slots(b, node) : NULL;
    const Matrix X = point_coordinates(b->tables, b->site, at->rule);
    const Table *table = tables_add(b->tables, TABLE_VALUES,
                                    table_name(b, "points", 'd', b->site->dim, 'q', at->rule), X);
    return slot_after(b->kernel, kernel_lookup(b->kernel, table, 0), node->component * X.columns,
                      ON_POINT);
}

const Scalar *with_coordinates(Builder *b, int rule, const Scalar *factor) {
    Nodes memo = {.arena = b->site->arena};
    return substitute(b->site->graph, &memo, factor, slot_at_points, &(AtPoints){b, rule});
}

void evaluate_at_points(Builder *b, int rule, const Nodes *assignments) {
    Nodes known = {.arena = b->site->arena};
    for (int i = 0; i < assignments->count; i++)
        collect_outermost(&known, assignments->items[i].value, is_atom, b->site);
    for (int degree = highest_degree(b->site, &known); degree >= 0; degree--)
        interpolate(b, &known, degree, rule);

    Loop loop = {.points = tables_rule(b->tables, b->site->dim, rule)->count,
                 .assignments = {.arena = b->site->arena}};
    for (int i = 0; i < assignments->count; i++)
        nodes_put(&loop.assignments, assignments->items[i].key,
                  substitute(b->site->graph, &known, assignments->items[i].value, slot_at_points,
                             &(AtPoints){b, rule}));
    b->kernel->comment =
        arena_format(b->site->arena, "At the points of the rule of degree %d", rule);
    b->kernel->points += loop.points;
    kernel_loop(b->kernel, loop);
}
