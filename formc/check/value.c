/* Taking a value as one of a certain kind. */
#include <math.h>

#include "checker.h"

Value tensor_value(Expr *expr) {
    return (Value){.kind = VALUE_TENSOR, .span = expr->span, .expr = expr};
}

Value list_value(int count, const Value *items) {
    return (Value){.kind = VALUE_LIST, .count = count, .items = items};
}

const char *value_description(Checker *checker, Value value) {
    static const char *const kinds[] = {[VALUE_NONE] = "nothing",
                                        [VALUE_INDEXED] = "an expression with free indices",
                                        [VALUE_INDEX] = "a free index",
                                        [VALUE_SLICE] = "a slice",
                                        [VALUE_MEASURE] = "a measure",
                                        [VALUE_FORM] = "a form",
                                        [VALUE_LIST] = "a list",
                                        [VALUE_STRING] = "a string",
                                        [VALUE_SPACE] = "a function space",
                                        [VALUE_MESH] = "the mesh",
                                        [VALUE_FUNCTION] = "a function",
                                        [VALUE_BUILTIN] = "a function"};
    if (value.kind != VALUE_TENSOR)
        return kinds[value.kind];
    return value.expr->truth ? "a condition" : shape_description(checker, value.expr->shape);
}

void wrong_value(Checker *checker, Value value, const char *expected, const char *hint) {
    if (value.kind == VALUE_INDEX)
        hint = "i, j, k and l are free indices, until they are assigned something else";
    FAIL(checker, value.span, hint, "expected %s, but this is %s", expected,
         value_description(checker, value));
}

bool is_number(Value value) {
    return value.kind == VALUE_TENSOR && value.expr->kind == EXPR_NUMBER &&
           value.expr->shape.rank == 0;
}

bool is_zero(Value value) {
    return is_number(value) && !value.expr->truth && value.expr->number == 0;
}

static const char *tensor_hint(Value value) {
    switch (value.kind) {
    case VALUE_TENSOR:
        return "conditional(condition, 1, 0) makes a number of it";
    case VALUE_INDEXED:
        return "repeat each index in a product, or bind it with as_tensor";
    case VALUE_LIST:
        return "as_vector and as_matrix make a tensor of a list";
    case VALUE_FUNCTION:
    case VALUE_BUILTIN:
        return "call it, with its arguments in brackets";
    case VALUE_SPACE:
        return "Coefficient, TestFunction and TrialFunction give a function in a space";
    case VALUE_MEASURE:
    case VALUE_FORM:
        return "an integral is written integrand * dx; integrals can be added and scaled";
    default:
        return "a number, a function in a space, or an expression of them belongs here";
    }
}

Expr *as_tensor(Checker *checker, Value value) {
    if (value.kind != VALUE_TENSOR || value.expr->truth)
        wrong_value(checker, value, "a scalar or a tensor", tensor_hint(value));
    return value.expr;
}

Expr *as_scalar(Checker *checker, Value value) {
    Expr *expr = as_tensor(checker, value);
    if (expr->shape.rank)
        wrong_value(checker, value, "a scalar", "take a component, or contract with dot or inner");
    return expr;
}

Expr *as_condition(Checker *checker, Value value) {
    if (value.kind != VALUE_TENSOR || !value.expr->truth)
        wrong_value(checker, value, "a condition", "compare two scalars, as in a > 0 or gt(a, 0)");
    return value.expr;
}

int as_integer(Checker *checker, Value value, const char *what, int least, int greatest) {
    if (!is_number(value) || value.expr->truth)
        wrong_value(checker, value, FORMAT(checker, "a whole number for %s", what),
                    "it must be known when the form is compiled, like 2, dim or degree + 1");
    const double number = value.expr->number;
    if (number != floor(number) || number < least || number > greatest)
        FAIL(checker, value.span,
             FORMAT(checker, "it must be a whole number from %d to %d", least, greatest),
             "%s cannot be %g", what, number);
    return (int)number;
}

Shape as_shape(Checker *checker, Value value) {
    const Value list = value.kind == VALUE_LIST ? value : list_value(1, &value);
    Shape shape = {0};
    for (int i = 0; i < list.count; i++) {
        const int extent = as_integer(checker, list.items[i], "a length", 1, MAX_TENSOR_SIZE);
        shape = shape_join(checker, value.span, shape, shape_vector(extent));
    }
    return shape;
}

Value as_list(Checker *checker, Value value) {
    if (value.kind == VALUE_LIST)
        return value;
    if (value.kind != VALUE_TENSOR || value.expr->shape.rank == 0)
        wrong_value(checker, value, "a list or a vector", "a list is written [a, b] or range(dim)");
    const int count = value.expr->shape.extent[0];
    Value *rows = ARENA_NEW(checker->arena, Value, count);
    for (int i = 0; i < count; i++) {
        rows[i] = tensor_value(tensor_index(checker, value.span, value.expr, i));
        rows[i].span = value.span;
    }
    return list_value(count, rows);
}
