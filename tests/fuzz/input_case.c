/* libFuzzer's entry for case files. Lines that start with @ are overrides. Besides surviving, the
 * text that a checkpoint would hold must load again. It stands in for input/files.c, so that no
 * real file is opened. */
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "input/node.h"

static const char base[] = "{time: {dt: 0.1, tmax: 1}, physical_properties: {nu: 1},\n"
                           " mesh: {type: meshio, mesh_file: a.msh}}";
static jmp_buf refused;
static Input *first, *second;

const char *file_find(Arena *arena, const char *name, const char *neighbour) {
    (void)arena, (void)neighbour;
    return strcmp(name, "base") == 0 ? name : NULL;
}

const char *file_read(Arena *arena, const char *path, Where named_at, int limit, size_t *size) {
    (void)arena, (void)path, (void)named_at, (void)limit;
    *size = strlen(base);
    return base;
}

static void jump(Status status, const char *message) {
    if (status != EXIT_BAD_INPUT || second) {
        log_error(message);
        abort();
    }
    longjmp(refused, 1);
}

static void read_all(const Node *node) {
    if (!node->key || node->key->type == KEY_NOTE)
        return;
    const Clock clock = {.it = 1, .t = 1, .dt = 1};
    const double x[3] = {0};
    if (node->expression)
        expression_value(node->expression, x, &clock, false);
    for (int i = 0; (input_is_list(node) || input_is_mapping(node)) && i < input_count(node); i++)
        read_all(input_item(node, i));
}

static void load(const char *bytes, size_t size) {
    static const Clock clock = {.it = 7, .t = 0.5, .dt = 0.01};
    const char **overrides = NULL;
    int count = 0;
    while (size > 0 && *bytes == '@' && memchr(bytes, '\n', size)) {
        size_t length = (size_t)((const char *)memchr(bytes, '\n', size) - bytes);
        ARENA_APPEND(&first->arena, const char *, overrides, count,
                     arena_text(&first->arena, bytes + 1, length - 1));
        bytes += length + 1;
        size -= length + 1;
    }
    input_parse(first, bytes, size, overrides, count);
    free(input_resolved_text(first));

    second = input_new("stored");
    input_parse(second, first->text, strlen(first->text), NULL, 0);
    input_free(second);
    second = NULL;

    input_set_ndim(first, first->ndim ? first->ndim : 2);
    input_warn_unread(first);
    input_set_clock(first, &clock);
    read_all(input_root(first));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fail_set_handler(jump);
    first = input_new("case.inp");
    if (!setjmp(refused))
        load((const char *)data, size);
    input_free(first);
    log_close();
    return 0;
}
