/* What names stand for: parameters first, then variables and builtins, then forms. */
#include <math.h>
#include <string.h>

#include "checker.h"

static unsigned bucket_of(const char *name) {
    unsigned hash = 0;
    for (; *name; name++)
        hash = 31 * hash + (unsigned char)*name;
    return hash % NAME_BUCKETS;
}

static Binding *find(Binding *binding, const char *name) {
    while (binding && strcmp(binding->name, name) != 0)
        binding = binding->next;
    return binding;
}

Binding *binding_create(Checker *checker, const char *name, Value value, Binding *next) {
    Binding *binding = ARENA_NEW(checker->arena, Binding, 1);
    *binding = (Binding){name, value, next};
    return binding;
}

void names_set(Checker *checker, Names *names, const char *name, Value value) {
    Binding **bucket = &names->buckets[bucket_of(name)], *binding = find(*bucket, name);
    if (binding)
        binding->value = value;
    else
        *bucket = binding_create(checker, name, value, *bucket);
}

const Value *names_get(const Names *names, const char *name) {
    const Binding *binding = find(names->buckets[bucket_of(name)], name);
    return binding ? &binding->value : NULL;
}

static void define(Checker *checker, const char *name, Value value) {
    names_set(checker, &checker->variables, name, value);
}

static void define_number(Checker *checker, const char *name, double number, bool truth) {
    const Expr model = {.kind = EXPR_NUMBER, .number = number, .truth = truth};
    define(checker, name, tensor_value(expr_create(checker, model)));
}

void names_define_builtins(Checker *checker) {
    const Builtin *const tables[] = {calculus_builtins, declaration_builtins, form_builtins,
                                     index_builtins,    scalar_builtins,      tensor_builtins,
                                     unknown_builtins};
    for (size_t i = 0; i < sizeof tables / sizeof(Builtin *); i++)
        for (const Builtin *builtin = tables[i]; builtin->name; builtin++)
            define(checker, builtin->name, (Value){.kind = VALUE_BUILTIN, .builtin = builtin});
    define_number(checker, "dim", checker->program->dim, false);
    define_number(checker, "degree", checker->program->degree, false);
    define_number(checker, "pi", M_PI, false);
    define_number(checker, "True", 1, true);
    define_number(checker, "False", 0, true);
    define(checker, "dx", measure_create(checker, TF_CELL, false));
    define(checker, "dI", measure_create(checker, TF_CELL, true));
    define(checker, "dS", measure_create(checker, TF_INTERIOR_FACET, false));
    define(checker, "ds", measure_create(checker, TF_BOUNDARY_FACET, false));
    define(checker, "mesh", (Value){.kind = VALUE_MESH});
    const char *const indices[] = {"i", "j", "k", "l"};
    for (size_t i = 0; i < sizeof indices / sizeof *indices; i++)
        define(checker, indices[i], index_create(checker));
}

static void consider(Nearest *nearest, const Binding *binding) {
    for (; binding; binding = binding->next)
        nearest_consider(nearest, binding->name);
}

static _Noreturn void unknown_name(Checker *checker, const Node *name) {
    Nearest nearest = {.word = name->text};
    consider(&nearest, checker->locals);
    for (int i = 0; i < NAME_BUCKETS; i++) {
        consider(&nearest, checker->variables.buckets[i]);
        consider(&nearest, checker->forms.buckets[i]);
    }
    const char *declare = FORMAT(checker, "define it above, as in %s = Constant()", name->text);
    FAIL(checker, name->span, nearest_hint(checker->context, &nearest, declare),
         "unknown name '%s'", name->text);
}

/* Errors that show only when the integral is complete can then point at the name. */
static Expr *named(Checker *checker, Span span, Expr *expr) {
    if (expr->kind == EXPR_NUMBER) {
        Expr copy = *expr;
        copy.span = span;
        return expr_create(checker, copy);
    }
    return expr_create(checker,
                       (Expr){EXPR_NAMED, span, expr->shape, 1, &expr, .truth = expr->truth});
}

Value look_up(Checker *checker, const Node *name) {
    const Binding *local = find(checker->locals, name->text);
    if (local)
        return local->value;
    const Value *value = names_get(&checker->variables, name->text);
    if (!value)
        value = names_get(&checker->forms, name->text);
    if (!value)
        unknown_name(checker, name);
    return value->kind == VALUE_TENSOR ? tensor_value(named(checker, name->span, value->expr))
                                       : *value;
}
