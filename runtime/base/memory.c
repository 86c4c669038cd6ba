#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64 };

/* A whole number of cache lines, or 0 if that overflows. */
static size_t padded_size(size_t count, size_t size) {
    if (size && count > (SIZE_MAX - CACHE_LINE) / size)
        return 0;
    size_t bytes = count * size;
    return bytes ? (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE : CACHE_LINE;
}

static void *checked(void *block, size_t count, size_t size) {
    if (!block)
        fail_alone(EXIT_RUN_FAILED, NOWHERE,
                   "out of memory, asking for %.3g MB; use more nodes or a coarser mesh",
                   1e-6 * (double)count * (double)size);
    return block;
}

/* Huge pages spare the kernels most of their address translations. */
static void ask_for_huge_pages(char *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = 2U << 20, skipped = -(uintptr_t)block % page;
    if (bytes >= skipped + page)
        madvise(block + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
    (void)block, (void)bytes;
#endif
}

void *allocate(size_t count, size_t size) {
    size_t bytes = padded_size(count, size);
    void *block = checked(bytes ? aligned_alloc(CACHE_LINE, bytes) : NULL, count, size);
    ask_for_huge_pages(block, bytes);
    return memset(block, 0, bytes);
}

void *reallocate(void *old, size_t count, size_t size) {
    size_t bytes = padded_size(count, size);
    return checked(bytes ? realloc(old, bytes) : NULL, count, size);
}

char *format_text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = NEW(char, length + 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}
