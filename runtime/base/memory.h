/* Allocation that cannot return null. Release with free(). */
#ifndef TIDEFORM_MEMORY_H
#define TIDEFORM_MEMORY_H

#include <stddef.h>

#include "base/fail.h"

/* Zeroed, and aligned to a cache line. */
void *allocate(size_t count, size_t size);
#define NEW(type, count) ((type *)allocate((size_t)(count), sizeof(type)))

/* Keeps the contents, but neither zeroes what is added nor keeps the alignment. */
void *reallocate(void *old, size_t count, size_t size);

char *format_text(const char *format, ...) PRINTF_LIKE(1);

/* Adds a pointer to a short list of them. */
#define APPEND(list, count, item)                                                                  \
    ((list) = reallocate((list), (size_t)(count) + 1, sizeof(void *)), (list)[(count)++] = (item))

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#endif
