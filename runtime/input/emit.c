/* A tree as YAML that reads back to the same tree. */
#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "input/node.h"

static void check(int succeeded) {
    if (!succeeded)
        fail_alone(EXIT_RUN_FAILED, NOWHERE, "out of memory while writing the input as text");
}

static void emit_text(yaml_emitter_t *emitter, const char *text, yaml_scalar_style_t style) {
    yaml_event_t event;
    check(yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                       style) ||
          /* An expression can cut a string in the middle of a character. */
          yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)"?", -1, 1, 1,
                                       style));
    check(yaml_emitter_emit(emitter, &event));
}

static void emit_scalar(yaml_emitter_t *emitter, const Node *node) {
    Node plain = *node;
    yaml_resolve(&plain);
    if (node->kind == NODE_NULL)
        emit_text(emitter, "null", YAML_PLAIN_SCALAR_STYLE);
    else if (strchr(node->text, '\n'))
        emit_text(emitter, node->text, YAML_LITERAL_SCALAR_STYLE);
    else if (node->kind == NODE_STRING && plain.kind != NODE_STRING)
        emit_text(emitter, node->text, YAML_SINGLE_QUOTED_SCALAR_STYLE);
    else
        emit_text(emitter, node->text, YAML_PLAIN_SCALAR_STYLE);
}

static bool fits_a_line(const Node *list) {
    for (int i = 0; i < list->count; i++)
        if (!node_is_scalar(list->items[i]) || strlen(list->items[i]->text) > 24)
            return false;
    return true;
}

static void emit_node(yaml_emitter_t *emitter, const Node *node) {
    bool list = node->kind == NODE_LIST;
    if (!list && node->kind != NODE_MAPPING) {
        emit_scalar(emitter, node);
        return;
    }
    yaml_event_t event;
    check(list ? yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                                      fits_a_line(node) ? YAML_FLOW_SEQUENCE_STYLE
                                                                        : YAML_BLOCK_SEQUENCE_STYLE)
               : yaml_mapping_start_event_initialize(&event, NULL, NULL, 1,
                                                     YAML_BLOCK_MAPPING_STYLE));
    check(yaml_emitter_emit(emitter, &event));
    for (int i = 0; i < node->count; i++) {
        if (!list)
            emit_text(emitter, node->items[i]->name, YAML_PLAIN_SCALAR_STYLE);
        emit_node(emitter, node->items[i]);
    }
    check(list ? yaml_sequence_end_event_initialize(&event)
               : yaml_mapping_end_event_initialize(&event));
    check(yaml_emitter_emit(emitter, &event));
}

char *yaml_write(const Node *root) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    yaml_emitter_t emitter;
    yaml_event_t event;
    check(stream && yaml_emitter_initialize(&emitter));
    yaml_emitter_set_output_file(&emitter, stream);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    check(yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
          yaml_emitter_emit(&emitter, &event));
    check(yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
          yaml_emitter_emit(&emitter, &event));
    emit_node(&emitter, root);
    check(yaml_document_end_event_initialize(&event, 1) && yaml_emitter_emit(&emitter, &event));
    check(yaml_stream_end_event_initialize(&event) && yaml_emitter_emit(&emitter, &event));
    yaml_emitter_delete(&emitter);
    check(fclose(stream) == 0);
    return text;
}
