/* Lays a case over its bases, and overrides over the case. Mappings are merged key by key; lists
 * and single values replace what was there. */
#include <stdlib.h>
#include <string.h>

#include "input/limits.h"
#include "input/names.h"
#include "input/node.h"

/* The files that are being read, innermost first. */
typedef struct Lineage {
    const char *path, *text;
    const struct Lineage *heir;
} Lineage;

static Node *overlay(Arena *arena, Node *below, Node *above) {
    /* A section whose keys are all commented out changes nothing, but `null` removes it. */
    bool blank = above->kind == NODE_NULL && !*above->text;
    if (below->kind != NODE_MAPPING || (above->kind != NODE_MAPPING && !blank))
        return above;
    if (above->count > 0)
        below->where = above->where;
    for (int i = 0; i < above->count; i++) {
        Node *entry = above->items[i];
        int j = node_index(below, entry->name);
        if (j < 0)
            node_append(arena, below, entry);
        else
            below->items[j] = overlay(arena, below->items[j], entry);
    }
    return below;
}

static Node *read_case(Input *input, const Lineage *file);

static Node *read_base(Input *input, const Node *name, const Lineage *heir) {
    Arena *arena = &input->arena;
    if (!node_is_scalar(name))
        fail(EXIT_BAD_INPUT, name->where, "bases must be a list of file names");
    const char *path = file_find(arena, name->text, heir->path);
    if (!path)
        fail(EXIT_BAD_INPUT, name->where,
             "cannot find the base file '%s', in the current folder or beside %s", name->text,
             heir->path);
    if (++input->files >= MAX_FILES)
        fail(EXIT_BAD_INPUT, name->where, "too many bases: the limit is %d files", MAX_FILES);
    ARENA_APPEND(arena, const char *, input->named_files, input->named_file_count, path);
    size_t size;
    const char *bytes = file_read(arena, path, name->where, MAX_FILE_BYTES, &size);
    Lineage base = {path, text_decode(arena, bytes, size, path), heir};
    for (const Lineage *file = heir; file; file = file->heir)
        if (strcmp(file->text, base.text) == 0)
            fail(EXIT_BAD_INPUT, name->where, "the bases form a cycle: %s inherits from itself",
                 path);
    return read_case(input, &base);
}

/* Lays the bases that `header` names over `merged`, and takes their list out of it. */
static void add_bases(Input *input, Node *merged, Node *header, const Lineage *file) {
    int index = node_index(header, "bases");
    if (index < 0)
        return;
    const Node *bases = header->items[index];
    node_remove(header, index);
    if (bases->kind != NODE_LIST && bases->kind != NODE_NULL)
        overlay(&input->arena, merged, read_base(input, bases, file));
    for (int i = 0; bases->kind == NODE_LIST && i < bases->count; i++)
        overlay(&input->arena, merged, read_base(input, bases->items[i], file));
}

static Node *read_case(Input *input, const Lineage *file) {
    Node *tree = yaml_read(input, file->text, file->path, true);
    if (tree->kind == NODE_NULL)
        fail(EXIT_BAD_INPUT, (Where){file->path, 0}, "the file is empty");
    if (tree->kind != NODE_MAPPING)
        fail(EXIT_BAD_INPUT, tree->where,
             "this is not a case file, which consists of sections such as `mesh:` and `time:`");
    Node *merged = node_new(&input->arena, NODE_MAPPING, tree->where);
    add_bases(input, merged, node_entry(tree, "ocellaris"), file);
    add_bases(input, merged, node_entry(tree, "tideform"), file);
    return overlay(&input->arena, merged, tree);
}

Node *merge_case(Input *input, const char *bytes, size_t size, const char *path) {
    Lineage file = {path, text_decode(&input->arena, bytes, size, path), NULL};
    return read_case(input, &file);
}

/* The place of the item that `name` picks, which is made if it is the next of a list or absent
 * from a mapping. */
static Node **step_into(Arena *arena, Node *parent, const char *name, Where where) {
    if (parent->kind == NODE_NULL)
        parent->kind = strcmp(name, "0") == 0 ? NODE_LIST : NODE_MAPPING;
    if (node_is_scalar(parent))
        fail(EXIT_BAD_INPUT, where, "'%s' is under a single value, which has no keys", name);
    char *end;
    long index = parent->kind == NODE_LIST ? strtol(name, &end, 10) : node_index(parent, name);
    if (parent->kind == NODE_LIST && (*end || index < 0 || index > parent->count))
        fail(EXIT_BAD_INPUT, where, "'%s' must be a position in a list of %d, counted from 0", name,
             parent->count);
    if (index >= 0 && index < parent->count)
        return &parent->items[index];
    Node *item = node_new(arena, NODE_NULL, where);
    item->name = parent->kind == NODE_MAPPING ? name : NULL;
    node_append(arena, parent, item);
    return &parent->items[parent->count - 1];
}

/* Code may hold what YAML would take for a mapping or a comment, and the shell has had the quotes.
 */
static Node *override_value(Input *input, const char *key, const char *text, Where where) {
    text += strspn(text, " ");
    bool is_code = strncmp(text, "py$", 3) == 0 || (name_among(key, "cpp_code inside_code code") &&
                                                    strchr(text, ':') && !strchr("[\"'|>", *text));
    if (!is_code)
        return yaml_read(input, text, where.file, false);
    Node *value = node_new(&input->arena, NODE_STRING, where);
    value->text = text;
    return value;
}

static int height(const Node *node) {
    int most = 0;
    for (int i = 0; i < node->count; i++) {
        int below = 1 + height(node->items[i]);
        most = below > most ? below : most;
    }
    return most;
}

void merge_override(Input *input, const char *override) {
    Arena *arena = &input->arena;
    const char *text = text_decode(arena, override, strlen(override), "--set-input");
    size_t length = strcspn(text, "=");
    char *path = arena_text(arena, text, length), *rest;
    Where where = {arena_format(arena, "--set-input %.100s", path), 0};
    if (!text[length] || !path[strspn(path, "/ ")])
        fail(EXIT_BAD_INPUT, where, "expected path/to/key=value");
    while (path[length - 1] == ' ')
        path[--length] = '\0';
    Node **place = &input->source;
    const char *key = "";
    int depth = 0;
    for (char *name = strtok_r(path, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
        if (*name == '_')
            return;
        if (++depth > MAX_NESTING || strcmp(name, "<<") == 0)
            fail(EXIT_BAD_INPUT, where, "the path must be at most %d plain keys", MAX_NESTING);
        place = step_into(arena, *place, key = name, where);
    }
    Node *value = override_value(input, key, strchr(text, '=') + 1, where);
    if (depth + height(value) > MAX_NESTING)
        fail(EXIT_BAD_INPUT, where, "the value is nested too deeply: the limit is %d", MAX_NESTING);
    value->name = (*place)->name;
    *place = value;
    if (node_entry(node_entry(input->source, "ocellaris"), "bases") ||
        node_entry(node_entry(input->source, "tideform"), "bases"))
        fail(EXIT_BAD_INPUT, where, "bases can only be named in a file");
}
