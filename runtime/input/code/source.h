/* A piece of code from the case file, and messages that point into it. */
#ifndef TIDEFORM_INPUT_SOURCE_H
#define TIDEFORM_INPUT_SOURCE_H

#include "base/fail.h"

typedef enum { PYTHON, CPP } Language;

typedef struct {
    Language language;
    const char *text;
    const char *label; /* the path of its key */
    Where where;       /* of its first line */
    bool keeps_lines;  /* whether its lines are those of the file */
} Source;

/* The line of the file that holds text[at]. */
Where source_where(const Source *source, int at);

/* Ends the run with the message, the line of code and a caret under text[at]. */
_Noreturn void source_fail(const Source *source, int at, const char *format, ...) PRINTF_LIKE(3);

#endif
