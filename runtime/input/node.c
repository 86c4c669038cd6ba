#include "input/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"

enum { MAX_WARNINGS = 100 };

Node *node_new(Arena *arena, NodeKind kind, Where where) {
    Node *node = ARENA_NEW(arena, Node, 1);
    *node = (Node){.kind = kind, .where = where, .text = "", .text_line = where.line};
    return node;
}

void node_append(Arena *arena, Node *parent, Node *item) {
    ARENA_APPEND(arena, Node *, parent->items, parent->count, item);
}

int node_index(const Node *mapping, const char *name) {
    for (int i = 0; mapping && mapping->kind == NODE_MAPPING && i < mapping->count; i++)
        if (strcmp(mapping->items[i]->name, name) == 0)
            return i;
    return -1;
}

Node *node_entry(const Node *mapping, const char *name) {
    int i = node_index(mapping, name);
    return i < 0 ? NULL : mapping->items[i];
}

void node_remove(Node *mapping, int index) {
    for (int i = index + 1; i < mapping->count; i++)
        mapping->items[i - 1] = mapping->items[i];
    mapping->count--;
}

bool node_is_scalar(const Node *node) {
    return node->kind != NODE_NULL && node->kind != NODE_LIST && node->kind != NODE_MAPPING;
}

const char *node_type(const Node *mapping) {
    const Node *type = node_entry(mapping, "type");
    const Key *key = key_find(mapping->key->keys, "type", NULL);
    return type ? type->text : key ? key->fallback : NULL;
}

const char *node_path(const Node *node) {
    const Node *parent = node->parent;
    if (!parent)
        return "the case";
    Arena *arena = &node->input->arena;
    int position = 0;
    while (!node->name && position < parent->count && parent->items[position] != node)
        position++;
    const char *name = node->name ? node->name : arena_format(arena, "%d", position);
    return parent->parent ? arena_format(arena, "%s/%.80s", node_path(parent), name) : name;
}

const char *node_description(Arena *arena, const Node *node) {
    if (node->kind == NODE_LIST)
        return arena_format(arena, "a list of %d", node->count);
    if (node_is_scalar(node))
        return arena_format(arena, "'%.*s'", (int)strnlen(node->text, 60), node->text);
    return node->kind == NODE_MAPPING ? "keys and values" : "nothing";
}

void node_fail(const Node *node, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail(EXIT_BAD_INPUT, node->where, "%s %s", node_path(node), cause);
}

void input_warn(Input *input, Where where, const char *message) {
    if (input->warning_count == MAX_WARNINGS)
        return;
    const char *said = arena_format(&input->arena, "%d %s", where.line, message);
    for (int i = 0; i < input->warning_count; i++)
        if (strcmp(input->warnings[i], said) == 0)
            return;
    ARENA_APPEND(&input->arena, const char *, input->warnings, input->warning_count, said);
    log_warning(where, "%s", message);
}
