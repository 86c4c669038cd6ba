/* Measures and forms: what may be integrated where, and whether a form is linear. */
#include <limits.h>

#include "checker.h"

static const char MEASURE_HINT[] =
    "multiply it by dx (cells), dS (interior facets) or ds (boundary); a sum needs brackets";

static Integrals *integrals_create(Checker *checker, Span span, int capacity) {
    spend(checker, span, 1 + capacity / 8);
    Integrals *integrals = ARENA_NEW(checker->arena, Integrals, 1);
    integrals->items = ARENA_NEW(checker->arena, Integral, capacity);
    return integrals;
}

/* Zero is left out, but the form keeps its arguments, so an empty form has a rank. */
static void append(Checker *checker, Integrals *form, Integral integral) {
    if (integral.integrand)
        merge_arguments(checker, integral.span, form->arguments, integral.integrand->arguments);
    if (!integral.integrand || integral.integrand->products)
        form->items[form->count++] = integral;
}

Value measure_create(Checker *checker, TfMeasure measure, bool on_surface) {
    Integrals *sum = integrals_create(checker, (Span){0}, 1);
    append(checker, sum, (Integral){measure, "", .degree = DEGREE_UNSET, .on_surface = on_surface});
    return (Value){.kind = VALUE_MEASURE, .integrals = sum};
}

static const char *as_label(Checker *checker, Value label) {
    if (label.kind == VALUE_STRING)
        return label.string;
    if (!is_number(label))
        wrong_value(checker, label, "a label", "write ds(wall), ds(\"left wall\") or ds(degree=2)");
    return FORMAT(checker, "%d", as_integer(checker, label, "a label", 0, INT_MAX));
}

Value measure_refine(Checker *checker, Value measure, Value label, Value degree) {
    Integrals *sum = integrals_create(checker, measure.span, measure.integrals->count);
    for (int i = 0; i < measure.integrals->count; i++) {
        Integral item = measure.integrals->items[i];
        if (label.kind != VALUE_NONE)
            item.label = as_label(checker, label);
        if (degree.kind != VALUE_NONE)
            item.degree =
                as_integer(checker, degree, "the quadrature degree", 0, MAX_QUADRATURE_DEGREE);
        append(checker, sum, item);
    }
    return (Value){.kind = VALUE_MEASURE, .integrals = sum};
}

static const Integrals *as_form(Checker *checker, Value value) {
    if (value.kind == VALUE_TENSOR || value.kind == VALUE_INDEXED)
        FAIL(checker, value.span, MEASURE_HINT, "missing measure: this is not an integral");
    if (value.kind != VALUE_FORM)
        wrong_value(checker, value, "a form", "a form is a sum of terms like integrand * dx");
    return value.integrals;
}

Value integrals_add(Checker *checker, Span span, Value a, Value b) {
    if (is_zero(a) || is_zero(b))
        return is_zero(a) ? b : a;
    if (a.kind != VALUE_MEASURE || b.kind != VALUE_MEASURE) {
        as_form(checker, a);
        as_form(checker, b);
    }
    const Integrals *const terms[] = {a.integrals, b.integrals};
    Integrals *sum = integrals_create(checker, span, terms[0]->count + terms[1]->count);
    for (int t = 0; t < 2; t++) {
        merge_arguments(checker, span, sum->arguments, terms[t]->arguments);
        for (int i = 0; i < terms[t]->count; i++)
            sum->items[sum->count++] = terms[t]->items[i];
    }
    return (Value){.kind = a.kind, .integrals = sum};
}

/* ---- What each measure allows */

static void forbid(Checker *checker, const Integral *integral, unsigned trait, const char *problem,
                   const char *hint) {
    if (!(integral->integrand->traits & trait))
        return;
    const char *what;
    const Span span = expr_blame(checker, integral->integrand, trait, &what)->span;
    if (span.source != integral->span.source || span.begin < integral->span.begin ||
        span.end > integral->span.end)
        note_push(checker->context, integral->span, "in this integral");
    FAIL(checker, span, hint, "%s %s", what, problem);
}

static void check_measure(Checker *checker, const Integral *integral) {
    if (integral->measure == TF_CELL)
        forbid(checker, integral, NEEDS_FACET,
               integral->on_surface ? "exists only on facets, but is integrated with dI"
                                    : "exists only on facets, but is integrated with dx",
               "integrate it with dS (interior facets) or ds (boundary)");
    if (integral->measure == TF_INTERIOR_FACET)
        forbid(checker, integral, NEEDS_SIDE, "needs a restriction on dS, where it has two values",
               "take one side with ('+') or ('-'), or use avg or jump");
    else
        forbid(checker, integral, HAS_SIDE, "is restricted, but only dS has two sides",
               "drop the restriction, avg or jump, or integrate with dS");
}

Value integrals_scale(Checker *checker, Span span, Value integrals, Value factor, bool divide) {
    Expr *f = as_tensor(checker, factor);
    if (f->shape.rank)
        FAIL(checker, factor.span, "contract it with dot or inner, or take a component",
             "an integrand must be a scalar, but this has another shape: it is %s",
             shape_description(checker, f->shape));
    const Integrals *from = integrals.integrals;
    Integrals *form = integrals_create(checker, span, from->count);
    merge_arguments(checker, span, form->arguments, from->arguments);
    for (int i = 0; i < from->count; i++) {
        Integral item = from->items[i];
        if (!item.integrand) {
            item.span = span;
            item.integrand = expr_number(checker, factor.span, 1);
        }
        item.integrand = divide ? tensor_divide(checker, span, item.integrand, f)
                                : tensor_outer(checker, item.span, f, item.integrand);
        check_measure(checker, &item);
        append(checker, form, item);
    }
    return (Value){.kind = VALUE_FORM, .integrals = form};
}

/* ---- Linearity */

/* The bits of Expr.products for those with the argument. */
static unsigned products_with(int argument) {
    return 1U << (WITH_TEST | WITH_TRIAL) | 1U << (1 << argument);
}

static unsigned form_products(const Integrals *form) {
    unsigned products = 0;
    for (int i = 0; i < form->count; i++)
        products |= form->items[i].integrand->products;
    return products;
}

/* Follows an expression that has products with and without the argument down to a term without. */
static const Expr *term_without(const Expr *e, unsigned with) {
    for (int i = 0; i < e->count; i++) {
        const Expr *operand = e->operands[i];
        if (operand->products & with && operand->products & ~with)
            return term_without(operand, with);
    }
    for (int i = e->kind == EXPR_CONDITIONAL; i < e->count; i++)
        if (e->operands[i]->products & ~with)
            return e->operands[i];
    return e;
}

/* A whole integral may lack the trial function: it is then on the right-hand side. */
static void require_linear(Checker *checker, const Integrals *form, int argument) {
    const unsigned with = products_with(argument);
    for (int i = 0; i < form->count; i++) {
        const Integral *integral = &form->items[i];
        const unsigned products = integral->integrand->products;
        if (!(products & ~with) || (argument == TRIAL && !(products & with)))
            continue;
        Span span =
            products & with ? term_without(integral->integrand, with)->span : integral->span;
        span.caret = span.begin;
        if (!form->arguments[argument])
            FAIL(checker, span, "multiply by a TestFunction, or use a Coefficient for a functional",
                 "this term has no test function");
        FAIL(checker, span,
             argument == TRIAL ? "split the equation: lhs(F) has the terms with it, rhs(F) the rest"
                               : "each term must have the test function as a factor, once",
             "the form is not linear in %s: this term lacks it",
             argument_name(checker, form->arguments[argument]));
    }
}

/* F = lhs(F) - rhs(F), where `set` has the arguments of the side that is wanted. */
static Integrals *side_of(Checker *checker, Span span, const Integrals *equation, unsigned set) {
    Integrals *form = integrals_create(checker, span, equation->count);
    for (int i = 0; i < equation->count; i++) {
        Integral item = equation->items[i];
        item.integrand = expr_part(checker, item.integrand, set);
        if (set == WITH_TEST)
            item.integrand = tensor_negate(checker, item.span, item.integrand);
        append(checker, form, item);
    }
    const Symbol *test = equation->arguments[TEST], *trial = equation->arguments[TRIAL];
    form->arguments[TEST] = test;
    form->arguments[TRIAL] = set == WITH_TEST ? NULL : trial ? trial : test;
    if (set != WITH_TEST && !trial && test && test->space.on_facets)
        FAIL(checker, span, "use the form as it is, or rhs",
             "an equation on facets with no trial function has no left-hand side");
    return form;
}

static int rank_of(const Integrals *form) {
    const unsigned products = form_products(form);
    if (!products)
        return !form->arguments[TEST] ? 0 : form->arguments[TRIAL] ? 2 : 1;
    return products & products_with(TRIAL) ? 2 : (products & products_with(TEST)) != 0;
}

static CheckedForm checked_form(const char *name, Span span, const Integrals *form) {
    return (CheckedForm){.name = name,
                         .span = span,
                         .rank = rank_of(form),
                         .arguments = {form->arguments[TEST], form->arguments[TRIAL]},
                         .count = form->count,
                         .integrals = form->items};
}

int form_finish(Checker *checker, const Node *name, Value value, TfRole role,
                CheckedForm forms[2]) {
    const Integrals *form = as_form(checker, value);
    spend(checker, name->span, form->count);
    const int rank = rank_of(form);
    note_push(checker->context, name->span, "in this form");
    for (int argument = 0; argument < rank && (argument == TEST || role == TF_NAMED); argument++)
        require_linear(checker, form, argument);
    note_pop(checker->context);
    if (rank < 2 || (role != TF_UNKNOWN && !(form_products(form) & ~products_with(TRIAL)))) {
        forms[0] = checked_form(name->text, name->span, form);
        forms[0].role = role;
        return 1;
    }
    forms[0] = checked_form(name->text, name->span,
                            side_of(checker, name->span, form, WITH_TEST | WITH_TRIAL));
    forms[1] = checked_form(FORMAT(checker, "%s_rhs", name->text), name->span,
                            side_of(checker, name->span, form, WITH_TEST));
    forms[1].implied = true;
    forms[0].role = role;
    forms[1].role = role == TF_ADDITION ? role : TF_NAMED;
    return 2;
}

/* The code is the set of arguments of the side, or 0 for both sides. */
static Value split(Checker *checker, const Call *call) {
    const Integrals *equation = as_form(checker, call->arguments[0]);
    note_push(checker->context, call->span, "in this equation");
    require_linear(checker, equation, TEST);
    note_pop(checker->context);
    const unsigned wanted = (unsigned)call->builtin->code;
    const unsigned sets[] = {wanted ? wanted : WITH_TEST | WITH_TRIAL, WITH_TEST};
    Value *sides = ARENA_NEW(checker->arena, Value, 2);
    for (int i = 0; i < (wanted ? 1 : 2); i++)
        sides[i] = (Value){VALUE_FORM, .span = call->span,
                           .integrals = side_of(checker, call->span, equation, sets[i])};
    return wanted ? sides[0] : list_value(2, sides);
}

const Builtin form_builtins[] = {{"lhs", "form", split, WITH_TEST | WITH_TRIAL, INDICES_OWN},
                                 {"rhs", "form", split, WITH_TEST, INDICES_OWN},
                                 {"system", "form", split, 0, INDICES_OWN},
                                 {0}};
