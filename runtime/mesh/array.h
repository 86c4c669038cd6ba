/* Growing and sorting the plain arrays that a mesh is made from. */
#ifndef TIDEFORM_MESH_ARRAY_H
#define TIDEFORM_MESH_ARRAY_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* -1, 0 or 1, for qsort. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* Makes room for item `count` in an array that has grown only so, and doubles when it is full. */
static inline void *array_grow(void *items, int64_t count, size_t size) {
    bool full = (count & (count - 1)) == 0;
    return full ? reallocate(items, count ? 2 * (size_t)count : 1, size) : items;
}

static inline void array_sort_few(int32_t *values, int count) {
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && values[j] < values[j - 1]; j--) {
            int32_t greater = values[j - 1];
            values[j - 1] = values[j];
            values[j] = greater;
        }
}

/* Lexicographic order of what starts with three int32_t, such as the nodes of a facet. */
static inline int array_compare_triples(const void *left, const void *right) {
    const int32_t *a = left, *b = right;
    int i = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
    return ORDER(a[i], b[i]);
}

/* Sorts, drops repeats, and returns how many items are left. */
static inline int32_t array_sort_unique(void *items, int32_t count, size_t size,
                                        int (*compare)(const void *, const void *)) {
    char *bytes = items;
    int32_t kept = 0;
    qsort(items, (size_t)count, size, compare);
    for (int32_t i = 0; i < count; i++)
        if (!kept || compare(bytes + (kept - 1) * size, bytes + i * size))
            memmove(bytes + kept++ * size, bytes + i * size, size);
    return kept;
}

/* How many sorted items come before `key`. */
static inline int32_t array_bound(const void *items, int32_t count, size_t size, const void *key,
                                  int (*compare)(const void *, const void *)) {
    int32_t low = 0;
    while (low < count) {
        int32_t middle = low + (count - low) / 2;
        if (compare((const char *)items + middle * size, key) < 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static inline uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

static inline void free_each(void *const *blocks, size_t count) {
    for (size_t i = 0; i < count; i++)
        free(blocks[i]);
}
#define FREE_ALL(...)                                                                              \
    free_each((void *[]){__VA_ARGS__}, sizeof((void *[]){__VA_ARGS__}) / sizeof(void *))

#endif
