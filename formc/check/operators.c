/* Operators, and the functions of scalars. */
#include <math.h>
#include <string.h>

#include "checker.h"

static bool has_measure(Value value) {
    return value.kind == VALUE_MEASURE || value.kind == VALUE_FORM;
}

static Value negated(Checker *checker, Span span, Value a) {
    if (a.kind != VALUE_FORM)
        return tensor_value(tensor_negate(checker, span, as_tensor(checker, a)));
    Value form =
        integrals_scale(checker, span, a, tensor_value(expr_number(checker, span, -1)), false);
    form.span = a.span;
    return form;
}

static Value added(Checker *checker, Span span, Value a, Value b) {
    if (has_measure(a) || has_measure(b))
        return integrals_add(checker, span, a, b);
    Expr *first = as_tensor(checker, a);
    return tensor_value(tensor_add(checker, span, first, as_tensor(checker, b)));
}

static Value plus(Checker *checker, const Call *call) {
    return added(checker, call->span, call->arguments[0], call->arguments[1]);
}

static Value minus(Checker *checker, const Call *call) {
    if (call->count == 1)
        return negated(checker, call->span, call->arguments[0]);
    const Value b = call->arguments[1];
    return added(checker, call->span, call->arguments[0], negated(checker, b.span, b));
}

static Value times(Checker *checker, const Call *call) {
    const Value *operands = call->arguments;
    for (int i = 1; i >= 0; i--)
        if (has_measure(operands[i]))
            return integrals_scale(checker, call->span, operands[i], operands[1 - i], false);
    Expr *a = as_tensor(checker, operands[0]), *b = as_tensor(checker, operands[1]);
    if (a->shape.rank == 0 || b->shape.rank == 0)
        return tensor_value(tensor_outer(checker, call->span, a, b));
    if (a->shape.rank != 2 || b->shape.rank > 2)
        FAIL(checker, call->span, "say which product: dot, inner, outer, cross or elem_mult",
             "* is not defined for these shapes: %s and %s", shape_description(checker, a->shape),
             shape_description(checker, b->shape));
    return tensor_value(tensor_dot(checker, call->span, a, b));
}

static Value divide(Checker *checker, const Call *call) {
    if (has_measure(call->arguments[0]))
        return integrals_scale(checker, call->span, call->arguments[0], call->arguments[1], true);
    Expr *a = as_tensor(checker, call->arguments[0]), *b = as_tensor(checker, call->arguments[1]);
    return tensor_value(tensor_divide(checker, call->span, a, b));
}

/* a // b, and a % b if the code is 1 */
static Value divide_whole(Checker *checker, const Call *call) {
    enum { LARGEST = 1000000000 };
    const double a = as_integer(checker, call->arguments[0], "the dividend", -LARGEST, LARGEST);
    const double b = as_integer(checker, call->arguments[1], "the divisor", 1, LARGEST);
    const double quotient = floor(a / b);
    return tensor_value(
        expr_number(checker, call->span, call->builtin->code ? a - quotient * b : quotient));
}

static Value power(Checker *checker, const Call *call) {
    Expr *a = as_tensor(checker, call->arguments[0]), *b = as_scalar(checker, call->arguments[1]);
    if (b->kind == EXPR_NUMBER && b->number == 1)
        return tensor_value(a);
    if (a->shape.rank && b->kind == EXPR_NUMBER && b->number == 2)
        return tensor_value(tensor_inner(checker, call->span, a, a));
    if (a->shape.rank)
        wrong_value(checker, call->arguments[0], "a scalar",
                    "the only power of a tensor is a**2, which is inner(a, a)");
    return tensor_value(tensor_math(checker, call->span, OP_POW, a, b));
}

static Value math(Checker *checker, const Call *call) {
    const Op op = (Op)call->builtin->code;
    Expr *(*take)(Checker *, Value) = op == OP_ABS                                  ? as_tensor
                                      : op == OP_NOT || op == OP_AND || op == OP_OR ? as_condition
                                                                                    : as_scalar;
    Expr *a = take(checker, call->arguments[0]);
    Expr *b = call->count > 1 ? take(checker, call->arguments[1]) : NULL;
    return tensor_value(tensor_math(checker, call->span, op, a, b));
}

/* a > b is b < a. */
static Value swapped(Checker *checker, const Call *call) {
    const Value arguments[] = {call->arguments[1], call->arguments[0]};
    return math(checker, &(Call){call->builtin, call->span, 2, arguments});
}

static Value conditional(Checker *checker, const Call *call) {
    Expr *operands[3] = {as_condition(checker, call->arguments[0])};
    for (int i = 1; i < 3; i++)
        operands[i] = as_tensor(checker, call->arguments[i]);
    for (int i = 1; i < 3; i++)
        if (is_zero(call->arguments[i]))
            operands[i] = expr_zero(checker, operands[i]->span, operands[3 - i]->shape);
    if (!shape_equal(operands[1]->shape, operands[2]->shape))
        shapes_differ(checker, call->span, "the branches of a conditional", operands[1]->shape,
                      operands[2]->shape, "both must have the same shape, unless one is 0");
    return tensor_value(expr_create(checker, (Expr){EXPR_CONDITIONAL, call->span,
                                                    operands[1]->shape, 3, .operands = operands}));
}

static Value restriction(Checker *checker, const Call *call) {
    const Value *side = &call->arguments[call->count - 1];
    if (call->count != 2 || side->kind != VALUE_STRING ||
        (strcmp(side->string, "+") != 0 && strcmp(side->string, "-") != 0))
        FAIL(checker, call->span, "a restriction is f('+') or f('-'), and a product needs its *",
             "this is %s, which cannot be called", value_description(checker, call->arguments[0]));
    return tensor_value(
        tensor_restrict(checker, call->span, call->arguments[0].expr, side->string[0] == '-'));
}

static Value sum(Checker *checker, const Call *call) {
    const Value list = as_list(checker, call->arguments[0]);
    Value total = list.count ? list.items[0] : tensor_value(expr_number(checker, call->span, 0));
    for (int i = 1; i < list.count; i++) {
        total.span = call->span;
        total = apply_operator(checker, call->span, "+", 2, (Value[]){total, list.items[i]});
    }
    return total;
}

static const Builtin operators[] = {{"+", "", plus, 0, INDICES_MATCHED},
                                    {"-", "", minus, 0, INDICES_MATCHED},
                                    {"*", "", times, 0, INDICES_SUMMED},
                                    {"/", "", divide, 0, INDICES_KEPT},
                                    {"//", "", divide_whole, 0, INDICES_KEPT},
                                    {"%", "", divide_whole, 1, INDICES_KEPT},
                                    {"**", "", power, 0, INDICES_KEPT},
                                    {"<", "", math, OP_LT, INDICES_KEPT},
                                    {"<=", "", math, OP_LE, INDICES_KEPT},
                                    {">", "", swapped, OP_LT, INDICES_KEPT},
                                    {">=", "", swapped, OP_LE, INDICES_KEPT},
                                    {"==", "", math, OP_EQ, INDICES_KEPT},
                                    {"!=", "", math, OP_NE, INDICES_KEPT},
                                    {"and", "", math, OP_AND, INDICES_KEPT},
                                    {"or", "", math, OP_OR, INDICES_KEPT},
                                    {"not", "", math, OP_NOT, INDICES_KEPT},
                                    {"if", "", conditional, 0, INDICES_KEPT},
                                    {"()", "", restriction, 0, INDICES_KEPT},
                                    {0}};

Value apply_operator(Checker *checker, Span span, const char *spelling, int count,
                     const Value *operands) {
    const Builtin *const tables[] = {operators, index_builtins, tensor_builtins};
    for (size_t i = 0; i < sizeof tables / sizeof(Builtin *); i++)
        for (const Builtin *builtin = tables[i]; builtin->name; builtin++)
            if (strcmp(builtin->name, spelling) == 0)
                return apply(checker, &(Call){builtin, span, count, operands});
    FAIL(checker, span, NULL, "unknown operator '%s'", spelling);
}

#define UNARY(name, op)                                                                            \
    { name, "f", math, op, INDICES_KEPT }
#define BINARY(name, function, op)                                                                 \
    { name, "a, b", function, op, INDICES_KEPT }

const Builtin scalar_builtins[] = {
    UNARY("abs", OP_ABS),
    UNARY("sign", OP_SIGN),
    UNARY("sqrt", OP_SQRT),
    UNARY("exp", OP_EXP),
    UNARY("ln", OP_LN),
    UNARY("sin", OP_SIN),
    UNARY("cos", OP_COS),
    UNARY("tan", OP_TAN),
    UNARY("asin", OP_ASIN),
    UNARY("acos", OP_ACOS),
    UNARY("atan", OP_ATAN),
    UNARY("sinh", OP_SINH),
    UNARY("cosh", OP_COSH),
    UNARY("tanh", OP_TANH),
    UNARY("erf", OP_ERF),
    UNARY("Not", OP_NOT),
    BINARY("atan2", math, OP_ATAN2),
    BINARY("atan_2", math, OP_ATAN2),
    BINARY("pow", power, 0),
    BINARY("min_value", math, OP_MIN),
    BINARY("max_value", math, OP_MAX),
    BINARY("Min", math, OP_MIN),
    BINARY("Max", math, OP_MAX),
    BINARY("min", math, OP_MIN),
    BINARY("max", math, OP_MAX),
    BINARY("lt", math, OP_LT),
    BINARY("le", math, OP_LE),
    BINARY("gt", swapped, OP_LT),
    BINARY("ge", swapped, OP_LE),
    BINARY("eq", math, OP_EQ),
    BINARY("ne", math, OP_NE),
    BINARY("And", math, OP_AND),
    BINARY("Or", math, OP_OR),
    {"sum", "list", sum, 0, INDICES_OWN},
    /* It has no function, for evaluate.c must see the condition before the branches. */
    {"conditional", "condition, true_value, false_value", NULL, 0, INDICES_OWN},
    {0}};
