#include "graph.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whole powers up to this one become products. */
enum { LARGEST_EXPANDED_POWER = 16, FIRST_CAPACITY = 256 };

struct Graph {
    Scalar **nodes; /* [capacity], by id */
    Scalar **slots; /* [2 capacity], an open hash table */
    int count, capacity;
};

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) {
        fputs("formc: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

static uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}

static uint64_t hash_of(const Scalar *s) {
    const int words[] = {(int)s->op,        s->index,           s->component, s->side,
                         s->field.function, s->field.component, s->field.side};
    uint64_t hash = mix(0, bits_of(s->number));
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        hash = mix(hash, (uint64_t)words[i]);
    for (int i = 0; i < 3; i++)
        hash = mix(hash, (uint64_t)(s->operand[i] ? s->operand[i]->id : s->field.derivative[i]));
    return hash;
}

static bool same(const Scalar *a, const Scalar *b) {
    return a->op == b->op && a->operand[0] == b->operand[0] && a->operand[1] == b->operand[1] &&
           a->operand[2] == b->operand[2] && bits_of(a->number) == bits_of(b->number) &&
           a->index == b->index && a->component == b->component && a->side == b->side &&
           memcmp(&a->field, &b->field, sizeof a->field) == 0 &&
           (a->op != OP_SLOT || a->depends == b->depends);
}

static Scalar **slot_of(const Graph *graph, const Scalar *key) {
    const uint64_t mask = 2 * (uint64_t)graph->capacity - 1;
    uint64_t i = hash_of(key) & mask;
    while (graph->slots[i] && !same(graph->slots[i], key))
        i = (i + 1) & mask;
    return &graph->slots[i];
}

static void reserve(Graph *graph, int capacity) {
    Scalar **old = graph->nodes;
    free(graph->slots);
    graph->capacity = capacity;
    graph->nodes = zeroed((size_t)capacity, sizeof(Scalar *));
    graph->slots = zeroed(2 * (size_t)capacity, sizeof(Scalar *));
    for (int id = 0; id < graph->count; id++)
        *slot_of(graph, old[id]) = graph->nodes[id] = old[id];
    free(old);
}

static const Scalar *intern(Graph *graph, Scalar key) {
    if (graph->count == graph->capacity)
        reserve(graph, 2 * graph->capacity);
    Scalar **slot = slot_of(graph, &key);
    if (*slot)
        return *slot;
    for (int i = 0; i < 3 && key.operand[i]; i++)
        key.depends |= key.operand[i]->depends;
    key.id = graph->count++;
    *slot = graph->nodes[key.id] = zeroed(1, sizeof key);
    **slot = key;
    return *slot;
}

Graph *graph_create(void) {
    Graph *graph = zeroed(1, sizeof *graph);
    reserve(graph, FIRST_CAPACITY);
    return graph;
}

void graph_destroy(Graph *graph) {
    if (!graph)
        return;
    for (int id = 0; id < graph->count; id++)
        free(graph->nodes[id]);
    free(graph->nodes);
    free(graph->slots);
    free(graph);
}

int graph_size(const Graph *graph) {
    return graph->count;
}

const Scalar *graph_node(const Graph *graph, int id) {
    return graph->nodes[id];
}

int op_arity(Op op) {
    return op < OP_NEG ? 0 : op < OP_ADD ? 1 : op < OP_SELECT ? 2 : 3;
}

bool op_gives_truth(Op op) {
    return op == OP_NOT || (op >= OP_LT && op <= OP_OR);
}

double op_apply(Op op, double a, double b, double c) {
    static double (*const functions[])(double) = {
        [OP_ABS] = fabs,  [OP_SQRT] = sqrt, [OP_EXP] = exp,   [OP_LN] = log,    [OP_SIN] = sin,
        [OP_COS] = cos,   [OP_TAN] = tan,   [OP_ASIN] = asin, [OP_ACOS] = acos, [OP_ATAN] = atan,
        [OP_SINH] = sinh, [OP_COSH] = cosh, [OP_TANH] = tanh, [OP_ERF] = erf};
    // clang-format off
    switch (op) {
    case OP_NEG:    return -a;
    case OP_SIGN:   return (a > 0) - (a < 0);
    case OP_NOT:    return a == 0;
    case OP_ADD:    return a + b;
    case OP_SUB:    return a - b;
    case OP_MUL:    return a * b;
    case OP_DIV:    return a / b;
    case OP_POW:    return pow(a, b);
    case OP_ATAN2:  return atan2(a, b);
    case OP_MIN:    return a < b ? a : b;
    case OP_MAX:    return a > b ? a : b;
    case OP_LT:     return a < b;
    case OP_LE:     return a <= b;
    case OP_EQ:     return a == b;
    case OP_NE:     return a != b;
    case OP_AND:    return a != 0 && b != 0;
    case OP_OR:     return a != 0 || b != 0;
    case OP_SELECT: return a != 0 ? b : c;
    default:        return functions[op](a);
    }
    // clang-format on
}

bool scalar_is(const Scalar *scalar, double number) {
    return scalar->op == OP_NUMBER && scalar->number == number;
}

const Scalar *graph_number(Graph *graph, double value) {
    return intern(graph, (Scalar){.op = OP_NUMBER, .number = value == 0 ? 0.0 : value});
}

const Scalar *graph_constant(Graph *graph, int index, int component) {
    return intern(graph, (Scalar){.op = OP_CONSTANT,
                                  .depends = ON_CONSTANT,
                                  .index = index,
                                  .component = component});
}

const Scalar *graph_vertex(Graph *graph, int side, int vertex, int axis) {
    return intern(graph, (Scalar){.op = OP_VERTEX,
                                  .depends = ON_VERTEX,
                                  .side = side,
                                  .index = vertex,
                                  .component = axis});
}

const Scalar *graph_point(Graph *graph, int axis) {
    return intern(graph, (Scalar){.op = OP_POINT, .depends = ON_POINT, .component = axis});
}

const Scalar *graph_field(Graph *graph, Field field) {
    const unsigned depends = field.function == FIELD_TEST    ? ON_TEST
                             : field.function == FIELD_TRIAL ? ON_TRIAL
                                                             : ON_COEFFICIENT;
    return intern(graph, (Scalar){.op = OP_FIELD, .depends = depends, .field = field});
}

const Scalar *graph_slot(Graph *graph, int array, int offset, unsigned depends) {
    return intern(graph,
                  (Scalar){.op = OP_SLOT, .depends = depends, .index = array, .component = offset});
}

static const Scalar *operation(Graph *graph, Op op, const Scalar *a, const Scalar *b) {
    return intern(graph, (Scalar){.op = op, .operand = {a, b}});
}

static const Scalar *commutative(Graph *graph, Op op, const Scalar *a, const Scalar *b) {
    return a->id <= b->id ? operation(graph, op, a, b) : operation(graph, op, b, a);
}

static bool is_number(const Scalar *s) {
    return s->op == OP_NUMBER;
}

/* Signs move outwards, where they cancel or end in a subtraction: x and -x then share all work. */
static bool is_negated(const Scalar *s) {
    return s->op == OP_NEG || (is_number(s) && s->number < 0);
}

const Scalar *graph_neg(Graph *graph, const Scalar *a) {
    if (is_number(a))
        return graph_number(graph, -a->number);
    return a->op == OP_NEG ? a->operand[0] : operation(graph, OP_NEG, a, NULL);
}

const Scalar *graph_add(Graph *graph, const Scalar *a, const Scalar *b) {
    if (is_number(a) && is_number(b))
        return graph_number(graph, a->number + b->number);
    if (scalar_is(a, 0) || scalar_is(b, 0))
        return scalar_is(a, 0) ? b : a;
    const Scalar *bare_a = a->op == OP_NEG ? a->operand[0] : a;
    const Scalar *bare_b = b->op == OP_NEG ? b->operand[0] : b;
    if (bare_a == bare_b)
        return graph_mul(graph, graph_number(graph, a == b ? 2 : 0), a);
    if (bare_a->id > bare_b->id)
        return graph_add(graph, b, a);
    if (a->op == OP_NEG)
        return graph_neg(graph, operation(graph, OP_ADD, bare_a, graph_neg(graph, b)));
    return operation(graph, OP_ADD, a, b);
}

const Scalar *graph_sub(Graph *graph, const Scalar *a, const Scalar *b) {
    return graph_add(graph, a, graph_neg(graph, b));
}

/* A number is always the first operand of a product. */
static const Scalar *scale(Graph *graph, const Scalar *number, const Scalar *a) {
    if (scalar_is(number, 0) || scalar_is(number, 1))
        return scalar_is(number, 0) ? number : a;
    if (a->op == OP_MUL && is_number(a->operand[0]))
        return graph_mul(graph, graph_mul(graph, number, a->operand[0]), a->operand[1]);
    return operation(graph, OP_MUL, number, a);
}

const Scalar *graph_mul(Graph *graph, const Scalar *a, const Scalar *b) {
    if (is_number(a) && is_number(b))
        return graph_number(graph, a->number * b->number);
    if (is_negated(a))
        return graph_neg(graph, graph_mul(graph, graph_neg(graph, a), b));
    if (is_negated(b))
        return graph_neg(graph, graph_mul(graph, a, graph_neg(graph, b)));
    if (is_number(a) || is_number(b))
        return is_number(a) ? scale(graph, a, b) : scale(graph, b, a);
    return commutative(graph, OP_MUL, a, b);
}

const Scalar *graph_div(Graph *graph, const Scalar *a, const Scalar *b) {
    if (is_number(b))
        return is_number(a) ? graph_number(graph, a->number / b->number)
                            : graph_mul(graph, a, graph_number(graph, 1 / b->number));
    if (b->op == OP_NEG)
        return graph_neg(graph, graph_div(graph, a, b->operand[0]));
    return graph_mul(graph, a, operation(graph, OP_DIV, graph_number(graph, 1), b));
}

static const Scalar *whole_power(Graph *graph, const Scalar *a, int n) {
    if (n <= 0)
        return n == 0 ? graph_number(graph, 1)
                      : graph_div(graph, graph_number(graph, 1), whole_power(graph, a, -n));
    const Scalar *half = whole_power(graph, a, n / 2);
    const Scalar *square = graph_mul(graph, half, half);
    return n % 2 ? graph_mul(graph, square, a) : square;
}

static const Scalar *power(Graph *graph, const Scalar *a, const Scalar *b) {
    if (is_number(b) && fabs(b->number) <= LARGEST_EXPANDED_POWER && b->number == floor(b->number))
        return whole_power(graph, a, (int)b->number);
    return scalar_is(b, 0.5) ? graph_unary(graph, OP_SQRT, a) : operation(graph, OP_POW, a, b);
}

static const Scalar *connective(Graph *graph, Op op, const Scalar *a, const Scalar *b) {
    if (is_number(b))
        return (b->number != 0) == (op == OP_AND) ? a : b;
    return is_number(a) ? connective(graph, op, b, a) : commutative(graph, op, a, b);
}

const Scalar *graph_unary(Graph *graph, Op op, const Scalar *a) {
    if (is_number(a))
        return graph_number(graph, op_apply(op, a->number, 0, 0));
    if (op == OP_NEG)
        return graph_neg(graph, a);
    if (op == OP_ABS && (a->op == OP_NEG || a->op == OP_ABS))
        return graph_unary(graph, op, a->operand[0]);
    return operation(graph, op, a, NULL);
}

const Scalar *graph_binary(Graph *graph, Op op, const Scalar *a, const Scalar *b) {
    if (is_number(a) && is_number(b))
        return graph_number(graph, op_apply(op, a->number, b->number, 0));
    switch (op) {
    case OP_ADD:
        return graph_add(graph, a, b);
    case OP_SUB:
        return graph_sub(graph, a, b);
    case OP_MUL:
        return graph_mul(graph, a, b);
    case OP_DIV:
        return graph_div(graph, a, b);
    case OP_POW:
        return power(graph, a, b);
    case OP_AND:
    case OP_OR:
        return connective(graph, op, a, b);
    case OP_MIN:
    case OP_MAX:
        return a == b ? a : operation(graph, op, a, b);
    default:
        return operation(graph, op, a, b);
    }
}

const Scalar *graph_select(Graph *graph, const Scalar *condition, const Scalar *then,
                           const Scalar *otherwise) {
    if (is_number(condition) || then == otherwise)
        return scalar_is(condition, 0) ? otherwise : then;
    return intern(graph, (Scalar){.op = OP_SELECT, .operand = {condition, then, otherwise}});
}

const Scalar *graph_rebuild(Graph *graph, const Scalar *model, const Scalar *const operand[3]) {
    if (model->op == OP_SELECT)
        return graph_select(graph, operand[0], operand[1], operand[2]);
    return op_arity(model->op) == 1 ? graph_unary(graph, model->op, operand[0])
                                    : graph_binary(graph, model->op, operand[0], operand[1]);
}
