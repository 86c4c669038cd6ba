/* Walks a syntax tree. Where a condition is left open both branches are taken, each with `active`
 * saying at which points it counts: an assignment or a `return` then selects between the new value
 * and the old. Loops are unrolled. */
#include <string.h>

#include "input/code/machine.h"
#include "input/limits.h"
#include "input/names.h"

Variable *variable_new(Arena *arena, const char *name, Value value, Variable *outer) {
    Variable *variable = ARENA_NEW(arena, Variable, 1);
    *variable = (Variable){.name = name, .value = value, .outer = outer};
    return variable;
}

Variable *find_variable(Variable *innermost, const char *name) {
    while (innermost && strcmp(innermost->name, name) != 0)
        innermost = innermost->outer;
    return innermost;
}

static void define(Machine *m, const char *name, Value value) {
    m->locals = variable_new(m->arena, name, value, m->locals);
    m->locals->branch = m->branch;
}

/* As in Ocellaris, C++ sees every constant as a double: N/2 keeps its half. */
static Value from_outside(const Machine *m, Value value) {
    if (!m->python && value.kind == VALUE_INT)
        value.kind = VALUE_REAL;
    return value;
}

static Value look_up(Machine *m, const char *name) {
    const Variable *variable = find_variable(m->locals, name);
    if (variable)
        return variable->value;
    bool is_position = m->program && strcmp(name, "x") == 0;
    if (!is_position && (variable = find_variable(m->context->constants, name)))
        return from_outside(m, variable->value);
    Value value;
    if (builtin_constant(m, name, &value))
        return from_outside(m, value);
    if (builtin_is_function(name))
        MACHINE_FAIL(m, "%s is a function, and needs its arguments in parentheses", name);
    MACHINE_FAIL(m, "'%.40s' has no value here", name);
}

static const Value *evaluate_items(Machine *m, const Ast *ast, int first) {
    Value *values = ARENA_NEW(m->arena, Value, ast->count - first);
    for (int i = first; i < ast->count; i++)
        values[i - first] = evaluate(m, ast->items[i]);
    return values;
}

/* Evaluates at the active points where the condition holds, and gives those still active after. */
static Value evaluate_where(Machine *m, Value condition, const Ast *ast, Value *remaining) {
    Value before = m->active, value = known(VALUE_NONE, 0);
    int branch = m->branch;
    m->active = both(m, before, condition);
    m->branch += condition.slot != 0;
    if (ast && !is_known(condition, 0))
        value = evaluate(m, ast);
    if (remaining)
        *remaining = m->active;
    m->active = before;
    m->branch = branch;
    return value;
}

static Value evaluate_logic(Machine *m, const Ast *ast) {
    bool is_and = ast->kind == AST_AND;
    Value a = evaluate(m, ast->items[0]), holds = truth(m, a);
    Value goes_on = is_and ? holds : negation(m, holds);
    if (is_known(goes_on, 0))
        return m->python ? a : holds;
    Value b = evaluate_where(m, goes_on, ast->items[1], NULL);
    if (m->python && (a.kind != VALUE_BOOL || b.kind != VALUE_BOOL))
        return choose(m, goes_on, b, a);
    return is_and ? both(m, holds, truth(m, b)) : either(m, holds, truth(m, b));
}

/* Whether C++ would give the expression a floating type, as far as can be told unevaluated. */
static bool looks_real(Machine *m, const Ast *ast) {
    for (; ast->kind == AST_OPERATOR && name_among(ast->text, "+ - * /"); ast = ast->items[0]) {
        spend(m, 1);
        if (ast->count == 2 && looks_real(m, ast->items[1]))
            return true;
    }
    if (ast->kind == AST_CHOICE)
        return looks_real(m, ast->items[1]) || looks_real(m, ast->items[2]);
    const Variable *local = ast->kind == AST_NAME ? find_variable(m->locals, ast->text) : NULL;
    if (local)
        return local->value.kind == VALUE_REAL;
    return ast->type == VALUE_REAL || ast->kind == AST_NAME || ast->kind == AST_INDEX ||
           ast->kind == AST_CALL;
}

static Value evaluate_choice(Machine *m, const Ast *ast) {
    Value condition = truth(m, evaluate(m, ast->items[0]));
    Value a = evaluate_where(m, condition, ast->items[1], NULL);
    Value b = evaluate_where(m, negation(m, condition), ast->items[2], NULL);
    Value value = choose(m, condition, a, b);
    /* In C++ the side that is not taken has a say in the type too. */
    if (!m->python && !condition.slot && is_number(value) && looks_real(m, ast))
        value.kind = VALUE_REAL;
    return value;
}

static Value apply_operator(Machine *m, const Ast *ast, Value a) {
    m->at = ast->at;
    if (ast->count == 1)
        return compute(m, OP_NEGATE, wider(a, a), a, a);
    Value b = evaluate(m, ast->items[1]);
    if (!m->python && a.kind == VALUE_BOOL && b.kind != VALUE_BOOL && strchr("<>", *ast->text))
        machine_warn(m, "in C++, a < b < c compares the truth of a < b with c; "
                        "write a < b && b < c");
    return operate(m, ast->text, a, b);
}

/* A long sum is a deep tree, so its left side is walked without recursion. */
static Value evaluate_operator(Machine *m, const Ast *ast) {
    const Ast **spine = NULL;
    int length = 0;
    for (; ast->kind == AST_OPERATOR; ast = ast->items[0])
        ARENA_APPEND(m->arena, const Ast *, spine, length, ast);
    spend(m, length);
    Value value = evaluate(m, ast);
    while (length > 0)
        value = apply_operator(m, spine[--length], value);
    return value;
}

static Value evaluate_index(Machine *m, const Ast *ast) {
    const Ast *name = ast->items[0];
    Value list = evaluate(m, name), item = item_at(m, list, evaluate(m, ast->items[1]));
    return name->kind == AST_NAME && find_variable(m->locals, name->text) ? item
                                                                          : from_outside(m, item);
}

/* ---- Functions */

static Value make_lambda(Machine *m, const Ast *ast) {
    Value function = {.kind = VALUE_LAMBDA, .lambda = ast, .closure = m->locals};
    if (*ast->text == '=')
        for (Variable **link = &function.closure; *link; link = &(*link)->outer) {
            spend(m, 1);
            *link = variable_new(m->arena, (*link)->name, (*link)->value, (*link)->outer);
        }
    return function;
}

static Value call_lambda(Machine *m, Value function, const Value *arguments, int count) {
    const Ast *ast = function.lambda;
    if (count != ast->count - 1)
        MACHINE_FAIL(m, "this function takes %d arguments, not %d", ast->count - 1, count);
    Machine inner = *m;
    inner.locals = function.closure;
    inner.branch++; /* points that return early still see the variables outside */
    inner.returned = known(VALUE_NONE, 0);
    for (int i = 0; i < count; i++)
        define(&inner, ast->items[i + 1]->text, convert(m, arguments[i], ast->items[i + 1]->type));
    evaluate(&inner, ast->items[0]);
    return convert(m, inner.returned, ast->type);
}

static Value evaluate_call(Machine *m, const Ast *ast) {
    const Ast *callee = ast->items[0];
    const Value *arguments = evaluate_items(m, ast, 1);
    if (callee->kind == AST_NAME) {
        const Variable *local = find_variable(m->locals, callee->text);
        m->at = callee->at;
        if (!local || local->value.kind != VALUE_LAMBDA)
            return builtin_call(m, callee->text, arguments, ast->count - 1);
    }
    Value function = evaluate(m, callee);
    if (function.kind != VALUE_LAMBDA)
        MACHINE_FAIL(m, "%s cannot be called; a product needs its *", kind_name(function));
    return call_lambda(m, function, arguments, ast->count - 1);
}

/* ---- Statements */

/* A scalar, or an array, whose items without a value are 0. A variable without one is NaN. */
static void declare(Machine *m, const Ast *ast) {
    Value value = evaluate(m, ast->items[0]);
    bool unset = value.kind == VALUE_NONE;
    if (ast->count == 1 && value.kind != VALUE_LIST) {
        define(m, ast->text, unset ? known(ast->type, NAN) : convert(m, value, ast->type));
        return;
    }
    int given = unset ? 0 : need_list(m, value).count;
    int size = ast->count == 2 ? need_integer(m, evaluate(m, ast->items[1])) : given;
    if (size < given)
        MACHINE_FAIL(m, "an array of %d cannot hold %d values", size, given);
    spend(m, size);
    Value *items = ARENA_NEW(m->arena, Value, size);
    for (int i = 0; i < size; i++)
        items[i] =
            i < given ? convert(m, value.items[i], ast->type) : known(ast->type, unset ? NAN : 0);
    define(m, ast->text, list_value(m, items, size, "["));
}

/* What replaces `old` in the variable. Within the branch that defined it no other points will read
 * it, so nothing need be selected, and the counter of a loop stays known. */
static Value overwrite(Machine *m, const Variable *variable, Value old, Value value) {
    if (!m->python)
        value = convert(m, value, need_number(m, old).kind);
    return variable->branch == m->branch ? value : choose(m, m->active, value, old);
}

static void assign(Machine *m, const Ast *target, Value value) {
    if (target->kind == AST_LIST) {
        if (need_list(m, value).count != target->count)
            MACHINE_FAIL(m, "%d values cannot be given to %d names", value.count, target->count);
        for (int i = 0; i < target->count; i++)
            assign(m, target->items[i], value.items[i]);
        return;
    }
    const Ast *name = target->kind == AST_INDEX ? target->items[0] : target;
    if (name->kind != AST_NAME)
        MACHINE_FAIL(m, "only a variable or an item of one can be assigned to; a comparison is ==");
    Variable *variable = find_variable(m->locals, name->text);
    if (!variable && (!m->python || name != target))
        MACHINE_FAIL(m, "'%.40s' cannot be changed; a comparison is ==", name->text);
    if (!variable) {
        bool exists = find_variable(m->context->constants, name->text);
        define(m, name->text, exists ? look_up(m, name->text) : known(VALUE_NONE, 0));
        variable = m->locals;
        variable->branch = 0; /* Python's variables outlive their branch */
    }
    if (name == target) {
        variable->value = overwrite(m, variable, variable->value, value);
        return;
    }
    Value index = evaluate(m, target->items[1]), old = item_at(m, variable->value, index);
    variable->value = with_item(m, variable->value, index, overwrite(m, variable, old, value));
}

/* Has the value of its last statement. */
static Value run_block(Machine *m, const Ast *ast) {
    Variable *outside = m->locals;
    Value value = known(VALUE_NONE, 0);
    for (int i = 0; i < ast->count && !is_known(m->active, 0); i++)
        value = evaluate(m, ast->items[i]);
    if (!ast->text)
        m->locals = outside;
    return value;
}

static bool same_points(Value a, Value b) {
    return a.slot == b.slot && a.number == b.number;
}

static void run_if(Machine *m, const Ast *ast) {
    Value condition = truth(m, evaluate(m, ast->items[0])), contrary = negation(m, condition);
    Value after_then, after_else;
    evaluate_where(m, condition, ast->items[1], &after_then);
    evaluate_where(m, contrary, ast->count == 3 ? ast->items[2] : NULL, &after_else);
    if (!same_points(after_then, both(m, m->active, condition)) ||
        !same_points(after_else, both(m, m->active, contrary)))
        m->active = either(m, after_then, after_else);
}

static void run_while(Machine *m, const Ast *ast) {
    while (!is_known(m->active, 0)) {
        Value condition = truth(m, evaluate(m, ast->items[0]));
        if (condition.slot)
            MACHINE_FAIL(m, "the length of a loop cannot depend on place or time");
        if (condition.number == 0)
            break;
        evaluate(m, ast->items[1]);
    }
}

static void bind(Machine *m, const Ast *target, Value value) {
    if (target->kind == AST_NAME) {
        define(m, target->text, value);
        return;
    }
    if (need_list(m, value).count != target->count)
        MACHINE_FAIL(m, "%d values cannot be given to %d names", value.count, target->count);
    for (int i = 0; i < target->count; i++)
        define(m, target->items[i]->text, value.items[i]);
}

static void run_for(Machine *m, const Ast *ast) {
    Value list = need_list(m, evaluate(m, ast->items[1]));
    for (int i = 0; i < list.count && !is_known(m->active, 0); i++) {
        spend(m, 100); /* each pass leaves a variable that later names are compared with */
        bind(m, ast->items[0], list.items[i]);
        evaluate(m, ast->items[2]);
    }
}

static Value evaluate_comprehension(Machine *m, const Ast *ast) {
    Value list = need_list(m, evaluate(m, ast->items[1]));
    Value *items = ARENA_NEW(m->arena, Value, list.count);
    Variable *outside = m->locals;
    int count = 0;
    for (int i = 0; i < list.count; i++, m->locals = outside) {
        bind(m, ast->items[0], list.items[i]);
        if (ast->count == 3 || need_integer(m, truth(m, evaluate(m, ast->items[3]))))
            items[count++] = evaluate(m, ast->items[2]);
    }
    return list_value(m, items, count, "[");
}

static void run_return(Machine *m, const Ast *ast) {
    Value value = evaluate(m, ast->items[0]);
    m->returned = choose(m, m->active, value, m->returned);
    m->active = known(VALUE_BOOL, 0);
}

static Value dispatch(Machine *m, const Ast *ast) {
    switch (ast->kind) {
    case AST_LITERAL:
        return ast->type == VALUE_STRING ? string_value(ast->text) : known(ast->type, ast->number);
    case AST_NAME:
        return look_up(m, ast->text);
    case AST_LIST:
        return list_value(m, evaluate_items(m, ast, 0), ast->count, ast->text);
    case AST_COMPREHENSION:
        return evaluate_comprehension(m, ast);
    case AST_NOT:
        return negation(m, truth(m, evaluate(m, ast->items[0])));
    case AST_OPERATOR:
        return evaluate_operator(m, ast);
    case AST_AND:
    case AST_OR:
        return evaluate_logic(m, ast);
    case AST_CHOICE:
        return evaluate_choice(m, ast);
    case AST_INDEX:
        return evaluate_index(m, ast);
    case AST_CALL:
        return evaluate_call(m, ast);
    case AST_METHOD:
        return string_method(m, ast->text, evaluate_items(m, ast, 0), ast->count);
    case AST_CAST:
        return convert(m, evaluate(m, ast->items[0]), ast->type);
    case AST_LAMBDA:
        return make_lambda(m, ast);
    case AST_BLOCK:
        return run_block(m, ast);
    case AST_DECLARE:
        declare(m, ast);
        break;
    case AST_ASSIGN:
        assign(m, ast->items[0], evaluate(m, ast->items[1]));
        break;
    case AST_IF:
        run_if(m, ast);
        break;
    case AST_FOR:
        run_for(m, ast);
        break;
    case AST_WHILE:
        run_while(m, ast);
        break;
    case AST_RETURN:
        run_return(m, ast);
        break;
    }
    return known(VALUE_NONE, 0);
}

Value evaluate(Machine *m, const Ast *ast) {
    int outer = m->at;
    m->at = ast->at;
    spend(m, 1);
    if (++m->context->depth > MAX_CODE_DEPTH)
        MACHINE_FAIL(m, "more than %d operations wait for one another", MAX_CODE_DEPTH);
    Value value = dispatch(m, ast);
    m->context->depth--;
    m->at = outer;
    return value;
}
