/* Functions whose values the forms themselves give: by an equation, or by an expression. */
#include <math.h>
#include <string.h>

#include "checker.h"

/* That of the solver's tables of elements, and of their inverse mass matrices. */
enum { MAX_UNKNOWN_DEGREE = 6, MAX_DERIVED_DEGREE = 4 };

static Symbol space_in_cells(Checker *checker, Value given, int max_degree) {
    const Symbol *model = as_space(checker, given);
    max_degree = max_degree > checker->program->degree ? max_degree : checker->program->degree;
    if (model->space.on_facets || model->space.degree > max_degree)
        FAIL(checker, given.span, "make one with FunctionSpace(\"DG\", 1)",
             "this needs a \"DG\" space of degree %d at most", max_degree);
    return *model;
}

static double as_bound(Checker *checker, Value bound, double absent) {
    if (bound.kind == VALUE_NONE)
        return absent;
    if (!is_number(bound) || isnan(bound.expr->number))
        wrong_value(checker, bound, "a number", "write lower=0, upper=1, or leave it out");
    return bound.expr->number;
}

/* The linear form from which the solver projects a value on the space. */
static Value *moments(Checker *checker, Span call, Symbol space, Value given, Value degree) {
    Expr *value = as_tensor(checker, given);
    if (!shape_equal(value->shape, space.shape))
        FAIL(checker, given.span, "choose a space of that shape",
             "this is %s, but the space holds %s", shape_description(checker, value->shape),
             shape_description(checker, space.shape));
    if (value->arguments[TEST] || value->arguments[TRIAL])
        FAIL(checker, given.span, "use a Coefficient, as in u = Coefficient(V)",
             "the value of a field cannot hold a test or a trial function");
    Expr *test = function_create(checker, call, space, FIELD_TEST, NULL);
    const Value dx = measure_refine(checker, measure_create(checker, TF_CELL, false),
                                    (Value){.kind = VALUE_NONE}, degree);
    Value *form = ARENA_NEW(checker->arena, Value, 1);
    *form = integrals_scale(checker, call, dx,
                            tensor_value(tensor_inner(checker, given.span, value, test)), false);
    return form;
}

static Value unknown(Checker *checker, const Call *call) {
    const bool starts = call->arguments[3].kind != VALUE_NONE;
    const Symbol space = space_in_cells(checker, call->arguments[0],
                                        starts ? MAX_DERIVED_DEGREE : MAX_UNKNOWN_DEGREE);
    if (space.shape.rank)
        FAIL(checker, call->arguments[0].span, "declare one for each component",
             "an Unknown is a scalar");
    Expr *function = function_create(checker, call->span, space, 0, NULL);
    function->symbol->role = TF_UNKNOWN;
    function->symbol->lower = as_bound(checker, call->arguments[1], -INFINITY);
    function->symbol->upper = as_bound(checker, call->arguments[2], INFINITY);
    if (function->symbol->lower >= function->symbol->upper)
        FAIL(checker, call->span, NULL, "the lower bound must be below the upper one");
    if (starts)
        function->symbol->definition =
            moments(checker, call->span, space, call->arguments[3], (Value){.kind = VALUE_NONE});
    return tensor_value(function);
}

static Value derived(Checker *checker, const Call *call) {
    const Symbol space = space_in_cells(checker, call->arguments[0], MAX_DERIVED_DEGREE);
    Value *definition = moments(checker, call->span, space, call->arguments[1], call->arguments[2]);
    Expr *function = function_create(checker, call->span, space, 0, NULL);
    function->symbol->role = TF_DERIVED;
    function->symbol->definition = definition;
    return tensor_value(function);
}

const Symbol *unknown_of(Value value) {
    if (value.kind != VALUE_TENSOR)
        return NULL;
    const Expr *e = value.expr;
    while (e->kind == EXPR_NAMED)
        e = e->operands[0];
    return e->kind == EXPR_FUNCTION && e->symbol->role == TF_UNKNOWN ? e->symbol : NULL;
}

/* The solver knows each as NAME.attribute, which no form can have taken. */
Value unknown_attribute(Checker *checker, const Symbol *unknown, const Node *attribute) {
    const int degree = unknown->space.degree;
    const Symbol own = space_create(checker, false, degree, (Shape){0});
    const Symbol trace = space_create(checker, true, degree, (Shape){0});
    const Symbol F0 = space_create(checker, true, 0, (Shape){0});
    const struct {
        const char *name;
        Symbol space;
        int index;
    } all[] = {{"trial", own, FIELD_TRIAL},
               {"test", own, FIELD_TEST},
               {"old", own, 0},
               {"older", own, 0},
               {"weights", {.shape = shape_vector(3)}, 0},
               {"given", trace, 0},
               {"slope", trace, 0},
               {"fixed", F0, 0},
               {"robin", F0, 0},
               {"pull", space_create(checker, false, 0, (Shape){0}), 0},
               {"target", own, 0}};
    if (!unknown->name)
        FAIL(checker, attribute->span, "declare it on a line of its own",
             "this Unknown has no name");
    if (strcmp(attribute->text, "degree") == 0)
        return tensor_value(expr_number(checker, attribute->span, degree));
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (strcmp(attribute->text, all[i].name) == 0)
            return tensor_value(
                function_create(checker, attribute->span, all[i].space, all[i].index,
                                FORMAT(checker, "%s.%s", unknown->name, all[i].name)));
    FAIL(checker, attribute->span,
         "it has trial, test, degree, old, older, weights, given, slope, fixed, robin, pull and "
         "target",
         "an Unknown has no attribute '%s'", attribute->text);
}

void unknown_check_equation(Checker *checker, const Symbol *unknown, const CheckedForm *form) {
    const char *hint =
        FORMAT(checker, "write it in %s.trial, and test it with %s.test", form->name, form->name);
    if (form->rank != 2)
        FAIL(checker, form->span, hint, "the equation for '%s' has no trial function", form->name);
    for (int argument = TEST; argument <= TRIAL; argument++)
        if (memcmp(&form->arguments[argument]->space, &unknown->space, sizeof(TfSpace)) != 0)
            FAIL(checker, form->span, hint, "the equation for '%s' is not in its space",
                 form->name);
}

const Builtin unknown_builtins[] = {
    {"Unknown", "space, lower?, upper?, start?", unknown, 0, INDICES_OWN},
    {"Derived", "space, value, degree?", derived, 0, INDICES_OWN},
    {0}};
