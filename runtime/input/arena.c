#include "input/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The address sanitizer sees an overrun only if each piece is a block of its own. */
#if defined(__SANITIZE_ADDRESS__) || defined(TIDEFORM_FUZZING)
enum { CHUNK = 0 };
#else
enum { CHUNK = 16384 };
#endif

struct Holding {
    Holding *older;
    void *object;
    void (*release)(void *);
};

void *arena_adopt(Arena *arena, void *object, void (*release)(void *)) {
    Holding *holding = NEW(Holding, 1);
    *holding = (Holding){arena->newest, object, release};
    arena->newest = holding;
    return object;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    const size_t alignment = _Alignof(max_align_t);
    size_t bytes = (count * size / alignment + 1) * alignment;
    arena->size += bytes;
    if (bytes > CHUNK / 4)
        return arena_adopt(arena, allocate(count, size), free);
    if (bytes > arena->room) {
        arena->unused = arena_adopt(arena, allocate(CHUNK, 1), free);
        arena->room = CHUNK;
    }
    arena->unused += bytes;
    arena->room -= bytes;
    return arena->unused - bytes;
}

void *arena_grow(Arena *arena, void *items, int count, size_t size) {
    if (count & (count - 1)) /* the capacity is the next power of two */
        return items;
    void *grown = arena_allocate(arena, count ? 2 * (size_t)count : 1, size);
    return count ? memcpy(grown, items, (size_t)count * size) : grown;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    return memcpy(ARENA_NEW(arena, char, length + 1), text, length);
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = ARENA_NEW(arena, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    for (Holding *holding = arena->newest, *older; holding; holding = older) {
        older = holding->older;
        holding->release(holding->object);
        free(holding);
    }
    *arena = (Arena){0};
}

void buffer_add(Buffer *buffer, const char *text, size_t length) {
    if (buffer->length + length >= buffer->capacity) {
        buffer->capacity = 2 * (buffer->length + length) + 1;
        char *grown = ARENA_NEW(buffer->arena, char, buffer->capacity);
        buffer->text = memcpy(grown, buffer_text(buffer), buffer->length);
    }
    memcpy(buffer->text + buffer->length, text, length);
    buffer->length += length;
}

void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->text ? buffer->text : "";
}
