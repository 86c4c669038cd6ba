#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/world.h"

static FILE *file; /* the log, or a stream in memory until it is opened */
static char *early;
static size_t early_size;

static void put(FILE *stream, const char *head, const char *format, va_list arguments) {
    if (!stream)
        return;
    va_list copy;
    va_copy(copy, arguments);
    fputs(head, stream);
    vfprintf(stream, format, copy);
    fputc('\n', stream);
    fflush(stream);
    va_end(copy);
}

static void emit(FILE *terminal, const char *head, const char *format, va_list arguments) {
    if (world_rank() != 0)
        return;
    if (!file)
        file = open_memstream(&early, &early_size);
    put(terminal, head, format, arguments);
    put(file, head, format, arguments);
}

bool log_open(const char *path, bool append) {
    if (world_rank() != 0)
        return true;
    FILE *opened = fopen(path, append ? "a" : "w");
    if (!opened)
        return false;
    if (early)
        fwrite(early, 1, early_size, opened);
    log_close();
    file = opened;
    return true;
}

void log_close(void) {
    if (file)
        fclose(file);
    free(early);
    file = NULL;
    early = NULL;
}

void log_info(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(stdout, "", format, arguments);
    va_end(arguments);
}

void log_detail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(NULL, "", format, arguments);
    va_end(arguments);
}

void log_warning(Where where, const char *format, ...) {
    char head[1024];
    log_place(head, sizeof head, where, "warning");
    va_list arguments;
    va_start(arguments, format);
    emit(stderr, head, format, arguments);
    va_end(arguments);
}

void log_error(const char *message) {
    fflush(stdout);
    fprintf(stderr, "%s\n", message);
    if (file) {
        fprintf(file, "%s\n", message);
        fflush(file);
    }
}

int log_place(char *text, int size, Where where, const char *kind) {
    const char *name = where.file ? where.file : "tideform";
    int length = where.line > 0
                     ? snprintf(text, (size_t)size, "%s:%d: %s: ", name, where.line, kind)
                     : snprintf(text, (size_t)size, "%s: %s: ", name, kind);
    return length < size ? length : size - 1;
}
