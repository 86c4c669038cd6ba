/* Memory that is released all at once, so that a parser can give up anywhere without leaking. */
#ifndef TIDEFORM_INPUT_ARENA_H
#define TIDEFORM_INPUT_ARENA_H

#include <stddef.h>

#include "base/fail.h"

typedef struct Holding Holding;

typedef struct {
    Holding *newest;
    char *unused; /* the rest of the current chunk */
    size_t room;
    size_t size; /* of all that was asked for */
} Arena;

/* Zeroed. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_allocate(arena, (size_t)(count), sizeof(type)))

/* Makes room for one more in an array of `count` items that has only ever grown by this call. */
void *arena_grow(Arena *arena, void *items, int count, size_t size);
#define ARENA_APPEND(arena, type, items, count, item)                                              \
    do {                                                                                           \
        type appended = (item);                                                                    \
        (items) = (type *)arena_grow(arena, (void *)(items), count, sizeof(type));                 \
        (items)[(count)++] = appended;                                                             \
    } while (0)

char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Has arena_free call release(object), newest first. Returns the object. */
void *arena_adopt(Arena *arena, void *object, void (*release)(void *));

/* Leaves the arena empty and fit for use. */
void arena_free(Arena *arena);

/* A string that grows in an arena. */
typedef struct {
    Arena *arena;
    char *text; /* null until something is added */
    size_t length, capacity;
} Buffer;

void buffer_add(Buffer *buffer, const char *text, size_t length);
void buffer_add_text(Buffer *buffer, const char *text);
const char *buffer_text(const Buffer *buffer);

#endif
