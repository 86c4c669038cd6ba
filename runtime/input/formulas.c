/* Values that start with `py$`. */
#include <stdlib.h>
#include <string.h>

#include "input/limits.h"
#include "input/node.h"

const char *formula_text(const Node *node) {
    bool is_formula = node->kind == NODE_STRING && strncmp(node->text, "py$", 3) == 0;
    return is_formula && !node->computed ? node->text + 3 : NULL;
}

static Node *evaluate_formula(Context *context, const Code *code, const Node *origin) {
    Node *result = node_from_value(context->arena, code_value(context, code), origin);
    result->name = origin->name;
    return result;
}

static bool may_follow_clock(const Node *node) {
    KeyType type = node->key ? node->key->type : KEY_ANY;
    while (node->parent->parent)
        node = node->parent;
    return node->key && node->key->live &&
           (type == KEY_BOOL || type == KEY_INT || type == KEY_REAL);
}

static void warn_of_stopped_clock(const Node *node) {
    Input *input = node->input;
    if (!input->context.read_time && input->context.clock.dt > 0)
        return;
    const char *how =
        input->context.read_time
            ? "with the t and it of the start; for a value that changes, use "
              "cpp_code or a field where the key takes them, and to shake a tank, tank_motion"
            : "before time/dt, so its dt is 0; use a constant for both";
    input_warn(input, node->where,
               arena_format(&input->arena, "%s is worked out once, %s", node_path(node), how));
}

static void release_formula(void *formula) {
    arena_free(&((Formula *)formula)->arena);
}

Node *formula_validate(Arena *arena, const Node *node) {
    Context *context = &node->input->context;
    const Code *code = code_parse(arena, node_source(node, PYTHON, formula_text(node)), false);
    context->read_clock = context->read_time = false;
    const Node *result = evaluate_formula(context, code, node);
    bool follows_clock = context->read_clock && may_follow_clock(node);
    if (context->read_clock && !follows_clock)
        warn_of_stopped_clock(node);
    Node *checked = validate_node(arena, result, node->key, node->parent);
    if (follows_clock) {
        checked->formula = arena_adopt(arena, ARENA_NEW(arena, Formula, 1), release_formula);
        checked->formula->code = code;
    }
    return checked;
}

Node *formula_current(Node *node) {
    Formula *formula = node->formula;
    const Clock *now = node->input->clock;
    if (!formula || !now)
        return node;
    const Clock *then = &formula->clock;
    if (formula->current && now->it == then->it && now->t == then->t && now->dt == then->dt)
        return formula->current;
    arena_free(&formula->arena);
    formula->current = NULL;
    Context context = node->input->context;
    context.arena = &formula->arena;
    context.clock = formula->clock = *now;
    context.steps = 0;
    const Node *result = evaluate_formula(&context, formula->code, node);
    formula->current = validate_node(&formula->arena, result, node->key, node->parent);
    return formula->current;
}

static Value written_value(Context *context, const Node *node, const char *path) {
    if (formula_text(node)) {
        Source source = {PYTHON, formula_text(node), path, node->where, false};
        if (++context->references > MAX_NESTING)
            fail(EXIT_BAD_INPUT, node->where, "%s depends on itself through get_value", path);
        Value value = code_value(context, code_parse(context->arena, source, false));
        context->references--;
        return value;
    }
    if (node->kind == NODE_MAPPING)
        fail(EXIT_BAD_INPUT, node->where, "get_value cannot give the keys and values in %s", path);
    Value value = node_value(node), *items = ARENA_NEW(context->arena, Value, node->count);
    context->steps += node->count;
    for (int i = 0; i < node->count; i++) {
        items[i] = written_value(context, node->items[i], path);
        value.depth = items[i].depth >= value.depth ? items[i].depth + 1 : value.depth;
    }
    value.items = items;
    return value;
}

bool formula_look_up(Context *context, const char *path, Value *value) {
    const Input *input = context->owner;
    const Node *node = input->source;
    char *names = arena_text(context->arena, path, strlen(path)), *rest, *end;
    for (char *name = strtok_r(names, "/", &rest); name && node;
         name = strtok_r(NULL, "/", &rest)) {
        long i = strtol(name, &end, 10);
        bool is_item = node->kind == NODE_LIST && !*end && i >= 0 && i < node->count;
        node = is_item ? node->items[i] : node_entry(node, name);
    }
    if (node)
        *value = written_value(context, node, path);
    return node != NULL;
}

bool formula_refers_to(const Node *node, const char *name) {
    const char *call = formula_text(node);
    for (size_t length = strlen(name); call && (call = strstr(call, "get_value("));) {
        call += strlen("get_value(");
        call += strspn(call, " '\"");
        if (strncmp(call, name, length) == 0 && strchr("'\"/", call[length]))
            return true;
    }
    for (int i = 0; i < node->count; i++)
        if (formula_refers_to(node->items[i], name))
            return true;
    return false;
}
