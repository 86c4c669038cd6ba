#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emit/print.h"

const char *c_number(Arena *arena, double value) {
    if (!isfinite(value))
        return isnan(value) ? "(double)NAN" : value > 0 ? "HUGE_VAL" : "-HUGE_VAL";
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return arena_format(arena, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

static bool is_plain(char c) {
    return c >= ' ' && c <= '~' && c != '\\';
}

const char *c_string(Arena *arena, const char *text) {
    char *literal = ARENA_NEW(arena, char, 4 * strlen(text) + 3), *end = literal;
    *end++ = '"';
    for (; *text; text++)
        if (is_plain(*text) && *text != '"' && *text != '?')
            *end++ = *text;
        else
            end += snprintf(end, 5, "\\%03o", (unsigned char)*text);
    *end = '"';
    return literal;
}

const char *c_identifier(Arena *arena, const char *text) {
    char *name = arena_string(arena, text, strlen(text));
    for (char *c = name; *c; c++)
        if (!is_plain(*c) || !isalnum((unsigned char)*c))
            *c = '_';
    return name;
}

/* Whether two characters would open or close a comment, or begin a trigraph. */
static bool must_be_parted(char a, char b) {
    return (a == '*' && b == '/') || (a == '/' && b == '*') || (a == '?' && b == '?');
}

void print_comment_lines(FILE *out, const char *indent, const char *text) {
    while (*text) {
        fprintf(out, " * %s", indent);
        for (; *text && *text != '\n'; text++) {
            fputc(is_plain(*text) ? *text : ' ', out);
            if (must_be_parted(text[0], text[1]))
                fputc(' ', out);
        }
        fputc('\n', out);
        text += *text == '\n';
    }
}
