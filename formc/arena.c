#include "arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Under the address sanitizer each allocation has a block of its own, so overruns are seen. */
#if defined(__SANITIZE_ADDRESS__) || defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
enum { BLOCK_SIZE = 0, ALIGNMENT = 1 };
#else
enum { BLOCK_SIZE = 1 << 16, ALIGNMENT = _Alignof(max_align_t) };
#endif

typedef struct ArenaBlock {
    struct ArenaBlock *next;
    _Alignas(max_align_t) char bytes[];
} ArenaBlock;

static _Noreturn void out_of_memory(void) {
    fputs("formc: out of memory\n", stderr);
    exit(3);
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 2 / size)
        out_of_memory();
    size_t bytes = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->blocks || bytes > arena->capacity - arena->used) {
        size_t capacity = bytes > BLOCK_SIZE ? bytes : BLOCK_SIZE;
        ArenaBlock *block = calloc(1, sizeof *block + capacity);
        if (!block)
            out_of_memory();
        block->next = arena->blocks;
        *arena = (Arena){.blocks = block, .capacity = capacity};
    }
    arena->used += bytes;
    return arena->blocks->bytes + arena->used - bytes;
}

/* The capacity is the count rounded up to a power of two, so it need not be stored. */
void *arena_grow(Arena *arena, void *items, int count, size_t size) {
    if (count & (count - 1))
        return items;
    void *larger = arena_alloc(arena, count ? 2 * (size_t)count : 1, size);
    return count ? memcpy(larger, items, (size_t)count * size) : larger;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
    return memcpy(arena_alloc(arena, length + 1, 1), text, length);
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}
