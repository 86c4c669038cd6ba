/* The builtins that differentiate, and those that take a side of a facet. */
#include "checker.h"

static Shape curl_shape(Checker *checker, const Call *call, Shape shape) {
    const int dim = checker->program->dim;
    if (dim == 2 && shape.rank == 0)
        return shape_vector(2);
    if (!shape_equal(shape, shape_vector(dim)))
        wrong_value(checker, call->arguments[0], FORMAT(checker, "a vector of %d", dim),
                    "curl takes a vector, or in 2D a scalar");
    return dim == 2 ? (Shape){0} : shape;
}

static Shape divergence_shape(Checker *checker, const Call *call, Shape shape) {
    const bool last = call->builtin->code == EXPR_DIV;
    const int dim = checker->program->dim;
    if (shape.rank == 0 || shape.extent[last ? shape.rank - 1 : 0] != dim)
        wrong_value(checker, call->arguments[0],
                    FORMAT(checker, "a vector of %d, or a tensor whose %s axis is that long", dim,
                           last ? "last" : "first"),
                    "the derivative of a scalar is grad(f) or f.dx(i)");
    return shape_axes(shape, last ? 0 : 1, last ? shape.rank - 1 : shape.rank);
}

static Shape derivative_shape(Checker *checker, const Call *call, Shape shape) {
    const Shape space = shape_vector(checker->program->dim);
    switch (call->builtin->code) {
    case EXPR_GRAD:
        return shape_join(checker, call->span, shape, space);
    case EXPR_NABLA_GRAD:
        return shape_join(checker, call->span, space, shape);
    case EXPR_CURL:
        return curl_shape(checker, call, shape);
    default:
        return divergence_shape(checker, call, shape);
    }
}

static Expr *differentiable(Checker *checker, Value value) {
    Expr *a = as_tensor(checker, value);
    if (a->traits & HAS_FACET_FUNCTION) {
        const char *what;
        const Span span = expr_blame(checker, a, HAS_FACET_FUNCTION, &what)->span;
        FAIL(checker, span, "move it out of the derivative",
             "%s lives on facets, and cannot be differentiated", what);
    }
    return a;
}

static Value derivative(Checker *checker, const Call *call) {
    Expr *a = differentiable(checker, call->arguments[0]);
    const Shape shape = derivative_shape(checker, call, a->shape);
    return tensor_value(
        expr_operation(checker, call->span, (ExprKind)call->builtin->code, shape, a, NULL));
}

Expr *tensor_partial(Checker *checker, Span span, Value f, int axis) {
    Expr *a = differentiable(checker, f);
    const Shape shape = shape_join(checker, span, shape_vector(checker->program->dim), a->shape);
    return tensor_index(checker, span,
                        expr_operation(checker, span, EXPR_NABLA_GRAD, shape, a, NULL), axis);
}

static Value normal_derivative(Checker *checker, const Call *call) {
    Expr *gradient = derivative(checker, call).expr;
    Expr *n = geometry_create(checker, call->span, GEOMETRY_NORMAL);
    return tensor_value(tensor_dot(checker, call->span, gradient, n));
}

Expr *tensor_restrict(Checker *checker, Span span, Expr *a, int side) {
    if (a->kind == EXPR_NUMBER)
        return a;
    if (a->traits & HAS_SIDE)
        FAIL(checker, span, "restrict either the whole or its parts; avg and jump restrict too",
             "this is restricted twice");
    return expr_create(
        checker, (Expr){EXPR_RESTRICT, span, a->shape, 1, &a, .code = side, .truth = a->truth});
}

/* a('+') + sign a('-') */
static Expr *both_sides(Checker *checker, Span span, Expr *a, int sign) {
    Expr *plus = tensor_restrict(checker, span, a, 0),
         *minus = tensor_restrict(checker, span, a, 1);
    return tensor_add(checker, span, plus, tensor_scale(checker, span, sign, minus));
}

static Value average(Checker *checker, const Call *call) {
    Expr *sum = both_sides(checker, call->span, as_tensor(checker, call->arguments[0]), 1);
    return tensor_value(tensor_scale(checker, call->span, 0.5, sum));
}

static bool is_normal(const Expr *e) {
    while (e->kind == EXPR_NAMED)
        e = e->operands[0];
    return e->kind == EXPR_GEOMETRY && e->code == GEOMETRY_NORMAL;
}

static Value jump(Checker *checker, const Call *call) {
    const Span span = call->span;
    Expr *v = as_tensor(checker, call->arguments[0]);
    if (call->arguments[1].kind == VALUE_NONE)
        return tensor_value(both_sides(checker, span, v, -1));
    Expr *n = as_tensor(checker, call->arguments[1]);
    Expr *(*product)(Checker *, Span, Expr *, Expr *) = v->shape.rank ? tensor_dot : tensor_outer;
    if (!is_normal(n))
        return tensor_value(both_sides(checker, span, product(checker, span, v, n), 1));
    /* n('-') = -n('+'), which saves half of the products. */
    Expr *difference = both_sides(checker, span, v, -1);
    return tensor_value(product(checker, span, difference, tensor_restrict(checker, span, n, 0)));
}

static Value facet_mean(Checker *checker, const Call *call) {
    Expr *a = as_tensor(checker, call->arguments[0]);
    if (a->variation == VARIES_OTHERWISE)
        FAIL(checker, call->arguments[0].span,
             "it takes sums of functions, with factors that are constant on the facet",
             "facet_avg cannot average a derivative, or a product or a function of what varies");
    return tensor_value(expr_operation(checker, call->span, EXPR_FACET_MEAN, a->shape, a, NULL));
}

const Builtin calculus_builtins[] = {{"grad", "f", derivative, EXPR_GRAD, INDICES_KEPT},
                                     {"div", "f", derivative, EXPR_DIV, INDICES_KEPT},
                                     {"nabla_grad", "f", derivative, EXPR_NABLA_GRAD, INDICES_KEPT},
                                     {"nabla_div", "f", derivative, EXPR_NABLA_DIV, INDICES_KEPT},
                                     {"curl", "f", derivative, EXPR_CURL, INDICES_KEPT},
                                     {"rot", "f", derivative, EXPR_CURL, INDICES_KEPT},
                                     {"Dn", "f", normal_derivative, EXPR_GRAD, INDICES_KEPT},
                                     {"avg", "v", average, 0, INDICES_KEPT},
                                     {"facet_avg", "f", facet_mean, 0, INDICES_KEPT},
                                     {"jump", "v, n?", jump, 0, INDICES_KEPT},
                                     {0}};
