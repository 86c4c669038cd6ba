#include "diagnostics.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { SHOWN_AROUND_CARET = 120, SHOWN_NOTES = 4, LONGEST_COMPARED = 64 };

const Source *source_create(Context *context, const char *path, const char *text, int size) {
    Source *source = ARENA_NEW(&context->arena, Source, 1);
    char *copy = arena_alloc(&context->arena, (size_t)size + 1, 1);
    int lines = 1;
    for (int i = 0; i < size; i++) {
        /* A carriage return by itself ends a line, or a comment would swallow the whole file. */
        const bool lone_return = text[i] == '\r' && (i + 1 == size || text[i + 1] != '\n');
        copy[i] = (char)(lone_return ? '\n' : text[i]);
        lines += copy[i] == '\n';
    }
    int *starts = ARENA_NEW(&context->arena, int, lines);
    for (int i = 0, line = 1; i < size; i++)
        if (copy[i] == '\n')
            starts[line++] = i + 1;
    *source = (Source){path, copy, size, lines, starts};
    return source;
}

static int line_at(const Source *source, int offset) {
    int low = 0, high = source->line_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (source->line_starts[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

int span_line(Span span) {
    return line_at(span.source, span.begin);
}

char *span_text(Context *context, Span span) {
    return arena_string(&context->arena, span.source->text + span.begin,
                        (size_t)(span.end - span.begin));
}

void note_push(Context *context, Span span, const char *text) {
    Note *note = ARENA_NEW(&context->arena, Note, 1);
    *note = (Note){span, text, context->notes};
    context->notes = note;
}

void note_pop(Context *context) {
    context->notes = context->notes->next;
}

static bool starts_character(char byte) {
    return (byte & 0xc0) != 0x80; /* UTF-8 */
}

/* The line that starts at `start`, and under it the marks of the span. */
static const char *excerpt(Context *context, Span span, int line, int start) {
    const char *text = span.source->text;
    char shown[2 * SHOWN_AROUND_CARET + 1] = {0}, marks[2 * SHOWN_AROUND_CARET + 1] = {0};
    if (span.caret - start > SHOWN_AROUND_CARET)
        start = span.caret - SHOWN_AROUND_CARET;
    for (int i = start, mark = 0; i < span.caret + SHOWN_AROUND_CARET; i++) {
        const bool ended =
            i >= span.source->size || text[i] == '\n' || (text[i] == '\r' && text[i + 1] == '\n');
        if (i == span.caret)
            marks[mark++] = '^';
        else if (!ended && starts_character(text[i]) && (i < span.end || i < span.caret))
            marks[mark++] = i >= span.begin ? '~' : ' ';
        if (ended)
            break;
        shown[i - start] = (char)(iscntrl((unsigned char)text[i]) ? ' ' : text[i]);
    }
    return arena_format(&context->arena, "%5d | %s\n      | %s\n", line, shown, marks);
}

static const char *located(Context *context, Span span, const char *kind, const char *text) {
    if (!span.source)
        return arena_format(&context->arena, "formc: %s: %s\n", kind, text);
    const int line = line_at(span.source, span.caret), start = span.source->line_starts[line - 1];
    int column = 1;
    for (int i = start; i < span.caret; i++)
        column += starts_character(span.source->text[i]);
    return arena_format(&context->arena, "%s:%d:%d: %s: %s\n%s", span.source->path, line, column,
                        kind, text, excerpt(context, span, line, start));
}

void fail(Context *context, Span span, const char *hint, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    const char *message = located(context, span, "error", cause);
    if (hint)
        message = arena_format(&context->arena, "%shint: %s\n", message, hint);
    const Note *note = context->notes;
    for (int shown = 0; note && shown < SHOWN_NOTES; shown++, note = note->next)
        message = arena_format(&context->arena, "%s%s", message,
                               located(context, note->span, "note", note->text));
    context->error = message;
    longjmp(context->escape, 1);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* An insertion, deletion, replacement or swap costs 2, and a change of case 1. */
static int edit_distance(const char *a, int m, const char *b, int n) {
    int d[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = 2 * (i + j);
                continue;
            }
            const unsigned char x = (unsigned char)a[i - 1], y = (unsigned char)b[j - 1];
            const int replace = (x != y) + (tolower(x) != tolower(y));
            d[i][j] = least(d[i - 1][j - 1] + replace, least(d[i - 1][j], d[i][j - 1]) + 2);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 2);
        }
    return d[m][n];
}

void nearest_consider(Nearest *nearest, const char *candidate) {
    const size_t m = strlen(nearest->word), n = strlen(candidate);
    if (m > LONGEST_COMPARED || n > LONGEST_COMPARED)
        return;
    const int distance = edit_distance(nearest->word, (int)m, candidate, (int)n);
    if (distance <= (int)(m > n ? m : n) && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

const char *nearest_hint(Context *context, const Nearest *nearest, const char *otherwise) {
    return nearest->best ? arena_format(&context->arena, "did you mean '%s'?", nearest->best)
                         : otherwise;
}
