/* Text as rows of cells. What separates them, and where the numbers start, is found from the text.
 */
#ifndef TIDEFORM_INPUT_SHEET_H
#define TIDEFORM_INPUT_SHEET_H

#include "input/arena.h"

typedef struct {
    int line, count;
    const char **cells; /* trimmed and unquoted; empty ones at the end are left out */
    bool is_comment;
} Row;

typedef struct {
    int count;
    Row *rows; /* none is empty */
    int first; /* the first row of numbers; `count` if there is none */
} Sheet;

Sheet sheet_parse(Arena *arena, const char *text);

/* The same with blanks between the cells. */
Sheet sheet_of_words(Arena *arena, const char *text);

/* The cell's finite number, with a decimal point or comma; else NaN. */
double sheet_number(const char *cell);

static inline const char *sheet_cell(const Row *row, int column) {
    return row && column < row->count ? row->cells[column] : "";
}

#endif
