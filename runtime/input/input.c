#include "input/input.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "input/limits.h"
#include "input/node.h"

Input *input_new(const char *path) {
    Input *input = NEW(Input, 1);
    input->path = arena_text(&input->arena, path, strlen(path));
    input->root = node_new(&input->arena, NODE_MAPPING, NOWHERE);
    return input;
}

static void log_ignored(Input *input) {
    Buffer list = {.arena = &input->arena};
    for (int i = 0; i < input->ignored_count; i++) {
        buffer_add_text(&list, i ? ", " : "");
        buffer_add_text(&list, input->ignored[i]);
    }
    if (list.text)
        log_info("Ignored, as Tideform has no use for them: %s", list.text);
}

/* The dimension of a mesh that is generated; 0 for one that is read. */
static int generated_ndim(const char *type) {
    if (name_matches(type, "Rectangle") || name_matches(type, "UnitDisc"))
        return 2;
    return name_matches(type, "Box") ? 3 : 0;
}

void input_parse(Input *input, const char *bytes, size_t size, const char *const *overrides,
                 int count) {
    input->source = merge_case(input, bytes, size, input->path);
    for (int i = 0; i < count; i++)
        merge_override(input, overrides[i]);
    input->text = arena_adopt(&input->arena, yaml_write(input->source), free);
    const Node *type = node_entry(node_entry(input->source, "mesh"), "type");
    input->ndim = type ? generated_ndim(type->text) : 0;
    validate_case(input);
    check_rules(input);
    flaws_remove(input);
    log_ignored(input);
}

Input *input_load(const char *path, const char *const *overrides, int count) {
    Input *input = input_new(path);
    size_t size;
    const char *bytes = file_read(&input->arena, path, NOWHERE, MAX_FILE_BYTES, &size);
    input_parse(input, bytes, size, overrides, count);
    return input;
}

Input *input_from_text(const char *text, const char *path, const char *const *overrides,
                       int count) {
    Input *input = input_new(path);
    input_parse(input, text, strlen(text), overrides, count);
    return input;
}

void input_free(Input *input) {
    if (!input)
        return;
    arena_free(&input->arena);
    free(input);
}

const char *input_text(const Input *input) {
    return input->text;
}

char *input_resolved_text(const Input *input) {
    return yaml_write(input->root);
}

const char *input_path(const Input *input) {
    return input->path;
}

const char *input_source_file(const Input *input, int i) {
    return i == 0 ? input->path : i <= input->named_file_count ? input->named_files[i - 1] : NULL;
}

/* What was read of the first tree counts as read of the second, which has the same keys. */
static void carry_reads(const Node *from, Node *to) {
    to->read |= from->read;
    for (int i = 0; i < from->count && i < to->count; i++)
        carry_reads(from->items[i], to->items[i]);
}

void input_set_ndim(Input *input, int ndim) {
    if (input->ndim == ndim)
        return;
    const Node before = *input->root;
    const Clock *clock = input->clock;
    input->ndim = ndim;
    input->clock = NULL;
    validate_case(input);
    check_rules(input);
    flaws_remove(input);
    carry_reads(&before, input->root);
    input->clock = clock;
}

void input_set_clock(Input *input, const Clock *clock) {
    input->clock = clock;
}

const Node *input_root(const Input *input) {
    return input->root;
}
