/* Places in the source, and errors that show them. The first error ends the compilation. */
#ifndef FORMC_DIAGNOSTICS_H
#define FORMC_DIAGNOSTICS_H

#include <setjmp.h>

#include "arena.h"

typedef struct {
    const char *path;
    const char *text;
    int size;
    int line_count;
    const int *line_starts;
} Source;

/* The bytes [begin, end) of a source, and the one that a message points at. */
typedef struct {
    const Source *source;
    int begin, caret, end;
} Span;

/* A place that helps to understand an error, such as the call that led to it. */
typedef struct Note {
    Span span;
    const char *text;
    const struct Note *next;
} Note;

/* What every stage of the front shares. Starts as {0}; the owner frees the arena. */
typedef struct {
    Arena arena;
    jmp_buf escape;    /* where fail() goes */
    const Note *notes; /* innermost first */
    const char *error; /* the whole message, once there is one */
} Context;

/* Copies the text. */
const Source *source_create(Context *context, const char *path, const char *text, int size);

/* The line on which a span begins, from 1. */
int span_line(Span span);
char *span_text(Context *context, Span span);

void note_push(Context *context, Span span, const char *text);
void note_pop(Context *context);

/* The hint may be null, and so may the span's source. */
_Noreturn void fail(Context *context, Span span, const char *hint, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The candidate that is spelled most like a word, if any is near enough. Starts as {word}. */
typedef struct {
    const char *word, *best;
    int distance;
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);
const char *nearest_hint(Context *context, const Nearest *nearest, const char *otherwise);

#endif
