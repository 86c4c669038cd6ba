/* Makes the validated tree from the one that was written, walking it beside the table of keys. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "input/node.h"

/* A node for `source` under `parent`, without its items so far. */
static Node *start_node(Arena *arena, const Node *source, const Key *key, Node *parent) {
    Node *node = node_new(arena, source->kind, source->where);
    *node = *source;
    node->items = NULL;
    node->count = 0;
    node->input = parent->input;
    node->parent = parent;
    node->key = key;
    node->written = true;
    return node;
}

/* A node that is being filled from its source, as the context of a Work. */
typedef struct {
    Arena *arena;
    Node *node;
    const Node *source;
} Filling;

/* ---- Lists */

static bool is_on_velocity(const Node *node) {
    return node->parent->name && strcmp(node->parent->name, "u") == 0;
}

static void check_length(const Node *node, int count) {
    const Key *key = node->key;
    bool per_dimension = key->shape != LIST && !key->length;
    bool single = per_dimension && key->shape != VECTOR && !is_on_velocity(node);
    int wanted = single ? 1 : per_dimension ? node->input->ndim : key->length;
    if (!wanted || count == wanted || (count == 1 && key->shape == SOME))
        return;
    const char *hint = node->has_comma && count > wanted ? "; a decimal comma must be a point" : "";
    if (single)
        node_fail(node, "must be one value, not a list of %d%s", count, hint);
    if (per_dimension)
        node_fail(node, "must be a list of %d values on this %dD mesh, not of %d%s", wanted, wanted,
                  count, hint);
    node_fail(node, "must be a list of %d values, not of %d%s", wanted, count, hint);
}

static void validate_item(void *context, int i) {
    const Filling *f = context;
    node_append(f->arena, f->node,
                validate_node(f->arena, f->source->items[i], f->node->key, f->node));
}

/* Mappings stand alone, but a list of values is good or bad as a whole. */
static void validate_items(Arena *arena, Node *node, const Node *source, const Key *key) {
    for (int i = 0; i < source->count; i++)
        if (!key || key->type != KEY_MAPPING)
            node_append(arena, node, validate_node(arena, source->items[i], key, node));
        else if (!flaw_attempt(node, validate_item, &(Filling){arena, node, source}, i))
            flaw_hush(node, source->items[i]);
}

static void warn_of_comma(const Node *node) {
    if (node->has_comma)
        input_warn(node->input, node->where,
                   arena_format(&node->input->arena,
                                "%s is read as %d values; if it has a decimal comma, use a point",
                                node_path(node), node->count));
}

/* ---- Mappings */

static const char *after_comments(const char *code) {
    while (*(code += strspn(code, " \n")) == '#')
        code += strcspn(code, "\n");
    return code;
}

/* Whether Ocellaris would do nothing for it: off, empty, or hooks that are all disabled. */
static bool is_off(const Node *source) {
    const Node *enabled = node_entry(source, "enabled");
    if (enabled)
        return is_off(enabled);
    for (int i = 0; i < source->count; i++)
        if (!is_off(source->items[i]))
            return false;
    if (source->kind == NODE_STRING)
        return !*after_comments(source->text);
    return !node_is_scalar(source) || (source->kind == NODE_BOOL && source->number == 0);
}

static void check_refused(Arena *arena, const Node *entry, const Key *key, Node *mapping) {
    Node *node = start_node(arena, entry, key, mapping);
    const Node *value = formula_text(entry) ? validate_node(arena, entry, NULL, mapping) : entry;
    const char **accepted = NULL;
    int count = 0;
    split_words(arena, key->choices, &accepted, &count);
    char *word = arena_text(arena, value->text, strlen(value->text));
    for (char *space = word; (space = strchr(space, ' '));)
        *space = '_';
    if (value->kind == NODE_REAL)
        word = arena_format(arena, "%g", value->number);
    for (int i = 0; i < count; i++)
        if (name_matches(word, accepted[i]))
            return;
    if (is_off(value))
        return;
    if (key->choices && node_is_scalar(value))
        node_fail(node, "%.60s is not supported: %s", value->text, key->doc);
    node_fail(node, "is not supported: %s", key->doc);
}

static void note_ignored(const Node *mapping, const char *name) {
    Input *input = mapping->input;
    const Node *section = mapping->name || !mapping->parent ? mapping : mapping->parent;
    const char *path =
        section->parent ? arena_format(&input->arena, "%s/%s", node_path(section), name) : name;
    for (int i = 0; i < input->ignored_count; i++)
        if (strcmp(input->ignored[i], path) == 0)
            return;
    ARENA_APPEND(&input->arena, const char *, input->ignored, input->ignored_count, path);
}

/* The path of some mapping under `keys` that has this key, or null. */
static const char *home_of(Arena *arena, const Key *keys, const char *name) {
    for (const Key *key = keys; key->names; key++) {
        if (!key->keys)
            continue;
        const char *own = arena_text(arena, key->names, strcspn(key->names, " "));
        const Key *found = key_find(key->keys, name, NULL);
        if (found && found->doc && *found->names != '*')
            return own;
        const char *below = home_of(arena, key->keys, name);
        if (below)
            return arena_format(arena, "%s/%s", own, below);
    }
    return NULL;
}

static _Noreturn void fail_unknown(Arena *arena, const Node *mapping, const Node *entry) {
    const char **names = NULL, *name = entry->name, *hint = "";
    int count = 0;
    for (int i = 0; key_find(mapping->key->keys, name, NULL) && i < mapping->input->unknown_count;
         i++)
        ARENA_APPEND(arena, const char *, names, count, mapping->input->unknowns[i]);
    for (const Key *key = mapping->key->keys; key->names; key++)
        if (key_applies(key, node_type(mapping)) && !key->declared)
            split_words(arena, key->names, &names, &count);
    const char *home = home_of(arena, case_key.keys, name);
    if (entry->kind == NODE_NULL && isdigit((unsigned char)*name))
        hint = "; a decimal comma must be a point";
    else if (strchr(name, ':'))
        hint = "; a colon needs a space after it";
    else if (entry->kind == NODE_NULL && strpbrk(name, "()[]"))
        hint = "; inside { }, code with commas needs quotes";
    else if (key_find(case_key.keys, name, NULL))
        hint = "; that is a section, which starts at the margin";
    else if (home)
        hint = arena_format(arena, "; there is a key of that name under %s", home);
    const char *nearest = name_nearest(name, names, count);
    fail_hush("%s lacks the required key '%s'", node_path(mapping), nearest);
    fail(EXIT_BAD_INPUT, entry->where, "unknown key '%.60s' in %s; the nearest known key is '%s'%s",
         name, node_path(mapping), nearest, hint);
}

/* Makes what an entry means to expressions known to the entries after it. */
static void publish(Arena *arena, const Node *node) {
    Context *context = &node->input->context;
    const Node *parent = node->parent;
    if (!parent->name)
        return;
    if (strcmp(parent->name, "time") == 0 && strcmp(node->name, "dt") == 0)
        context->clock.dt = node->number;
    if (strcmp(parent->name, "time") == 0 && strcmp(node->name, "tstart") == 0)
        context->clock.t = node->number;
    if (strcmp(parent->name, "constants") != 0)
        return;
    if (name_among(node->name, "t it dt ndim"))
        input_warn(node->input, node->where,
                   arena_format(arena, "the constant '%s' hides the solver's own %s in expressions",
                                node->name, node->name));
    context->constants =
        variable_new(arena, node->name, node_to_constant(arena, node), context->constants);
}

/* Until the forms are known, any mapping may be for an unknown. */
static bool may_be_declared(const Input *input, const Node *entry) {
    for (int i = 0; i < input->unknown_count; i++)
        if (!strcmp(input->unknowns[i], entry->name))
            return true;
    return !input->knows_unknowns && entry->kind == NODE_MAPPING;
}

static void validate_entry(Arena *arena, Node *mapping, const Node *entry) {
    const char *type = node_type(mapping);
    const Key *key = key_find(mapping->key->keys, entry->name, type);
    if (!key || (key->declared && !may_be_declared(mapping->input, entry)))
        fail_unknown(arena, mapping, entry);
    if (entry->kind == NODE_NULL)
        return;
    if (key->type == KEY_IGNORED) {
        note_ignored(mapping, entry->name);
    } else if (key->type == KEY_REFUSED) {
        check_refused(arena, entry, key, mapping);
    } else if (key_applies(key, type)) {
        Node *node = validate_node(arena, entry, key, mapping);
        if (node->kind != NODE_NULL)
            node_append(arena, mapping, node);
        publish(arena, node);
    } else if (type && (node_entry(mapping, "type") || !mapping->flawed)) {
        input_warn(mapping->input, entry->where,
                   arena_format(arena, "%s/%s has no effect with type %s", node_path(mapping),
                                entry->name, type));
    }
}

static void validate_entry_at(void *context, int i) {
    const Filling *f = context;
    validate_entry(f->arena, f->node, f->source->items[i]);
}

static bool is_forgiven(const Node *mapping, const Node *entry) {
    const Key *key = key_find(mapping->key->keys, entry->name, NULL);
    const Node *type = node_entry(entry, "type");
    const char **strict = NULL;
    int count = 0;
    if (key)
        split_words(&mapping->input->arena, key->strict, &strict, &count);
    for (int i = 0; type && i < count; i++)
        if (name_matches(type->text, strict[i]))
            return false;
    return count > 0;
}

static void forgive_entry(Filling *f, int i) {
    Input *input = f->node->input;
    input->forgiving = true;
    const char *message = fail_catch(validate_entry_at, f, i);
    input->forgiving = false;
    const char *cause = message ? strstr(message, "error: ") : NULL;
    if (cause)
        input_warn(
            input, f->source->items[i]->where,
            arena_format(f->arena, "this condition is left out: %s", cause + strlen("error: ")));
}

static void attempt_entry(Arena *arena, Node *mapping, const Node *source, int i) {
    Filling filling = {arena, mapping, source};
    if (is_forgiven(mapping, source->items[i]))
        forgive_entry(&filling, i);
    else if (!flaw_attempt(mapping, validate_entry_at, &filling, i)) {
        fail_hush("%s lacks the required key '%s'", node_path(mapping), source->items[i]->name);
        flaw_hush(mapping, source->items[i]);
    }
}

typedef struct {
    const Node *mapping;
    const char **names;
} Requirement;

static void require(void *context, int i) {
    const Requirement *r = context;
    if (!node_entry(r->mapping, r->names[i]))
        node_fail(r->mapping, "lacks the required key '%s'", r->names[i]);
}

static void check_required(Arena *arena, Node *mapping) {
    for (const Key *key = mapping->key->keys; key->names; key++) {
        const char **names = NULL;
        int count = 0;
        if (key->required && key_applies(key, node_type(mapping)))
            split_words(arena, key->names, &names, &count);
        for (int i = 0; i < count; i++)
            flaw_attempt(mapping, require, &(Requirement){mapping, names}, i);
    }
}

/* Validates the entry ahead of the others if the table has it as a key of that type. */
static const Node *validate_first(Arena *arena, Node *node, const Node *source, const char *name,
                                  KeyType type) {
    const Key *key = key_find(node->key->keys, name, NULL);
    const Node *entry = key && key->type == type ? node_entry(source, name) : NULL;
    if (entry)
        attempt_entry(arena, node, source, node_index(source, name));
    return entry;
}

/* The type decides which keys there are, and what is not enabled need not be right. */
static void validate_mapping(Arena *arena, Node *node, const Node *source) {
    if (source->kind != NODE_MAPPING)
        node_fail(node, "must hold keys and values, not %s%s", node_description(arena, source),
                  strchr(source->text, ':') ? "; a colon needs a space after it" : "");
    const Node *type = validate_first(arena, node, source, "type", KEY_CHOICE);
    const Node *enabled = validate_first(arena, node, source, "enabled", KEY_BOOL);
    if (enabled && !input_bool(node, "enabled"))
        return;
    for (int i = 0; i < source->count; i++)
        if (source->items[i] != type && source->items[i] != enabled)
            attempt_entry(arena, node, source, i);
    check_required(arena, node);
}

/* ---- Any node */

static void validate_single(Arena *arena, Node *node, const Node *source) {
    if (node->key->type == KEY_MAPPING) {
        validate_mapping(arena, node, source);
        return;
    }
    node->count = source->count; /* for the message, if it is not single */
    validate_scalar(arena, node);
}

/* A list of one, where the table has a list and the user wrote the item alone. */
static Node *as_list(Arena *arena, const Node *source) {
    Node *list = node_new(arena, NODE_LIST, source->where);
    Node *item = node_new(arena, source->kind, source->where);
    *item = *source;
    item->name = NULL;
    list->name = source->name;
    node_append(arena, list, item);
    return list;
}

Node *validate_node(Arena *arena, const Node *source, const Key *key, Node *parent) {
    Node *node = start_node(arena, source, key, parent);
    if (key && key->type == KEY_NOTE) {
        node->items = source->items;
        node->count = source->count;
        return node;
    }
    if (formula_text(source))
        return formula_validate(arena, node);
    bool is_item = parent->kind == NODE_LIST;
    if (source->kind == NODE_NULL && !is_item && !node->input->clock)
        return node;
    if (!key || key->type == KEY_ANY) {
        validate_items(arena, node, source, NULL);
    } else if (key->shape == SINGLE || is_item) {
        validate_single(arena, node, source);
    } else if (source->kind == NODE_LIST) {
        validate_items(arena, node, source, key);
        check_length(node, node->count);
    } else if (key->type == KEY_MAPPING) {
        return validate_node(arena, as_list(arena, source), key, parent);
    } else {
        validate_single(arena, node, source);
        check_length(node, 1);
    }
    warn_of_comma(node);
    return node;
}

static void mark_default(Node *node) {
    node->written = false;
    for (int i = 0; i < node->count; i++)
        mark_default(node->items[i]);
}

Node *validate_default(Node *mapping, const Key *key, const char *name) {
    Input *input = mapping->input;
    const char *fallback = key->in_tank && input_is_tank(mapping) ? key->in_tank : key->fallback;
    Node *source = fallback ? yaml_read(input, fallback, mapping->where.file, false)
                            : node_new(&input->arena, NODE_NULL, mapping->where);
    source->name = name;
    source->where = mapping->where;
    Node *node = fallback ? validate_node(&input->arena, source, key, mapping)
                          : start_node(&input->arena, source, key, mapping);
    mark_default(node);
    return node;
}

static void check_declared(void *context, int i) {
    const Node *mapping = context, *entry = mapping->items[i];
    if (entry->key && entry->key->declared && !may_be_declared(mapping->input, entry))
        fail_unknown(&mapping->input->arena, mapping, entry);
}

static void check_all_declared(const Node *mapping) {
    for (int i = 0; i < mapping->count; i++)
        fail_attempt(check_declared, (void *)mapping, i);
}

void input_set_unknowns(Input *input, const char *const *names, int count) {
    const Node *regions = input_at(input->root, "boundary_conditions");
    for (int i = 0; i < count; i++)
        ARENA_APPEND(&input->arena, const char *, input->unknowns, input->unknown_count, names[i]);
    input->knows_unknowns = true;
    check_all_declared(input_at(input->root, "initial_conditions"));
    for (int r = 0; r < regions->count; r++)
        check_all_declared(regions->items[r]);
}

/* ---- The case */

static void warn_for_context(void *input, Where where, const char *message) {
    input_warn(input, where, message);
}

static void publish_fluid(const Node *root) {
    static const char *const names[] = {"rho", "nu"};
    Context *context = &root->input->context;
    const Node *constants = node_entry(node_entry(root, "user_code"), "constants");
    const Node *properties = input_at(root, "physical_properties");
    for (int i = 0; i < 2; i++) {
        if (node_entry(constants, names[i]))
            continue;
        Value value = {.kind = VALUE_REAL, .number = input_real(properties, names[i])};
        context->constants = variable_new(context->arena, names[i], value, context->constants);
    }
}

/* Until a mesh file is read, gravity is the best guide to its dimension. */
static int likely_ndim(const Input *input) {
    const Node *gravity = node_entry(node_entry(input->source, "physical_properties"), "g");
    return input->ndim ? input->ndim : gravity && gravity->count == 2 ? 2 : 3;
}

static void check_section_name(void *context, int i) {
    Input *input = context;
    const Node *section = input->source->items[i];
    if (!key_find(case_key.keys, section->name, NULL) &&
        !formula_refers_to(input->source, section->name))
        fail_unknown(&input->arena, input->root, section);
}

/* Validates the section unless that is done, or it only holds values for get_value. */
static void validate_section(Node *root, const char *name) {
    const Node *source = root->input->source;
    if (node_entry(source, name) && !node_entry(root, name) && key_find(case_key.keys, name, NULL))
        attempt_entry(&root->input->arena, root, source, node_index(source, name));
}

/* First come the sections that the others' expressions and keys depend on. */
void validate_case(Input *input) {
    Arena *arena = &input->arena;
    const Node *source = input->source;
    Node *root = input->root;
    *root = (Node){.kind = NODE_MAPPING,
                   .where = {input->path, 0},
                   .text = "",
                   .input = input,
                   .key = &case_key,
                   .written = true};
    input->context = (Context){.arena = arena,
                               .ndim = likely_ndim(input),
                               .owner = input,
                               .warn = warn_for_context,
                               .look_up = formula_look_up};
    for (int i = 0; i < source->count; i++)
        flaw_attempt(root, check_section_name, input, i);
    validate_section(root, "user_code");
    validate_section(root, "multiphase_solver");
    validate_section(root, "physical_properties");
    if (input_is(root, "multiphase_solver/type", "SinglePhase"))
        publish_fluid(root);
    validate_section(root, "time");

    validate_section(root, "solver");
    for (int i = 0; i < source->count; i++)
        validate_section(root, source->items[i]->name);
    check_required(arena, root);
}
