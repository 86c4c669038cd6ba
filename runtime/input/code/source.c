#include "input/code/source.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CONTEXT = 60 }; /* bytes shown on either side of the caret */

Where source_where(const Source *source, int at) {
    Where where = source->where;
    for (int i = 0; i < at && source->keeps_lines && where.line; i++)
        where.line += source->text[i] == '\n';
    return where;
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

void source_fail(const Source *source, int at, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    const char *text = source->text;
    int start = at, end = at, column = 0;
    while (start > 0 && text[start - 1] != '\n' &&
           (at - start < CONTEXT || continues_character(text[start])))
        column += !continues_character(text[--start]);
    while (text[end] && text[end] != '\n' && (end - at < CONTEXT || continues_character(text[end])))
        end++;
    fail(EXIT_BAD_INPUT, source_where(source, at), "%s: %s\n    %.*s\n    %*s^", source->label,
         cause, end - start, text + start, column, "");
}
