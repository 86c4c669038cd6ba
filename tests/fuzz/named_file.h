/* libFuzzer's entry for a file that a case names. It stands in for input/files.c, so that no real
 * file is opened. The target that includes it defines read_named. */
#ifndef TIDEFORM_FUZZ_NAMED_FILE_H
#define TIDEFORM_FUZZ_NAMED_FILE_H

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "input/node.h"

/* `body` has the keys `moorings` and `motion/file`. */
static void read_named(const Node *body);

static const char CASE[] =
    "{time: {dt: 0.1, tmax: 1}, physical_properties: {nu: 1},\n"
    " mesh: {type: Rectangle, Nx: 1, Ny: 1},\n"
    " bodies: [{name: eta, regions: [hull], moorings: named, motion: {file: named}}]}";
static jmp_buf refused;
static Input *input;
static const char *content;
static size_t content_size;

const char *file_find(Arena *arena, const char *name, const char *neighbour) {
    (void)arena, (void)neighbour;
    return name;
}

const char *file_read(Arena *arena, const char *path, Where named_at, int limit, size_t *size) {
    (void)path, (void)named_at, (void)limit;
    *size = content_size;
    return arena_text(arena, content, content_size);
}

/* A refusal must be for the file, and not for CASE. */
static void jump(Status status, const char *message) {
    if (status != EXIT_BAD_INPUT || !content) {
        log_error(message);
        abort();
    }
    longjmp(refused, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fail_set_handler(jump);
    content = NULL;
    input = input_new("case.inp");
    input_parse(input, CASE, strlen(CASE), NULL, 0);
    content = size ? (const char *)data : "";
    content_size = size;
    if (!setjmp(refused))
        read_named(input_item(input_at(input_root(input), "bodies"), 0));
    input_free(input);
    log_close();
    return 0;
}

#endif
