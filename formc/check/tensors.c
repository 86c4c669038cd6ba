/* The builtins of tensor algebra. */
#include "checker.h"

static Expr *argument(Checker *checker, const Call *call, int i) {
    return as_tensor(checker, call->arguments[i]);
}

static Expr *square_matrix(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0);
    if (a->shape.rank != 2 || a->shape.extent[0] != a->shape.extent[1])
        wrong_value(checker, call->arguments[0], "a square matrix",
                    FORMAT(checker, "%s applies to a matrix such as grad(u) of a vector u",
                           call->builtin->name));
    return a;
}

static Expr *component(Checker *checker, Span span, Expr *a, int i, int j) {
    return tensor_index(checker, span, tensor_index(checker, span, a, i), j);
}

/* The vector of n that is `entry` at i, and zero elsewhere. */
static Expr *along_axis(Checker *checker, Span span, int n, int i, Expr *entry) {
    Expr **items = ARENA_NEW(checker->arena, Expr *, n), *zero = expr_number(checker, span, 0);
    for (int j = 0; j < n; j++)
        items[j] = j == i ? entry : zero;
    return tensor_list(checker, span, n, items);
}

/* Its diagonal is that of a matrix, or a vector, or ones if there is no `a`. */
static Expr *diagonal_matrix(Checker *checker, Span span, int n, Expr *a) {
    Expr **rows = ARENA_NEW(checker->arena, Expr *, n);
    for (int i = 0; i < n; i++)
        rows[i] = along_axis(checker, span, n, i,
                             !a                   ? expr_number(checker, span, 1)
                             : a->shape.rank == 1 ? tensor_index(checker, span, a, i)
                                                  : component(checker, span, a, i, i));
    return tensor_list(checker, span, n, rows);
}

static Expr *cross(Checker *checker, Span span, Expr *a, Expr *b) {
    const bool plane = shape_equal(a->shape, shape_vector(2));
    if (!shape_equal(a->shape, b->shape) || !(plane || shape_equal(a->shape, shape_vector(3))))
        FAIL(checker, span, "cross takes two vectors of 3, or two of 2",
             "cross is not defined for these shapes: %s and %s",
             shape_description(checker, a->shape), shape_description(checker, b->shape));
    return expr_operation(checker, span, EXPR_CROSS, plane ? (Shape){0} : a->shape, a, b);
}

static Value product(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0), *b = argument(checker, call, 1);
    switch (call->builtin->code) {
    case EXPR_DOT:
        return tensor_value(tensor_dot(checker, call->span, a, b));
    case EXPR_INNER:
        return tensor_value(tensor_inner(checker, call->span, a, b));
    case EXPR_OUTER:
        return tensor_value(tensor_outer(checker, call->span, a, b));
    default:
        return tensor_value(cross(checker, call->span, a, b));
    }
}

static Value by_component(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0), *b = argument(checker, call, 1);
    if (!shape_equal(a->shape, b->shape))
        shapes_differ(checker, call->span, call->builtin->name, a->shape, b->shape,
                      "both operands must have the same shape");
    if (call->builtin->code == OP_POW)
        return tensor_value(tensor_math(checker, call->span, OP_POW, a, b));
    if (call->builtin->code == OP_MUL)
        return tensor_value(expr_operation(checker, call->span, EXPR_ELEM_MULT, a->shape, a, b));
    if (a->shape.rank == 0)
        return tensor_value(tensor_divide(checker, call->span, a, b));
    Expr **rows = ARENA_NEW(checker->arena, Expr *, a->shape.extent[0]);
    for (int i = 0; i < a->shape.extent[0]; i++) {
        const Value pair[] = {tensor_value(tensor_index(checker, call->span, a, i)),
                              tensor_value(tensor_index(checker, call->span, b, i))};
        rows[i] = by_component(checker, &(Call){call->builtin, call->span, 2, pair}).expr;
    }
    return tensor_value(tensor_list(checker, call->span, a->shape.extent[0], rows));
}

static Value transpose(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0);
    if (a->shape.rank == 0)
        return tensor_value(a);
    if (a->shape.rank != 2)
        wrong_value(checker, call->arguments[0], "a matrix",
                    "only a matrix has a transpose; for vectors use dot and outer");
    const Shape shape = {2, {a->shape.extent[1], a->shape.extent[0]}};
    return tensor_value(expr_operation(checker, call->span, EXPR_TRANSPOSE, shape, a, NULL));
}

static Value trace(Checker *checker, const Call *call) {
    Expr *a = square_matrix(checker, call);
    return tensor_value(expr_operation(checker, call->span, EXPR_TRACE, (Shape){0}, a, NULL));
}

/* (A + code A^T) / 2 */
static Value symmetrize(Checker *checker, const Call *call) {
    Expr *a = square_matrix(checker, call);
    Expr *other =
        tensor_scale(checker, call->span, call->builtin->code, transpose(checker, call).expr);
    return tensor_value(
        tensor_scale(checker, call->span, 0.5, tensor_add(checker, call->span, a, other)));
}

/* A - tr(A) I / n */
static Value deviator(Checker *checker, const Call *call) {
    Expr *a = square_matrix(checker, call);
    const int n = a->shape.extent[0];
    Expr *mean = tensor_scale(checker, call->span, -1.0 / n, trace(checker, call).expr);
    Expr *identity = diagonal_matrix(checker, call->span, n, NULL);
    return tensor_value(
        tensor_add(checker, call->span, a, tensor_outer(checker, call->span, mean, identity)));
}

/* det, cofac and inv */
static Value by_minors(Checker *checker, const Call *call) {
    const ExprKind kind = (ExprKind)call->builtin->code;
    Expr *a = argument(checker, call, 0);
    if (a->shape.rank == 0 && kind == EXPR_DETERMINANT)
        return tensor_value(a);
    if (a->shape.rank == 0 && kind == EXPR_INVERSE)
        return tensor_value(
            tensor_divide(checker, call->span, expr_number(checker, call->span, 1), a));
    if (square_matrix(checker, call)->shape.extent[0] > 3)
        wrong_value(checker, call->arguments[0], "a matrix of at most 3 rows",
                    "work with its blocks");
    const Shape shape = kind == EXPR_DETERMINANT ? (Shape){0} : a->shape;
    return tensor_value(expr_operation(checker, call->span, kind, shape, a, NULL));
}

static Value diagonal(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0);
    if (a->shape.rank != 1)
        square_matrix(checker, call);
    return tensor_value(diagonal_matrix(checker, call->span, a->shape.extent[0], a));
}

static Value diagonal_vector(Checker *checker, const Call *call) {
    Expr *a = square_matrix(checker, call);
    Expr **items = ARENA_NEW(checker->arena, Expr *, a->shape.extent[0]);
    for (int i = 0; i < a->shape.extent[0]; i++)
        items[i] = component(checker, call->span, a, i, i);
    return tensor_value(tensor_list(checker, call->span, a->shape.extent[0], items));
}

static Value perpendicular(Checker *checker, const Call *call) {
    Expr *a = argument(checker, call, 0);
    if (!shape_equal(a->shape, shape_vector(2)))
        wrong_value(checker, call->arguments[0], "a vector of 2",
                    "conditional(dim == 2, a, b) can choose another expression for 3D");
    Expr *items[2];
    items[0] = tensor_negate(checker, call->span, tensor_index(checker, call->span, a, 1));
    items[1] = tensor_index(checker, call->span, a, 0);
    return tensor_value(tensor_list(checker, call->span, 2, items));
}

static Value identity(Checker *checker, const Call *call) {
    const int n = call->arguments[0].kind == VALUE_NONE
                      ? checker->program->dim
                      : as_integer(checker, call->arguments[0], "the size", 1, MAX_TENSOR_SIZE);
    return tensor_value(diagonal_matrix(checker, call->span, n, NULL));
}

static Value unit_vector(Checker *checker, const Call *call) {
    const int n = as_integer(checker, call->arguments[1], "the length", 1, MAX_TENSOR_SIZE);
    const int i = as_integer(checker, call->arguments[0], "the axis", 0, n - 1);
    return tensor_value(along_axis(checker, call->span, n, i, expr_number(checker, call->span, 1)));
}

static Value zero(Checker *checker, const Call *call) {
    Value lengths =
        call->count == 1 ? call->arguments[0] : list_value(call->count, call->arguments);
    lengths.span = call->span;
    return tensor_value(expr_zero(checker, call->span, as_shape(checker, lengths)));
}

const Builtin tensor_builtins[] = {{"dot", "a, b", product, EXPR_DOT, INDICES_KEPT},
                                   {"inner", "a, b", product, EXPR_INNER, INDICES_KEPT},
                                   {"outer", "a, b", product, EXPR_OUTER, INDICES_KEPT},
                                   {"cross", "a, b", product, EXPR_CROSS, INDICES_KEPT},
                                   {"elem_mult", "a, b", by_component, OP_MUL, INDICES_KEPT},
                                   {"elem_div", "a, b", by_component, OP_DIV, INDICES_KEPT},
                                   {"elem_pow", "a, b", by_component, OP_POW, INDICES_KEPT},
                                   {"transpose", "A", transpose, 0, INDICES_KEPT},
                                   {"tr", "A", trace, 0, INDICES_KEPT},
                                   {"sym", "A", symmetrize, 1, INDICES_KEPT},
                                   {"skew", "A", symmetrize, -1, INDICES_KEPT},
                                   {"dev", "A", deviator, 0, INDICES_KEPT},
                                   {"det", "A", by_minors, EXPR_DETERMINANT, INDICES_KEPT},
                                   {"cofac", "A", by_minors, EXPR_COFACTOR, INDICES_KEPT},
                                   {"inv", "A", by_minors, EXPR_INVERSE, INDICES_KEPT},
                                   {"diag", "A", diagonal, 0, INDICES_KEPT},
                                   {"diag_vector", "A", diagonal_vector, 0, INDICES_KEPT},
                                   {"perp", "v", perpendicular, 0, INDICES_KEPT},
                                   {"Identity", "dim?", identity, 0, INDICES_OWN},
                                   {"unit_vector", "i, dim", unit_vector, 0, INDICES_OWN},
                                   {"zero", "...", zero, 0, INDICES_OWN},
                                   {0}};
