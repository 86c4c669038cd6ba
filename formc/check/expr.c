/* Making expressions, and following the test and trial function through them. */
#include <math.h>
#include <string.h>

#include "checker.h"

static bool is_product(const Expr *e) {
    return e->kind >= EXPR_OUTER && e->kind <= EXPR_ELEM_MULT;
}

static bool is_linear_in(const Expr *e, int operand) {
    if (e->kind == EXPR_DIVIDE)
        return operand == 0;
    return e->kind == EXPR_CONDITIONAL ? operand > 0 : e->kind < EXPR_DETERMINANT;
}

/* The union of the sets of arguments of the products. */
static unsigned arguments_in(const Expr *e) {
    unsigned all = 0;
    for (unsigned set = 0; set < ARGUMENT_SETS; set++)
        if (e->products >> set & 1)
            all |= set;
    return all;
}

const char *argument_name(Checker *checker, const Symbol *argument) {
    const char *role = argument->index == FIELD_TEST ? "test" : "trial";
    return argument->name ? FORMAT(checker, "the %s function '%s'", role, argument->name)
                          : FORMAT(checker, "the %s function", role);
}

static _Noreturn void not_linear(Checker *checker, const Expr *e, unsigned set, const char *why) {
    const int which = set & WITH_TRIAL ? TRIAL : TEST;
    FAIL(checker, e->span,
         which == TRIAL ? "use a Coefficient, such as the last step's value, in the nonlinear part"
                        : "each term must have the test function as a factor, once",
         "this is not linear in %s: %s", argument_name(checker, e->arguments[which]), why);
}

static unsigned products_of_product(Checker *checker, const Expr *e) {
    const Expr *a = e->operands[0], *b = e->operands[1];
    const unsigned shared = arguments_in(a) & arguments_in(b);
    if (shared)
        not_linear(checker, e, shared, "both factors hold it");
    unsigned products = 0;
    for (unsigned s = 0; s < ARGUMENT_SETS; s++)
        for (unsigned t = 0; t < ARGUMENT_SETS; t++)
            products |= (a->products >> s & b->products >> t & 1) << (s | t);
    return products;
}

static unsigned products_of(Checker *checker, const Expr *e) {
    if (e->kind == EXPR_NUMBER)
        return e->number != 0;
    if (e->count == 0)
        return 1U << (e->arguments[TEST] ? WITH_TEST : e->arguments[TRIAL] ? WITH_TRIAL : 0);
    if (is_product(e))
        return products_of_product(checker, e);
    unsigned products = e->kind >= EXPR_DETERMINANT;
    for (int i = 0; i < e->count; i++)
        if (is_linear_in(e, i))
            products |= e->operands[i]->products;
        else if (arguments_in(e->operands[i]))
            not_linear(checker, e, arguments_in(e->operands[i]),
                       e->kind == EXPR_DIVIDE ? "the divisor holds it"
                       : e->truth             ? "a condition depends on it"
                                              : "it is inside a nonlinear function");
    return products;
}

static Variation variation_of(const Expr *e) {
    if (e->symbol)
        return e->symbol->space.degree ? VARIES_AS_VALUES : VARIES_NOT;
    if (e->kind == EXPR_GEOMETRY && e->code == GEOMETRY_COORDINATE)
        return VARIES_AS_VALUES;
    const bool derivative = e->kind >= EXPR_GRAD && e->kind <= EXPR_CURL;
    Variation variation = VARIES_NOT;
    for (int i = 0; i < e->count && e->kind != EXPR_FACET_MEAN; i++) {
        const Variation operand = e->operands[i]->variation;
        if (operand == VARIES_NOT)
            continue;
        if (operand == VARIES_OTHERWISE || derivative || !is_linear_in(e, i) ||
            (is_product(e) && variation != VARIES_NOT))
            return VARIES_OTHERWISE;
        variation = VARIES_AS_VALUES;
    }
    return variation;
}

void merge_arguments(Checker *checker, Span span, const Symbol *into[2],
                     const Symbol *const from[2]) {
    for (int i = 0; i < 2; i++) {
        if (into[i] && from[i] &&
            (memcmp(&into[i]->space, &from[i]->space, sizeof(TfSpace)) != 0 ||
             !shape_equal(into[i]->shape, from[i]->shape)))
            FAIL(checker, span, "a form has one test and one trial space: write two forms",
                 "%s and %s are in different spaces", argument_name(checker, into[i]),
                 argument_name(checker, from[i]));
        if (!into[i])
            into[i] = from[i];
    }
}

Expr *expr_create(Checker *checker, Expr model) {
    spend(checker, model.span, 1 + model.count / 4);
    Expr *e = ARENA_NEW(checker->arena, Expr, 1);
    *e = model;
    e->id = checker->program->expr_count++;
    e->operands = ARENA_NEW(checker->arena, Expr *, e->count);
    for (int i = 0; i < e->count; i++) {
        const Expr *operand = e->operands[i] = model.operands[i];
        merge_arguments(checker, e->span, e->arguments, operand->arguments);
        e->traits |= operand->traits;
        if (operand->depth >= e->depth)
            e->depth = operand->depth + 1;
    }
    if (e->depth > MAX_DEPTH)
        FAIL(checker, e->span, "split the expression into several integrals",
             "operations are nested more than %d deep", MAX_DEPTH);
    if (e->kind == EXPR_RESTRICT && e->traits & NEEDS_SIDE)
        e->traits ^= NEEDS_SIDE | HAS_SIDE;
    if (e->kind == EXPR_FACET_MEAN)
        e->traits |= NEEDS_FACET | HAS_FACET_FUNCTION;
    e->variation = variation_of(e);
    e->products = products_of(checker, e);
    if (!e->products)
        e->traits = 0;
    return e;
}

Expr *expr_operation(Checker *checker, Span span, ExprKind kind, Shape shape, Expr *a, Expr *b) {
    return expr_create(checker, (Expr){kind, span, shape, b ? 2 : 1, .operands = (Expr *[]){a, b}});
}

Expr *expr_number(Checker *checker, Span span, double number) {
    if (!isfinite(number))
        FAIL(checker, span, "look for an overflow, or an argument outside a function's domain",
             "this is not a finite number");
    return expr_create(checker, (Expr){EXPR_NUMBER, span, .number = number});
}

Expr *expr_zero(Checker *checker, Span span, Shape shape) {
    return expr_create(checker, (Expr){EXPR_NUMBER, span, .shape = shape});
}

static Expr *part_of_product(Checker *checker, Expr *e, unsigned set) {
    Expr *sum = NULL, *a = e->operands[0], *b = e->operands[1];
    for (unsigned left = 0; left < ARGUMENT_SETS; left++) {
        const unsigned right = set ^ left;
        if (left & ~set || !(a->products >> left & b->products >> right & 1))
            continue;
        Expr *first = expr_part(checker, a, left), *second = expr_part(checker, b, right);
        Expr *term = expr_operation(checker, e->span, e->kind, e->shape, first, second);
        sum = sum ? expr_operation(checker, e->span, EXPR_SUM, e->shape, sum, term) : term;
    }
    return sum;
}

static Expr *part_of_linear(Checker *checker, Expr *e, unsigned set) {
    Expr **operands = ARENA_NEW(checker->arena, Expr *, e->count);
    for (int i = 0; i < e->count; i++)
        operands[i] = is_linear_in(e, i) ? expr_part(checker, e->operands[i], set) : e->operands[i];
    return expr_create(checker,
                       (Expr){e->kind, e->span, e->shape, e->count, operands, .code = e->code});
}

Expr *expr_part(Checker *checker, Expr *expr, unsigned set) {
    if (expr->products == 1U << set)
        return expr;
    if (!(expr->products >> set & 1))
        return expr_zero(checker, expr->span, expr->shape);
    if (!expr->parts[set])
        expr->parts[set] = is_product(expr) ? part_of_product(checker, expr, set)
                                            : part_of_linear(checker, expr, set);
    return expr->parts[set];
}

static const Expr *operand_with(const Expr *e, unsigned trait) {
    for (int i = 0; i < e->count; i++)
        if (e->operands[i]->traits & trait)
            return e->operands[i];
    return NULL;
}

/* The outermost name is blamed, unless it is restricted in part: then the fault is inside it. */
const Expr *expr_blame(Checker *checker, const Expr *expr, unsigned trait, const char **what) {
    const Expr *place = NULL, *origin = expr;
    const Expr *e = expr;
    do {
        if (!place && e->kind == EXPR_NAMED && !(e->traits & HAS_SIDE))
            place = e;
        if (origin->kind != EXPR_NAMED || e->count)
            origin = e;
        e = operand_with(e, trait);
    } while (e);
    const char *name = span_text(checker->context, origin->span);
    *what = !place || place == origin ? FORMAT(checker, "'%s'", name)
                                      : FORMAT(checker, "'%s', which depends on '%s',",
                                               span_text(checker->context, place->span), name);
    return place ? place : origin;
}
