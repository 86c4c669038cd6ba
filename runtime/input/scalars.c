/* Single values: their types and ranges, and their passage to and from expressions. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "input/node.h"

void split_words(Arena *arena, const char *words, const char ***names, int *count) {
    while (words && *words) {
        size_t length = strcspn(words, " ");
        ARENA_APPEND(arena, const char *, *names, *count, arena_text(arena, words, length));
        words += length + (words[length] == ' ');
    }
}

/* Quotes around a number or a truth value are forgiven. */
static void unquote(Node *node) {
    Node plain = *node;
    yaml_resolve(&plain);
    if (node->kind == NODE_STRING && plain.kind != NODE_NULL)
        *node = plain;
}

static const char *number_hint(const Node *node) {
    const char *comma = strchr(node->text, ',');
    if (comma && isdigit((unsigned char)comma[1]))
        return "; a decimal comma must be a point";
    if (node->kind != NODE_STRING || name_matches(node->text, ".nan") ||
        name_matches(node->text, "nan"))
        return "";
    if (isdigit((unsigned char)*node->text) && !strpbrk(node->text, "+*/("))
        return "; numbers are written as 0.5 or 1e-3, in SI units, without the unit";
    return "; to work a value out, start it with py$";
}

static void check_range(const Node *node, Range range) {
    double value = node->number;
    if (!isfinite(value))
        node_fail(node, "must be finite, not %s", node->text);
    if (node->key->type == KEY_INT && fabs(value) > INT_MAX)
        node_fail(node, "is too large: %s is beyond %d", node->text, INT_MAX);
    bool unbounded = range.low == 0 && range.high == 0;
    if (unbounded ||
        (value >= range.low && value <= range.high && (value > range.low || !range.above)))
        return;
    if (range.low == range.high)
        node_fail(node, "must be %g, not %s", range.low, node->text);
    if (isfinite(range.high))
        node_fail(node, "must be from %.10g to %.10g, not %s", range.low, range.high, node->text);
    if (range.low == 0)
        node_fail(node, "must be %spositive, not %s", range.above ? "" : "zero or ", node->text);
    node_fail(node, "must be %s %g, not %s", range.above ? "above" : "at least", range.low,
              node->text);
}

static void check_number(Arena *arena, Node *node) {
    bool whole = node->key->type == KEY_INT;
    unquote(node);
    if (node->kind != NODE_INT && node->kind != NODE_REAL)
        node_fail(node, "must be a %snumber, not %s%s", whole ? "whole " : "",
                  node_description(arena, node), number_hint(node));
    if (whole && node->number != floor(node->number))
        node_fail(node, "must be a whole number, not %s", node->text);
    check_range(node, node->key->range);
}

static void check_bool(Arena *arena, Node *node) {
    unquote(node);
    if (node->kind == NODE_INT && (node->number == 0 || node->number == 1))
        node->kind = NODE_BOOL;
    if (node->kind != NODE_BOOL)
        node_fail(node, "must be yes or no, not %s", node_description(arena, node));
}

/* The word that `text` is, in any case and between any spaces; null if it is none. */
static const char *match(Arena *arena, const char *text, const char *const *words, int count) {
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    text = arena_text(arena, text, length);
    for (int i = 0; i < count; i++)
        if (name_matches(text, words[i]))
            return words[i];
    return NULL;
}

static void check_choice(Arena *arena, Node *node) {
    const char **choices = NULL, **refused = NULL, **aliases = NULL;
    int count = 0, refused_count = 0, alias_count = 0;
    split_words(arena, node->key->aliases, &aliases, &alias_count);
    split_words(arena, node->key->choices, &choices, &count);
    split_words(arena, node->key->refused, &refused, &refused_count);
    const char *choice = match(arena, node->text, choices, count);
    const char *alias = match(arena, node->text, aliases, alias_count);
    if (alias && count > 0) {
        choice = choices[0];
        input_warn(node->input, node->where,
                   arena_format(arena, "%s %s runs as %s, which solves the same equations",
                                node_path(node), alias, choice));
    }
    if (choice) {
        node->text = choice;
        return;
    }
    if (match(arena, node->text, refused, refused_count))
        node_fail(node, "%s is not supported: %s", node->text, node->key->advice);
    const char *all = arena_adopt(arena, name_list(choices, count), free);
    if (count <= 3)
        node_fail(node, "must be %s, not '%.60s'", all, node->text);
    node_fail(node, "cannot be '%.60s'; the nearest is %s, out of %s", node->text,
              name_nearest(node->text, choices, count), all);
}

Source node_source(const Node *node, Language language, const char *text) {
    return (Source){
        language, text, node_path(node), {node->where.file, node->text_line}, node->keeps_lines};
}

static void compile(Arena *arena, Node *node) {
    Language language = node->key->type == KEY_CPP ? CPP : PYTHON;
    const char *text = node->kind != NODE_BOOL ? node->text : node->number != 0 ? "1" : "0";
    const Code *code = code_parse(arena, node_source(node, language, text), true);
    node->expression = code_compile(&node->input->context, code);
}

void validate_scalar(Arena *arena, Node *node) {
    KeyType type = node->key->type;
    bool is_code = type == KEY_CPP || type == KEY_PYTHON;
    if (type == KEY_INT || type == KEY_REAL)
        check_number(arena, node);
    else if (type == KEY_BOOL)
        check_bool(arena, node);
    else if (!node_is_scalar(node))
        node_fail(node, "must be %s, not %s%s", is_code ? "an expression" : "a single value",
                  node_description(arena, node),
                  is_code ? "; code with ': ' in it, or a bracket at its start, needs quotes" : "");
    else if (type == KEY_CHOICE)
        check_choice(arena, node);
    else if (is_code)
        compile(arena, node);
    if (type == KEY_STRING || type == KEY_CHOICE)
        node->kind = NODE_STRING;
}

Node *node_from_value(Arena *arena, Value value, const Node *origin) {
    static const NodeKind kinds[] = {
        [VALUE_NONE] = NODE_NULL,  [VALUE_BOOL] = NODE_BOOL, [VALUE_INT] = NODE_INT,
        [VALUE_REAL] = NODE_REAL,  [VALUE_LIST] = NODE_LIST, [VALUE_STRING] = NODE_STRING,
        [VALUE_LAMBDA] = NODE_NULL};
    Node *node = node_new(arena, kinds[value.kind], origin->where);
    node->number = value.number;
    node->computed = true;
    if (node->kind == NODE_BOOL)
        node->text = value.number != 0 ? "yes" : "no";
    else if (node->kind == NODE_INT)
        node->text = arena_format(arena, "%.0f", value.number);
    else if (node->kind == NODE_REAL)
        node->text = real_text(arena, value.number);
    else if (node->kind == NODE_STRING)
        node->text = value.text;
    for (int i = 0; i < value.count; i++)
        node_append(arena, node, node_from_value(arena, value.items[i], origin));
    return node;
}

Value node_value(const Node *node) {
    static const ValueKind kinds[] = {
        [NODE_NULL] = VALUE_NONE, [NODE_BOOL] = VALUE_BOOL,     [NODE_INT] = VALUE_INT,
        [NODE_REAL] = VALUE_REAL, [NODE_STRING] = VALUE_STRING, [NODE_LIST] = VALUE_LIST};
    return (Value){.kind = kinds[node->kind],
                   .number = node->number,
                   .count = node->count,
                   .text = node->kind == NODE_LIST ? "[" : node->text};
}

Value node_to_constant(Arena *arena, const Node *node) {
    const char *comma = strchr(node->text, ',');
    if (node->kind == NODE_MAPPING)
        node_fail(node, "must be a number, a string or a list; code with ': ' needs quotes");
    if (comma && comma[1] && !node->text[strspn(node->text, "0123456789+-eE,")])
        node_fail(node, "is '%.60s'; a decimal comma must be a point", node->text);
    Value value = node_value(node), *items = ARENA_NEW(arena, Value, node->count);
    for (int i = 0; i < node->count; i++) {
        items[i] = node_to_constant(arena, node->items[i]);
        value.depth = items[i].depth >= value.depth ? items[i].depth + 1 : value.depth;
    }
    value.items = items;
    return value;
}
