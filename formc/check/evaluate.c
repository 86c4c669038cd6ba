/* The value of an expression of the source. */
#include <string.h>

#include "checker.h"

void spend(Checker *checker, Span span, int steps) {
    checker->steps += steps;
    if (checker->steps > MAX_STEPS)
        FAIL(checker, span, "a function is written out at each call: give repeated results a name",
             "the file is too large: it takes more than %d operations", MAX_STEPS);
}

static Value *evaluate_all(Checker *checker, int count, Node *const *nodes) {
    Value *values = ARENA_NEW(checker->arena, Value, count);
    for (int i = 0; i < count; i++)
        values[i] = evaluate(checker, nodes[i]);
    return values;
}

/* ---- Matching the arguments of a call with parameters */

typedef struct {
    const char *name;
    int count, required;
    const char **parameters;
} Signature;

static Signature builtin_signature(Checker *checker, const char *name, const char *parameters) {
    Signature signature = {.name = name};
    while (*parameters) {
        const size_t length = strcspn(parameters, "?,");
        signature.parameters =
            arena_grow(checker->arena, signature.parameters, signature.count, sizeof(char *));
        signature.parameters[signature.count++] = arena_string(checker->arena, parameters, length);
        signature.required += parameters[length] != '?';
        parameters += length + strspn(parameters + length, "?, ");
    }
    return signature;
}

static Signature function_signature(Checker *checker, const Node *head) {
    const int count = head->count - 1;
    const char **parameters = ARENA_NEW(checker->arena, const char *, count);
    for (int i = 0; i < count; i++)
        parameters[i] = head->children[i + 1]->text;
    return (Signature){head->children[0]->text, count, count, parameters};
}

static const char *usage(Checker *checker, const Signature *signature) {
    const char *list = "";
    for (int i = 0; i < signature->count; i++)
        list = FORMAT(checker, "%s%s%s", list, i ? ", " : "", signature->parameters[i]);
    return FORMAT(checker, "it is called as %s(%s)", signature->name, list);
}

static int keyword_place(Checker *checker, const Signature *signature, const Node *keyword) {
    for (int i = 0; i < signature->count; i++)
        if (strcmp(signature->parameters[i], keyword->text) == 0)
            return i;
    FAIL(checker, keyword->span, usage(checker, signature), "%s has no parameter '%s'",
         signature->name, keyword->text);
}

/* The argument for each parameter, or null, from children[first] of the call on. */
static const Node **match(Checker *checker, const Signature *signature, const Node *call,
                          int first) {
    const Node **matched = ARENA_NEW(checker->arena, const Node *, signature->count);
    for (int i = first; i < call->count; i++) {
        const Node *argument = call->children[i];
        const bool keyword = argument->kind == NODE_KEYWORD;
        const int place = keyword ? keyword_place(checker, signature, argument) : i - first;
        if (place >= signature->count)
            FAIL(checker, argument->span, usage(checker, signature), "too many arguments for %s",
                 signature->name);
        if (matched[place])
            FAIL(checker, argument->span, usage(checker, signature), "'%s' is given twice",
                 signature->parameters[place]);
        matched[place] = keyword ? argument->children[0] : argument;
    }
    for (int i = 0; i < signature->required; i++)
        if (!matched[i])
            FAIL(checker, call->span, usage(checker, signature), "%s lacks its argument '%s'",
                 signature->name, signature->parameters[i]);
    return matched;
}

static Value evaluate_optional(Checker *checker, const Node *node) {
    return node ? evaluate(checker, node) : (Value){.kind = VALUE_NONE};
}

/* ---- Calls */

/* A condition on numbers picks its branch, and the other need not make sense in this dimension. */
static Value choose(Checker *checker, Span span, const Node *const nodes[3]) {
    Value operands[3] = {evaluate(checker, nodes[0])};
    if (is_number(operands[0]))
        return evaluate(checker, nodes[as_condition(checker, operands[0])->number != 0 ? 1 : 2]);
    for (int i = 1; i < 3; i++)
        operands[i] = evaluate(checker, nodes[i]);
    return apply_operator(checker, span, "if", 3, operands);
}

/* UFL's constructors take the mesh first. There is only one, so here it may be left out. */
static bool passes_mesh(const Checker *checker, const Node *call) {
    if (call->count < 2 || call->children[1]->kind != NODE_NAME)
        return false;
    const Value *value = names_get(&checker->variables, call->children[1]->text);
    return value && value->kind == VALUE_MESH;
}

static Value call_builtin(Checker *checker, const Builtin *builtin, const Node *node) {
    Call call = {.builtin = builtin, .span = node->span, .count = node->count - 1};
    if (strcmp(builtin->parameters, "...") == 0) {
        call.arguments = evaluate_all(checker, call.count, node->children + 1);
        return apply(checker, &call);
    }
    const Signature signature = builtin_signature(checker, builtin->name, builtin->parameters);
    const Node **matched = match(checker, &signature, node, passes_mesh(checker, node) ? 2 : 1);
    if (!builtin->apply)
        return choose(checker, node->span, matched);
    Value *arguments = ARENA_NEW(checker->arena, Value, signature.count);
    for (int i = 0; i < signature.count; i++)
        arguments[i] = evaluate_optional(checker, matched[i]);
    call.count = signature.count;
    call.arguments = arguments;
    return apply(checker, &call);
}

static Value call_function(Checker *checker, const Node *definition, const Node *call) {
    const Signature signature = function_signature(checker, definition->children[0]);
    const Node **matched = match(checker, &signature, call, 1);
    Binding *parameters = NULL, *outer = checker->locals;
    for (int i = 0; i < signature.count; i++)
        parameters = binding_create(checker, signature.parameters[i], evaluate(checker, matched[i]),
                                    parameters);
    note_push(checker->context, call->span, FORMAT(checker, "in this call of %s", signature.name));
    checker->locals = parameters;
    const Value result = evaluate(checker, definition->children[1]);
    checker->locals = outer;
    note_pop(checker->context);
    return result;
}

static Value call_measure(Checker *checker, Value measure, const Node *call) {
    const Node *callee = call->children[0];
    const Signature signature = builtin_signature(
        checker, callee->kind == NODE_NAME ? callee->text : "measure", "label?, degree?");
    const Node **matched = match(checker, &signature, call, 1), *label = matched[0];
    return measure_refine(checker, measure,
                          label && label->kind == NODE_NAME
                              ? (Value){VALUE_STRING, .span = label->span, .string = label->text}
                              : evaluate_optional(checker, label),
                          evaluate_optional(checker, matched[1]));
}

/* An operator whose first operand is known, and whose others are the arguments of the call. */
static Value call_operator(Checker *checker, const char *spelling, Value first, const Node *call) {
    Value *operands = ARENA_NEW(checker->arena, Value, call->count);
    operands[0] = first;
    for (int i = 1; i < call->count; i++)
        operands[i] = evaluate(checker, call->children[i]);
    return apply_operator(checker, call->span, spelling, call->count, operands);
}

static Value evaluate_call(Checker *checker, const Node *call) {
    const Node *head = call->children[0];
    if (head->kind == NODE_ATTRIBUTE && strcmp(head->text, "dx") == 0)
        return call_operator(checker, "Dx", evaluate(checker, head->children[0]), call);
    const Value callee = evaluate(checker, head);
    switch (callee.kind) {
    case VALUE_BUILTIN:
        return call_builtin(checker, callee.builtin, call);
    case VALUE_FUNCTION:
        return call_function(checker, callee.definition, call);
    case VALUE_MEASURE:
        return call_measure(checker, callee, call);
    case VALUE_TENSOR:
    case VALUE_INDEXED:
        return call_operator(checker, "()", callee, call);
    default:
        wrong_value(checker, callee, "a function", "a * may be missing before the bracket");
    }
}

/* ---- Other expressions */

static Value evaluate_loop(Checker *checker, const Node *loop) {
    const Value list = as_list(checker, evaluate(checker, loop->children[2]));
    Value *items = ARENA_NEW(checker->arena, Value, list.count);
    Binding *outer = checker->locals;
    for (int i = 0; i < list.count; i++) {
        checker->locals = binding_create(checker, loop->children[1]->text, list.items[i], outer);
        items[i] = evaluate(checker, loop->children[0]);
    }
    checker->locals = outer;
    return list_value(list.count, items);
}

static Value evaluate_attribute(Checker *checker, const Node *node) {
    const Value object = evaluate(checker, node->children[0]);
    if (unknown_of(object))
        return unknown_attribute(checker, unknown_of(object), node);
    if (strcmp(node->text, "T") != 0)
        FAIL(checker, node->span, "there are A.T, the transpose, and f.dx(i), a derivative",
             "unknown attribute '%s'", node->text);
    return apply_operator(checker, node->span, "transpose", 1, &object);
}

static Value evaluate_node(Checker *checker, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return tensor_value(expr_number(checker, node->span, node->number));
    case NODE_STRING:
        return (Value){.kind = VALUE_STRING, .string = node->text};
    case NODE_NAME:
        return look_up(checker, node);
    case NODE_SLICE:
        return (Value){.kind = VALUE_SLICE};
    case NODE_LIST:
        return list_value(node->count, evaluate_all(checker, node->count, node->children));
    case NODE_FOR:
        return evaluate_loop(checker, node);
    case NODE_OPERATOR:
        return apply_operator(checker, node->span, node->text, node->count,
                              evaluate_all(checker, node->count, node->children));
    case NODE_IF:
        return choose(checker, node->span, (const Node *const *)node->children);
    case NODE_CALL:
        return evaluate_call(checker, node);
    case NODE_ATTRIBUTE:
        return evaluate_attribute(checker, node);
    default:
        FAIL(checker, node->span, "give the value alone", "an argument cannot be named here");
    }
}

Value evaluate(Checker *checker, const Node *node) {
    spend(checker, node->span, 1);
    if (++checker->depth > MAX_DEPTH)
        FAIL(checker, node->span,
             "a function may be calling itself without end; if not, split the expression",
             "operations are nested more than %d deep", MAX_DEPTH);
    Value value = evaluate_node(checker, node);
    checker->depth--;
    value.span = node->span;
    return value;
}
