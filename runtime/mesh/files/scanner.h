/* Reads numbers and words from a mesh file, in text or binary, and knows the line it is on.
 * The first problem is kept and all later reads give 0, so callers test only in their loops. */
#ifndef TIDEFORM_MESH_SCANNER_H
#define TIDEFORM_MESH_SCANNER_H

#include <stddef.h>
#include <stdint.h>

#include "mesh/problem.h"

typedef struct {
    const char *path;
    Problem *problem;
    char *bytes;          /* the whole file, and a zero */
    const char *at, *end; /* what is left of it */
    int line;             /* 0 once binary data has been passed */
    bool binary, swapped; /* how numbers are stored */
    const char *section;  /* for messages */
} Scanner;

/* Loads the file, undoing gzip, UTF-16 and a byte-order mark. Close the scanner in any case. */
bool scanner_open(Scanner *scanner, const char *path, double max_bytes, Problem *problem);
void scanner_close(Scanner *scanner);

static inline bool scanner_ok(const Scanner *scanner) {
    return !scanner->problem->found;
}

static inline Where scanner_where(const Scanner *scanner) {
    return (Where){scanner->path, scanner->line};
}

/* Passes white space. Returns whether anything follows. */
bool scan_space(Scanner *scanner);

/* Passes white space and then `text`, if that is what comes. */
bool scan_text(Scanner *scanner, const char *text);

/* Passes everything up to and including `text`. Returns false at the end of the file. */
bool scan_past(Scanner *scanner, const char *text);

/* In a binary file the integer has `size` bytes, 4 or 8. */
int64_t scan_integer(Scanner *scanner, int size);
int scan_int(Scanner *scanner);
int64_t scan_count(Scanner *scanner, int size); /* an integer that may not be negative */
double scan_real(Scanner *scanner);

/* Sets the problem that `what` was expected here, or that the file ends early. Returns false. */
bool scanner_expected(Scanner *scanner, const char *what);

#endif
