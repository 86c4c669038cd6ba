/* Builds a tree from libyaml's events, so that the limits hold before anything is expanded. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "input/limits.h"
#include "input/names.h"
#include "input/node.h"

typedef struct {
    const char *name;
    const Node *node;
} Anchor;

typedef struct {
    Input *input;
    const char *text, *path;
    bool numbered;
    yaml_parser_t parser;
    yaml_event_t event; /* the one in hand */
    Anchor *anchors;
    int anchor_count;
} Reader;

static void release(void *object) {
    Reader *reader = object;
    yaml_event_delete(&reader->event);
    yaml_parser_delete(&reader->parser);
}

static Where place(const Reader *reader, yaml_mark_t mark) {
    return (Where){reader->path, reader->numbered ? (int)mark.line + 1 : 0};
}

static const char *line_text(Reader *reader, size_t line) {
    const char *start = reader->text;
    for (; line > 0 && strchr(start, '\n'); line--)
        start = strchr(start, '\n') + 1;
    return arena_text(&reader->input->arena, start, strcspn(start, "\n"));
}

static const char *syntax_hint(const char *problem, const char *line) {
    if (strstr(line, "py$") || strstr(line, "code") || strstr(line, " ? "))
        return "; code with ': ', ' #' or, inside [ ] or { }, commas or brackets needs quotes";
    if (strstr(problem, "cannot start"))
        return "; nothing can start with `, @ or % unless it is in quotes";
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return "; in double quotes a backslash is an escape, so use single quotes or /";
    if (strstr(problem, "mapping values") || strstr(problem, "expected key") ||
        strstr(problem, "'-' indicator") || strstr(problem, "expected ':'"))
        return "; check the indentation, and that each key has a colon and a space after it";
    return "";
}

static _Noreturn void fail_syntax(Reader *reader) {
    const yaml_parser_t *parser = &reader->parser;
    const char *problem = parser->problem ? parser->problem : "out of memory";
    const char *line = line_text(reader, parser->problem_mark.line);
    Where where = place(reader, parser->problem_mark), start = place(reader, parser->context_mark);
    if (memchr(line, '\t', strspn(line, " \t-")))
        fail(EXIT_BAD_INPUT, where, "this line is indented with a tab; YAML allows only spaces");
    const char *context = "";
    if (parser->context && start.line != where.line)
        context = arena_format(&reader->input->arena, " %s that starts on line %d", parser->context,
                               start.line);
    fail(EXIT_BAD_INPUT, where, "not valid YAML: %s%s%s", problem, context,
         syntax_hint(problem, line));
}

static yaml_event_type_t advance(Reader *reader) {
    yaml_event_delete(&reader->event);
    if (!yaml_parser_parse(&reader->parser, &reader->event))
        fail_syntax(reader);
    return reader->event.type;
}

void yaml_resolve(Node *scalar) {
    const char *text = scalar->text;
    bool yes = name_matches(text, "yes") || name_matches(text, "true") || name_matches(text, "on");
    bool no = name_matches(text, "no") || name_matches(text, "false") || name_matches(text, "off");
    scalar->kind = yes || no ? NODE_BOOL : NODE_STRING;
    scalar->number = yes;
    if (!*text || name_among(text, "~ null Null NULL"))
        scalar->kind = NODE_NULL;

    const char *digits = text + (*text == '-' || *text == '+');
    if (name_matches(digits, ".inf")) {
        scalar->kind = NODE_REAL;
        scalar->number = *text == '-' ? -INFINITY : INFINITY;
    }
    char compact[400], *end; /* without the underscores that may group digits */
    size_t length = 0;
    if (!isdigit((unsigned char)digits[*digits == '.']) || strlen(text) >= sizeof compact)
        return;
    for (const char *c = text; *c; c++)
        if (*c != '_')
            compact[length++] = *c;
    compact[length] = '\0';
    double number = strtod(compact, &end);
    if (*end)
        return;
    scalar->kind = digits[strspn(digits, "0123456789_")] ? NODE_REAL : NODE_INT;
    scalar->number = number;
}

static Node *new_node(Reader *reader, NodeKind kind, size_t bytes, int depth) {
    Input *input = reader->input;
    Where where = place(reader, reader->event.start_mark);
    input->bytes += bytes;
    if (depth > MAX_NESTING)
        fail(EXIT_BAD_INPUT, where, "lists and mappings are nested too deeply: the limit is %d",
             MAX_NESTING);
    if (++input->nodes > MAX_NODES || input->bytes > 2 * (size_t)MAX_FILE_BYTES)
        fail(EXIT_BAD_INPUT, where,
             "the case is too large with its aliases expanded: the limit is %d values or %d MB",
             MAX_NODES, 2 * MAX_FILE_BYTES >> 20);
    return node_new(&input->arena, kind, where);
}

static Node *copy(Reader *reader, const Node *original, int depth) {
    size_t bytes = strlen(original->text) + (original->name ? strlen(original->name) : 0);
    Node *node = new_node(reader, original->kind, bytes, depth);
    *node = *original;
    node->items = NULL;
    node->count = 0;
    for (int i = 0; i < original->count; i++)
        node_append(&reader->input->arena, node, copy(reader, original->items[i], depth + 1));
    return node;
}

static Node *read_alias(Reader *reader, int depth) {
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (int i = reader->anchor_count - 1; i >= 0; i--)
        if (strcmp(reader->anchors[i].name, name) == 0) {
            Node *node = copy(reader, reader->anchors[i].node, depth);
            node->name = NULL;
            return node;
        }
    fail(EXIT_BAD_INPUT, place(reader, reader->event.start_mark),
         "the alias *%.60s has no complete anchor &%.60s before it", name, name);
}

static Node *read_scalar(Reader *reader, const char *tag, int depth) {
    const yaml_event_t *event = &reader->event;
    yaml_scalar_style_t style = event->data.scalar.style;
    Node *node = new_node(reader, NODE_STRING, event->data.scalar.length, depth);
    node->text = arena_text(&reader->input->arena, (const char *)event->data.scalar.value,
                            event->data.scalar.length);
    node->keeps_lines = style == YAML_LITERAL_SCALAR_STYLE;
    node->text_line += reader->numbered && (node->keeps_lines || style == YAML_FOLDED_SCALAR_STYLE);
    if (tag ? strcmp(tag, YAML_STR_TAG) != 0 : style == YAML_PLAIN_SCALAR_STYLE)
        yaml_resolve(node);
    return node;
}

static Node *read_node(Reader *reader, int depth);

/* [0, -9,81] has a comma between digits, while its other commas have a space after them. */
static Node *read_list(Reader *reader, int depth) {
    Node *list = new_node(reader, NODE_LIST, 0, depth);
    bool tight = false, spaced = false;
    for (size_t end = 0; advance(reader) != YAML_SEQUENCE_END_EVENT;) {
        bool adjoins = reader->event.start_mark.index == end + 1;
        Node *item = read_node(reader, depth + 1);
        if (list->count > 0) {
            spaced |= !adjoins;
            tight |= adjoins && list->items[list->count - 1]->kind == NODE_INT &&
                     isdigit((unsigned char)*item->text) && !strchr(item->text, '.');
        }
        end = reader->event.end_mark.index;
        node_append(&reader->input->arena, list, item);
    }
    list->has_comma = tight && spaced;
    return list;
}

static void add_entry(Reader *reader, Node *mapping, Node *entry) {
    if (mapping->count == MAX_KEYS)
        fail(EXIT_BAD_INPUT, entry->where, "too many keys in one mapping: the limit is %d",
             MAX_KEYS);
    node_append(&reader->input->arena, mapping, entry);
}

/* YAML's `<<: *anchor` brings in the entries that the mapping lacks. */
static void inherit(Reader *reader, Node *mapping, const Node *other) {
    if (node_is_scalar(other))
        fail(EXIT_BAD_INPUT, other->where, "<< must be followed by a mapping or a list of them");
    for (int i = 0; i < other->count; i++)
        if (other->kind == NODE_LIST)
            inherit(reader, mapping, other->items[i]);
        else if (!node_entry(mapping, other->items[i]->name))
            add_entry(reader, mapping, other->items[i]);
}

static void set_entry(Reader *reader, Node *mapping, Node *entry) {
    int earlier = node_index(mapping, entry->name);
    if (earlier < 0) {
        add_entry(reader, mapping, entry);
        return;
    }
    input_warn(reader->input, entry->where,
               arena_format(&reader->input->arena,
                            "the key '%.60s' is given twice; this replaces the one on line %d",
                            entry->name, mapping->items[earlier]->where.line));
    mapping->items[earlier] = entry;
}

static Node *read_mapping(Reader *reader, int depth) {
    Node *mapping = new_node(reader, NODE_MAPPING, 0, depth);
    Node *inherited = node_new(&reader->input->arena, NODE_LIST, mapping->where);
    while (advance(reader) != YAML_MAPPING_END_EVENT) {
        const Node *key = read_node(reader, depth + 1);
        if (key->kind == NODE_LIST || key->kind == NODE_MAPPING)
            fail(EXIT_BAD_INPUT, key->where, "a key must be a word; code with ': ' needs quotes");
        advance(reader);
        Node *entry = read_node(reader, depth + 1);
        entry->name = key->text;
        entry->where = key->where;
        if (strcmp(key->text, "<<") == 0)
            node_append(&reader->input->arena, inherited, entry);
        else if (*key->text != '_')
            set_entry(reader, mapping, entry);
    }
    inherit(reader, mapping, inherited);
    return mapping;
}

/* The node that starts with the event in hand. */
static Node *read_node(Reader *reader, int depth) {
    const yaml_event_t *event = &reader->event;
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, depth);
    Arena *arena = &reader->input->arena;
    bool scalar = event->type == YAML_SCALAR_EVENT, list = event->type == YAML_SEQUENCE_START_EVENT;
    const char *anchor = (const char *)(scalar ? event->data.scalar.anchor
                                        : list ? event->data.sequence_start.anchor
                                               : event->data.mapping_start.anchor);
    const char *tag = (const char *)(scalar ? event->data.scalar.tag
                                     : list ? event->data.sequence_start.tag
                                            : event->data.mapping_start.tag);
    if (tag && (*tag == '!' || strstr(tag, "python/")))
        fail(EXIT_BAD_INPUT, place(reader, event->start_mark),
             "the tag '%.80s' is not supported; code that starts with ! needs quotes", tag);
    if (anchor && reader->anchor_count == MAX_KEYS)
        fail(EXIT_BAD_INPUT, place(reader, event->start_mark), "too many anchors: the limit is %d",
             MAX_KEYS);
    anchor = anchor ? arena_text(arena, anchor, strlen(anchor)) : NULL;
    Node *node = scalar ? read_scalar(reader, tag, depth)
                 : list ? read_list(reader, depth)
                        : read_mapping(reader, depth);
    if (anchor)
        ARENA_APPEND(arena, Anchor, reader->anchors, reader->anchor_count,
                     ((Anchor){anchor, node}));
    return node;
}

Node *yaml_read(Input *input, const char *text, const char *path, bool numbered) {
    Reader *reader = ARENA_NEW(&input->arena, Reader, 1);
    *reader = (Reader){.input = input, .text = text, .path = path, .numbered = numbered};
    if (!yaml_parser_initialize(&reader->parser))
        fail_alone(EXIT_RUN_FAILED, NOWHERE, "out of memory");
    arena_adopt(&input->arena, reader, release);
    yaml_parser_set_input_string(&reader->parser, (const unsigned char *)text, strlen(text));

    Node *root = node_new(&input->arena, NODE_NULL, (Where){path, 0});
    advance(reader);
    while (advance(reader) == YAML_DOCUMENT_START_EVENT) {
        advance(reader);
        Node *document = read_node(reader, 0);
        if (root->kind == NODE_NULL)
            root = document;
        else if (document->kind != NODE_NULL)
            fail(EXIT_BAD_INPUT, document->where,
                 "a second YAML document starts here; remove the --- before it");
        advance(reader);
    }
    release(reader);
    return root;
}
