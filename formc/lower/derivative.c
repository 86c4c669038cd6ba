/* Derivatives of scalars along the axes of space, by the chain rule. */
#include <math.h>
#include <string.h>

#include "lowering.h"

/* The pull-back: df/dx_j = sum_r (J^-1)_rj df/dX_r. */
static const Scalar *field_derivative(Lowering *lowering, Field field, int axis) {
    const int order = field.derivative[0] + field.derivative[1] + field.derivative[2];
    const int degree = field.function < 0
                           ? MAX_SPACE_DEGREE
                           : lowering->program->coefficients[field.function]->space.degree;
    if (order >= degree)
        return graph_number(lowering->graph, 0);
    const Scalar *along[3], *column[3];
    for (int r = 0; r < lowering->dim; r++) {
        Field next = field;
        next.derivative[r]++;
        along[r] = graph_field(lowering->graph, next);
        column[r] = lowering->maps[field.side].inverse[r][axis];
    }
    return contract(lowering->graph, lowering->dim, column, 1, along, 1);
}

/* 1 + sign a^2 */
static const Scalar *one_plus_square(Graph *graph, double sign, const Scalar *a) {
    const Scalar *square = graph_mul(graph, a, a);
    return graph_add(graph, graph_number(graph, 1), sign > 0 ? square : graph_neg(graph, square));
}

/* f'(a), for f = f(a) */
static const Scalar *slope(Graph *graph, const Scalar *f) {
    const Scalar *a = f->operand[0], *one = graph_number(graph, 1);
    switch (f->op) {
    case OP_NEG:
        return graph_number(graph, -1);
    case OP_ABS:
        return graph_unary(graph, OP_SIGN, a);
    case OP_SQRT:
        return graph_div(graph, graph_number(graph, 0.5), f);
    case OP_EXP:
        return f;
    case OP_LN:
        return graph_div(graph, one, a);
    case OP_SIN:
        return graph_unary(graph, OP_COS, a);
    case OP_COS:
        return graph_neg(graph, graph_unary(graph, OP_SIN, a));
    case OP_TAN:
        return one_plus_square(graph, 1, f);
    case OP_ASIN:
    case OP_ACOS: {
        const Scalar *root = graph_unary(graph, OP_SQRT, one_plus_square(graph, -1, a));
        return graph_div(graph, graph_number(graph, f->op == OP_ASIN ? 1 : -1), root);
    }
    case OP_ATAN:
        return graph_div(graph, one, one_plus_square(graph, 1, a));
    case OP_SINH:
        return graph_unary(graph, OP_COSH, a);
    case OP_COSH:
        return graph_unary(graph, OP_SINH, a);
    case OP_TANH:
        return one_plus_square(graph, -1, f);
    case OP_ERF: {
        const Scalar *bell = graph_unary(graph, OP_EXP, graph_neg(graph, graph_mul(graph, a, a)));
        return graph_mul(graph, graph_number(graph, M_2_SQRTPI), bell);
    }
    default:
        return graph_number(graph, 0);
    }
}

/* df/d(operand i), for f = f(a, b) */
static const Scalar *partial(Graph *graph, const Scalar *f, int i) {
    const Scalar *a = f->operand[0], *b = f->operand[1], *one = graph_number(graph, 1);
    switch (f->op) {
    case OP_ADD:
        return one;
    case OP_MUL:
        return i ? a : b;
    case OP_DIV:
        return i ? graph_neg(graph, graph_div(graph, f, b)) : graph_div(graph, one, b);
    case OP_POW:
        return i ? graph_mul(graph, f, graph_unary(graph, OP_LN, a))
                 : graph_mul(graph, b, graph_binary(graph, OP_POW, a, graph_sub(graph, b, one)));
    case OP_ATAN2: {
        const Scalar *radius2 = contract(graph, 2, f->operand, 1, f->operand, 1);
        return graph_div(graph, i ? graph_neg(graph, a) : b, radius2);
    }
    default:
        return graph_number(graph, 0);
    }
}

static const Scalar *chain_rule(Graph *graph, const Scalar *f, const Scalar *const d[3]) {
    if (f->op == OP_SELECT)
        return graph_select(graph, f->operand[0], d[1], d[2]);
    if (f->op == OP_MIN || f->op == OP_MAX) {
        const int lesser = f->op == OP_MAX;
        return graph_select(graph,
                            graph_binary(graph, OP_LT, f->operand[lesser], f->operand[1 - lesser]),
                            d[0], d[1]);
    }
    const Scalar *sum = graph_number(graph, 0);
    for (int i = 0; i < op_arity(f->op); i++)
        if (!scalar_is(d[i], 0)) {
            const Scalar *factor = op_arity(f->op) == 1 ? slope(graph, f) : partial(graph, f, i);
            sum = graph_add(graph, sum, graph_mul(graph, factor, d[i]));
        }
    return sum;
}

/* The derivative if it needs none of the operands', or else null. */
static const Scalar *direct(Lowering *lowering, const Scalar *s, int axis) {
    if (!(s->depends & ~(unsigned)(ON_CONSTANT | ON_VERTEX)))
        return graph_number(lowering->graph, 0);
    for (int view = 0; view < VIEW_COUNT; view++)
        for (int i = 0; i < lowering->dim; i++)
            if (s == lowering->x[view][i])
                return graph_number(lowering->graph, i == axis);
    return s->op == OP_FIELD ? field_derivative(lowering, s->field, axis) : NULL;
}

/* Room for the derivatives of every scalar there is, and for a path through them all. */
static void reserve(Lowering *lowering) {
    const int size = graph_size(lowering->graph), old = lowering->capacity;
    if (size <= old)
        return;
    Arena *arena = &lowering->context->arena;
    const Scalar **derivatives = ARENA_NEW(arena, const Scalar *, 2 * size * 3);
    if (old)
        memcpy(derivatives, lowering->derivatives, (size_t)old * 3 * sizeof(Scalar *));
    lowering->derivatives = derivatives;
    lowering->path = ARENA_NEW(arena, const Scalar *, 2 * size);
    lowering->capacity = 2 * size;
}

static const Scalar **known(const Lowering *lowering, const Scalar *s, int axis) {
    return &lowering->derivatives[3 * s->id + axis];
}

/* Depth first, with a path of its own: the graph may be deeper than the C stack. */
const Scalar *differentiate(Lowering *lowering, Span span, const Scalar *scalar, int axis) {
    reserve(lowering);
    int depth = 0;
    lowering->path[depth++] = scalar;
    while (depth > 0) {
        const Scalar *s = lowering->path[depth - 1], **result = known(lowering, s, axis);
        if (!*result)
            *result = direct(lowering, s, axis);
        const Scalar *d[3] = {0}, *missing = NULL;
        for (int i = 0; !*result && !missing && i < op_arity(s->op); i++) {
            d[i] = *known(lowering, s->operand[i], axis);
            missing = d[i] ? NULL : s->operand[i];
        }
        if (missing) {
            lowering->path[depth++] = missing;
            continue;
        }
        if (!*result)
            *result = chain_rule(lowering->graph, s, d);
        limit_graph(lowering, span);
        depth--;
    }
    return *known(lowering, scalar, axis);
}
