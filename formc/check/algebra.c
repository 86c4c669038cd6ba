/* The arithmetic of tensors: the rules for shapes, and the folding of numbers. */
#include "checker.h"

static bool is_literal(const Expr *e) {
    return e->kind == EXPR_NUMBER && e->shape.rank == 0;
}

Expr *tensor_add(Checker *checker, Span span, Expr *a, Expr *b) {
    if (is_literal(a) && is_literal(b))
        return expr_number(checker, span, a->number + b->number);
    if (is_literal(a) && a->number == 0)
        return b;
    if (is_literal(b) && b->number == 0)
        return a;
    if (!shape_equal(a->shape, b->shape))
        shapes_differ(checker, span, "a sum", a->shape, b->shape,
                      a->shape.rank + b->shape.rank == 2 && a->shape.rank != 1
                          ? "multiply the scalar by Identity(dim) to add it to the diagonal"
                          : "only terms of the same shape can be added");
    return expr_operation(checker, span, EXPR_SUM, a->shape, a, b);
}

Expr *tensor_negate(Checker *checker, Span span, Expr *a) {
    return is_literal(a) ? expr_number(checker, span, -a->number)
                         : expr_operation(checker, span, EXPR_NEGATE, a->shape, a, NULL);
}

Expr *tensor_outer(Checker *checker, Span span, Expr *a, Expr *b) {
    if (is_literal(a) && is_literal(b))
        return expr_number(checker, span, a->number * b->number);
    const Shape shape = shape_join(checker, span, a->shape, b->shape);
    return expr_operation(checker, span, EXPR_OUTER, shape, a, b);
}

Expr *tensor_scale(Checker *checker, Span span, double factor, Expr *a) {
    return tensor_outer(checker, span, expr_number(checker, span, factor), a);
}

Expr *tensor_dot(Checker *checker, Span span, Expr *a, Expr *b) {
    const Shape s = a->shape, t = b->shape;
    if (s.rank == 0 && t.rank == 0)
        return tensor_outer(checker, span, a, b);
    if (s.rank == 0 || t.rank == 0)
        shapes_differ(checker, span, "dot", s, t, "multiply by a scalar with *");
    if (s.extent[s.rank - 1] != t.extent[0])
        shapes_differ(checker, span, "a product", s, t,
                      "the last axis of the first must be as long as the first of the second");
    const Shape shape =
        shape_join(checker, span, shape_axes(s, 0, s.rank - 1), shape_axes(t, 1, t.rank));
    return expr_operation(checker, span, EXPR_DOT, shape, a, b);
}

Expr *tensor_inner(Checker *checker, Span span, Expr *a, Expr *b) {
    if (!shape_equal(a->shape, b->shape))
        shapes_differ(checker, span, "inner", a->shape, b->shape,
                      "inner contracts all axes of two equal shapes; dot contracts one");
    return a->shape.rank ? expr_operation(checker, span, EXPR_INNER, (Shape){0}, a, b)
                         : tensor_outer(checker, span, a, b);
}

Expr *tensor_divide(Checker *checker, Span span, Expr *a, Expr *b) {
    if (b->shape.rank)
        FAIL(checker, span, "elem_div divides component by component, and inv inverts a matrix",
             "cannot divide by %s", shape_description(checker, b->shape));
    if (!b->products)
        FAIL(checker, span, "the divisor may be zero only for this dim or degree",
             "division by zero");
    if (is_literal(a) && is_literal(b))
        return expr_number(checker, span, a->number / b->number);
    return expr_operation(checker, span, EXPR_DIVIDE, a->shape, a, b);
}

Expr *tensor_math(Checker *checker, Span span, Op op, Expr *a, Expr *b) {
    if (b && !shape_equal(a->shape, b->shape))
        shapes_differ(checker, span, "an operation on components", a->shape, b->shape,
                      "both operands must have the same shape");
    Expr *result;
    if (is_literal(a) && (!b || is_literal(b)))
        result = expr_number(checker, span, op_apply(op, a->number, b ? b->number : 0, 0));
    else
        result = expr_create(checker, (Expr){EXPR_MATH, span, a->shape, b ? 2 : 1, (Expr *[]){a, b},
                                             .code = (int)op, .truth = op >= OP_LT});
    result->truth = op == OP_NOT || op >= OP_LT;
    return result;
}

Expr *tensor_index(Checker *checker, Span span, Expr *a, int index) {
    const Expr *bare = a;
    while (bare->kind == EXPR_NAMED)
        bare = bare->operands[0];
    if (bare->kind == EXPR_LIST)
        return bare->operands[index];
    const Shape shape = shape_axes(a->shape, 1, a->shape.rank);
    return expr_create(checker, (Expr){EXPR_INDEX, span, shape, 1, &a, .code = index});
}

Expr *tensor_list(Checker *checker, Span span, int count, Expr **items) {
    if (count == 0)
        FAIL(checker, span, "list its components", "a tensor cannot be empty");
    for (int i = 1; i < count; i++)
        if (!shape_equal(items[0]->shape, items[i]->shape))
            shapes_differ(checker, span, "the rows of a tensor", items[0]->shape, items[i]->shape,
                          "all items of the list must have the same shape");
    const Shape shape = shape_join(checker, span, shape_vector(count), items[0]->shape);
    return expr_create(checker, (Expr){EXPR_LIST, span, shape, count, .operands = items});
}
