#include "input/code/code.h"

#include <string.h>

#include "input/code/machine.h"
#include "input/names.h"

static Machine machine_for(Context *context, const Code *code, Program *program) {
    return (Machine){.context = context,
                     .arena = context->arena,
                     .source = &code->source,
                     .python = code->source.language == PYTHON,
                     .program = program,
                     .active = known(VALUE_BOOL, 1)};
}

static const char *advice(Machine *m, const Code *code, const char *name) {
    if (name_among(name, "x on_boundary"))
        return "a py$ value is worked out once, and cannot depend on the place";
    if (name_among(name, "x y z") && m->program)
        return "the coordinates are x[0], x[1] and x[2]";
    if (name_among(name, "rho nu"))
        return "it is known for one fluid, outside physical_properties and the constants";
    if (name_among(name, "simulation open exec eval __import__ os sys system"))
        return "expressions cannot reach the solver, files or the shell";
    const char **names = NULL;
    int count = 0;
    for (int i = 0; i < code->defined_count; i++)
        ARENA_APPEND(m->arena, const char *, names, count, code->defined[i]->text);
    for (const Variable *constant = m->context->constants; constant; constant = constant->outer)
        ARENA_APPEND(m->arena, const char *, names, count, constant->name);
    builtin_names(m, &names, &count);
    return arena_format(m->arena, "the nearest is '%.40s'", name_nearest(name, names, count));
}

static bool is_defined(Machine *m, const Code *code, const char *name) {
    for (int i = 0; i < code->defined_count; i++)
        if (strcmp(code->defined[i]->text, name) == 0)
            return true;
    Value value;
    return find_variable(m->locals, name) || find_variable(m->context->constants, name) ||
           builtin_is_function(name) || builtin_constant(m, name, &value);
}

/* Finds a misspelt name even in a branch that only a later step would take. */
static void check_names(Machine *m, const Code *code) {
    for (int i = 0; i < code->used_count; i++) {
        const char *name = code->used[i]->text;
        m->at = code->used[i]->at;
        spend(m, 1);
        if (!is_defined(m, code, name))
            MACHINE_FAIL(m, "unknown name '%.40s'; %s", name, advice(m, code, name));
    }
    m->at = 0;
}

/* Lists share their items, so a short expression can stand for a huge one. */
static void measure(Machine *m, Value value) {
    spend(m, 10);
    if (value.kind == VALUE_STRING)
        need_string(m, value);
    if (is_number(value) && isnan(value.number))
        MACHINE_FAIL(m, "the result is not a number: a function was used outside its domain");
    for (int i = 0; i < value.count; i++)
        measure(m, value.items[i]);
}

Value code_value(Context *context, const Code *code) {
    Machine m = machine_for(context, code, NULL);
    check_names(&m, code);
    Value value = evaluate(&m, code->root);
    measure(&m, value);
    return value;
}

/* What Python statements have left in `inside` or `value[0]`, or else `last`. */
static Value python_result(Machine *m, Value last, const Value *unset) {
    const Variable *inside = find_variable(m->locals, "inside");
    Value value = find_variable(m->locals, "value")->value;
    if (value.kind == VALUE_LIST && value.items != unset)
        return item_at(m, value, known(VALUE_INT, 0));
    return value.kind != VALUE_LIST ? value : inside ? inside->value : last;
}

const Expression *code_compile(Context *context, const Code *code) {
    static const Value unset[1] = {{.kind = VALUE_NONE}};
    Program program = {.arena = context->arena};
    Machine m = machine_for(context, code, &program);
    if (m.python)
        m.locals = variable_new(m.arena, "value", list_value(&m, unset, 1, "["), NULL);
    check_names(&m, code);
    Value result = evaluate(&m, code->root);
    if (m.python) {
        result = python_result(&m, result, unset);
        if (m.returned.kind != VALUE_NONE)
            result =
                result.kind == VALUE_NONE ? m.returned : choose(&m, m.active, result, m.returned);
    }
    if (result.kind == VALUE_NONE)
        MACHINE_FAIL(&m, "the code has no result; it must %s",
                     m.python ? "be an expression, or set `inside` or `value[0]`" : "return one");
    if (!need_number(&m, result).slot && !isfinite(result.number))
        MACHINE_FAIL(&m, "the result is %s", isnan(result.number) ? "not a number" : "infinite");
    return program_finish(&program, slot_of(&m, result), context->clock);
}
