/* Reading the validated tree. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "input/node.h"

static _Noreturn void no_such_key(const Node *node, const char *name) {
    fprintf(stderr, "tideform: internal error: %s has no key '%s' in the table\n", node_path(node),
            name);
    abort();
}

/* Reading changes no value, but it is noted, defaults are made and formulas brought up to date. */
static Node *current(const Node *node) {
    ((Node *)node)->read = true;
    return formula_current((Node *)node);
}

static Node *default_entry(Node *mapping, const char *name) {
    for (int i = 0; i < mapping->default_count; i++)
        if (strcmp(mapping->defaults[i]->name, name) == 0)
            return mapping->defaults[i];
    const Key *keys = mapping->key ? mapping->key->keys : NULL;
    const Key *key = keys ? key_find(keys, name, node_type(mapping)) : NULL;
    if (!key)
        no_such_key(mapping, name);
    Arena *arena = &mapping->input->arena;
    Node *entry = validate_default(mapping, key, arena_text(arena, name, strlen(name)));
    ARENA_APPEND(arena, Node *, mapping->defaults, mapping->default_count, entry);
    return entry;
}

static Node *child(Node *node, const char *name) {
    Node *entry = node_entry(node, name);
    if (entry)
        return current(entry);
    char *end;
    long i = strtol(name, &end, 10);
    return *end ? default_entry(node, name) : (Node *)input_item(node, (int)i);
}

const Node *input_at(const Node *node, const char *path) {
    Node *found = current(node);
    while (*path) {
        char name[256];
        size_t length = strcspn(path, "/");
        snprintf(name, sizeof name, "%.*s", (int)length, path);
        found = child(found, name);
        path += length + (path[length] == '/');
    }
    return found;
}

const Node *input_find(const Node *node, const char *path) {
    const Node *found = input_at(node, path);
    return found->written ? found : NULL;
}

bool input_has(const Node *node, const char *path) {
    return input_at(node, path)->written;
}

Where input_where(const Node *node, const char *path) {
    return input_at(node, path)->where;
}

int input_count(const Node *node) {
    if (!node)
        return 0;
    node = current(node);
    return node_is_scalar(node) ? 1 : node->count;
}

const Node *input_item(const Node *node, int i) {
    node = current(node);
    if (node->kind != NODE_LIST && node->kind != NODE_MAPPING)
        return node;
    if (node->count == 1 && node->key && node->key->shape == SOME)
        i = 0;
    if (i < 0 || i >= node->count)
        no_such_key(node, arena_format(&node->input->arena, "%d", i));
    return current(node->items[i]);
}

const char *input_key(const Node *node, int i) {
    return node->items[i]->name;
}

bool input_is_list(const Node *node) {
    return current(node)->kind == NODE_LIST;
}

bool input_is_mapping(const Node *node) {
    return node->kind == NODE_MAPPING;
}

bool input_is_number(const Node *node) {
    node = current(node);
    return node->kind == NODE_INT || node->kind == NODE_REAL;
}

/* A list of one stands for its item. */
static const Node *single(const Node *node, const char *path) {
    node = input_at(node, path);
    return node->kind == NODE_LIST && node->count == 1 ? input_item(node, 0) : node;
}

double input_real(const Node *node, const char *path) {
    return single(node, path)->number;
}

int input_int(const Node *node, const char *path) {
    double number = input_real(node, path), largest = 2147483647;
    return (int)(number > largest ? largest : number < -largest ? -largest : number);
}

bool input_bool(const Node *node, const char *path) {
    return input_real(node, path) != 0;
}

const char *input_string(const Node *node, const char *path) {
    return single(node, path)->text;
}

bool input_is(const Node *node, const char *path, const char *text) {
    return strcmp(input_string(node, path), text) == 0;
}

static bool any_meets(const Node *list, const char *condition, Where where) {
    for (int i = 0; i < input_count(list); i++)
        if (input_meets(input_item(list, i), condition, where))
            return true;
    return false;
}

bool input_is_tank(const Node *node) {
    const Node *regions = node_entry(node->input->source, "boundary_conditions");
    for (int r = 0; regions && r < (regions->kind == NODE_LIST ? regions->count : 1); r++) {
        const Node *region = regions->kind == NODE_LIST ? regions->items[r] : regions;
        const Node *type = node_entry(node_entry(region, "u"), "type");
        if (type && name_matches(type->text, "WaveBoundary"))
            return true;
    }
    return false;
}

void input_suggest(const Node *node, const char *path, double value) {
    Node *entry = (Node *)input_at(node, path);
    entry->number = entry->written ? entry->number : value;
}

bool input_meets(const Node *node, const char *condition, Where where) {
    size_t length = strcspn(condition, "=");
    const char *path = arena_text(&node->input->arena, condition, length);
    const char *text = condition[length] ? condition + length + 1 : NULL;
    const char *section = arena_text(&node->input->arena, path, strcspn(path, "/"));
    const Key *key = key_at(node->key, section);
    if (key && key->shape == LIST && key->keys && path[strlen(section)])
        return any_meets(input_at(node, section), condition + strlen(section) + 1, where);
    key = key_at(node->key, path);
    if (!key)
        fail(EXIT_BAD_INPUT, where, "a case has no key '%s' here", path);
    if (text &&
        (key->type != KEY_CHOICE || key->shape != SINGLE || !name_among(text, key->choices)))
        fail(EXIT_BAD_INPUT, where, "'%s' is no choice of the key '%s'", text, path);
    if (text)
        return input_is(node, path, text);
    bool is_number = key->shape == SINGLE && key->type <= KEY_REAL;
    if (key->shape == LIST)
        return input_count(input_find(node, path)) > 0;
    return input_has(node, path) && (!is_number || input_real(node, path) != 0);
}

int input_reals(const Node *node, const char *path, double *values, int capacity) {
    node = input_at(node, path);
    int count = input_count(node);
    for (int i = 0; i < capacity; i++)
        values[i] = i < count ? input_item(node, i)->number : 0;
    return count;
}

const Expression *input_expression(const Node *node, const char *path) {
    return single(node, path)->expression;
}

char *input_file(const Node *node, const char *path) {
    node = input_at(node, path);
    Input *input = node->input;
    const char *found = file_find(&input->arena, node->text, input->path);
    if (!found) /* a base may name a file that lies beside itself */
        found = file_find(&input->arena, node->text, node->where.file);
    if (!found)
        fail(EXIT_BAD_INPUT, node->where,
             "%s: cannot find the file '%s', in the current folder or beside the case",
             node_path(node), node->text);
    ARENA_APPEND(&input->arena, const char *, input->named_files, input->named_file_count, found);
    return format_text("%s", found);
}

/* What is for people, is read by the input itself, is switched off, is read only when due, or is
 * documented as not needed. */
static bool may_be_unread(const Node *node) {
    const Node *enabled = node_entry(node, "enabled");
    if (!node->key || node->key->type == KEY_NOTE || (enabled && enabled->number == 0))
        return true;
    return node->name &&
           name_among(node->name, "name ocellaris tideform user_code time output cpp");
}

static bool holds_a_value(const Node *node) {
    for (int i = 0; i < node->count; i++)
        if (holds_a_value(node->items[i]))
            return true;
    return node_is_scalar(node);
}

static void warn_unread(const Node *node) {
    if (may_be_unread(node))
        return;
    Input *input = node->input;
    if (!node->read && node->name && holds_a_value(node)) {
        input_warn(input, node->where,
                   arena_format(&input->arena, "%s has no effect in this case", node_path(node)));
        return;
    }
    for (int i = 0; i < node->count; i++)
        warn_unread(node->items[i]);
}

void input_warn_unread(const Input *input) {
    warn_unread(input->root);
}
