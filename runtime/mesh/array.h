/* Growing and sorting the plain arrays that a mesh is made from. */
#ifndef TIDEFORM_MESH_ARRAY_H
#define TIDEFORM_MESH_ARRAY_H

#include <stdint.h>
#include <stdlib.h>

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

#endif
