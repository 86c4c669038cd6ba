/* Memory that is freed all at once. Everything that formc builds from one file lives in one. */
#ifndef FORMC_ARENA_H
#define FORMC_ARENA_H

#include <stddef.h>

/* Starts as {0}. */
typedef struct {
    struct ArenaBlock *blocks;
    size_t used, capacity; /* of the newest block */
} Arena;

/* Zeroed, and never null: the program ends if there is no memory left. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, (size_t)(count), sizeof(type)))

/* Makes room for items[count] in an array that starts null and only ever grows through this. */
void *arena_grow(Arena *arena, void *items, int count, size_t size);

char *arena_string(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

void arena_free(Arena *arena);

#endif
