/* Tensor expressions, component by component. */
#include <math.h>

#include "lowering.h"

/* An expression whose operands have been lowered. */
typedef struct {
    Lowering *lowering;
    const Expr *expr;
    View view;
    const Scalar *const *const *operands;
    const Scalar *const *a, *const *b; /* the first two */
} Operation;

static const Scalar *leaf(const Operation *o, int i) {
    const Expr *e = o->expr;
    Graph *graph = o->lowering->graph;
    if (e->kind == EXPR_NUMBER)
        return graph_number(graph, e->number);
    if (e->kind == EXPR_GEOMETRY)
        return geometry_component(o->lowering, (GeometryKind)e->code, o->view, i);
    if (e->kind == EXPR_CONSTANT)
        return graph_constant(graph, e->symbol->index, i);
    const int side = o->view & VIEW_MINUS && !e->symbol->space.on_facets;
    const int mean = o->view & VIEW_MEAN && e->symbol->space.degree > 0;
    return graph_field(graph, (Field){e->symbol->index, i, side, .facet_mean = mean});
}

static const Scalar *d_dx(const Operation *o, int component, int axis) {
    return differentiate(o->lowering, o->expr->span, o->a[component], axis);
}

static const Scalar *divergence(const Operation *o, int first, int stride) {
    const Scalar *sum = graph_number(o->lowering->graph, 0);
    for (int j = 0; j < o->lowering->dim; j++)
        sum = graph_add(o->lowering->graph, sum, d_dx(o, first + j * stride, j));
    return sum;
}

static const Scalar *curl(const Operation *o, int i) {
    Graph *graph = o->lowering->graph;
    if (o->expr->operands[0]->shape.rank == 0)
        return i == 0 ? d_dx(o, 0, 1) : graph_neg(graph, d_dx(o, 0, 0));
    const int axis = o->lowering->dim == 2 ? 2 : i, j = (axis + 1) % 3, k = (axis + 2) % 3;
    const Scalar *first = d_dx(o, k, j);
    return graph_sub(graph, first, d_dx(o, j, k));
}

static const Scalar *derivative(const Operation *o, int i) {
    const int dim = o->lowering->dim, size = shape_size(o->expr->shape);
    switch (o->expr->kind) {
    case EXPR_GRAD:
        return d_dx(o, i / dim, i % dim);
    case EXPR_NABLA_GRAD:
        return d_dx(o, i % (size / dim), i / (size / dim));
    case EXPR_DIV:
        return divergence(o, i * dim, 1);
    case EXPR_NABLA_DIV:
        return divergence(o, i, size);
    default:
        return curl(o, i);
    }
}

static const Scalar *product(const Operation *o, int i) {
    Graph *graph = o->lowering->graph;
    const Shape second = o->expr->operands[1]->shape;
    const int size = shape_size(second);
    switch (o->expr->kind) {
    case EXPR_OUTER:
        return graph_mul(graph, o->a[i / size], o->b[i % size]);
    case EXPR_INNER:
        return contract(graph, size, o->a, 1, o->b, 1);
    case EXPR_DOT: {
        const int n = second.extent[0], columns = size / n, row = i / columns * n;
        return contract(graph, n, &o->a[row], 1, &o->b[i % columns], columns);
    }
    case EXPR_CROSS: {
        const int axis = size == 2 ? 2 : i, j = (axis + 1) % 3, k = (axis + 2) % 3;
        return minor_of(graph, o->a[j], o->a[k], o->b[j], o->b[k]);
    }
    default:
        return graph_mul(graph, o->a[i], o->b[i]);
    }
}

static const Scalar *trace(const Operation *o) {
    const int n = o->expr->operands[0]->shape.extent[0];
    const Scalar *sum = o->a[0];
    for (int i = n + 1; i < n * n; i += n + 1)
        sum = graph_add(o->lowering->graph, sum, o->a[i]);
    return sum;
}

static const Scalar *from_minors(const Operation *o, int i) {
    const int n = o->expr->operands[0]->shape.extent[0];
    CellMap map = {0};
    for (int j = 0; j < n * n; j++)
        map.jacobian[j / n][j % n] = o->a[j];
    map_cofactors(o->lowering->graph, n, &map);
    if (o->expr->kind != EXPR_INVERSE)
        return o->expr->kind == EXPR_COFACTOR ? map.cofactor[i / n][i % n] : map.determinant;
    map_invert(o->lowering->graph, n, &map);
    return map.inverse[i / n][i % n];
}

static const Scalar *component(const Operation *o, int i) {
    const Expr *e = o->expr;
    Graph *graph = o->lowering->graph;
    switch (e->kind) {
    case EXPR_NAMED:
    case EXPR_RESTRICT:
    case EXPR_FACET_MEAN:
        return o->a[i];
    case EXPR_LIST: {
        const int row = shape_size(e->shape) / e->count;
        return o->operands[i / row][i % row];
    }
    case EXPR_INDEX:
        return o->a[e->code * shape_size(e->shape) + i];
    case EXPR_SUM:
        return graph_add(graph, o->a[i], o->b[i]);
    case EXPR_NEGATE:
        return graph_neg(graph, o->a[i]);
    case EXPR_TRANSPOSE:
        return o->a[i % e->shape.extent[1] * e->shape.extent[0] + i / e->shape.extent[1]];
    case EXPR_TRACE:
        return trace(o);
    case EXPR_DIVIDE:
        return graph_div(graph, o->a[i], o->b[0]);
    case EXPR_CONDITIONAL:
        return graph_select(graph, o->a[0], o->b[i], o->operands[2][i]);
    case EXPR_MATH:
        return e->count == 2 ? graph_binary(graph, (Op)e->code, o->a[i], o->b[i])
                             : graph_unary(graph, (Op)e->code, o->a[i]);
    default:
        return e->kind <= EXPR_GEOMETRY    ? leaf(o, i)
               : e->kind <= EXPR_CURL      ? derivative(o, i)
               : e->kind <= EXPR_ELEM_MULT ? product(o, i)
                                           : from_minors(o, i);
    }
}

static Operation lower_operands(Lowering *lowering, const Expr *e, View view) {
    if (e->kind == EXPR_RESTRICT && view != VIEW_CELL)
        view = (View)((view & VIEW_MEAN) | e->code);
    if (e->kind == EXPR_FACET_MEAN)
        view |= VIEW_MEAN;
    const Scalar *const **operands =
        ARENA_NEW(&lowering->context->arena, const Scalar *const *, e->count + 2);
    for (int i = 0; i < e->count; i++)
        operands[i] = lower_expr(lowering, e->operands[i], view);
    return (Operation){lowering, e, view, operands, operands[0], operands[1]};
}

/* Folding can reveal a division by zero that the checker could not see, as in 1 / (f - f). */
static void require_finite(const Lowering *lowering, Span span, int first_id) {
    for (int id = first_id; id < graph_size(lowering->graph); id++)
        if (!isfinite(graph_node(lowering->graph, id)->number))
            fail(lowering->context, span, "look for a division by zero, or an overflow",
                 "this is never a finite number");
}

const Scalar *const *lower_expr(Lowering *lowering, const Expr *expr, View view) {
    const Scalar ***known = &lowering->lowered[VIEW_COUNT * expr->id + (int)view];
    if (*known)
        return *known;
    const int size = shape_size(expr->shape);
    lowering->component_count += size;
    if (lowering->component_count > MAX_COMPONENTS)
        fail(lowering->context, expr->span, "move some forms to another file",
             "the file is too large: its tensors have more than %d components", MAX_COMPONENTS);
    const Scalar **result = ARENA_NEW(&lowering->context->arena, const Scalar *, size);
    const Operation operation =
        expr->products ? lower_operands(lowering, expr, view) : (Operation){0};
    const int first_id = graph_size(lowering->graph);
    for (int i = 0; i < size; i++)
        result[i] = expr->products ? component(&operation, i) : graph_number(lowering->graph, 0);
    require_finite(lowering, expr->span, first_id);
    limit_graph(lowering, expr->span);
    return *known = result;
}
