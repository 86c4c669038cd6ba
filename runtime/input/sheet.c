#include "input/sheet.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CELLS = 1000, TRIED_LINES = 200 };

double sheet_number(const char *cell) {
    char plain[64], *end;
    size_t length = strlen(cell);
    if (length == 0 || length >= sizeof plain || strspn(cell, "0123456789+-.,eEdD") != length)
        return NAN;
    for (size_t i = 0; i <= length; i++)
        plain[i] = (char)(cell[i] == ',' ? '.' : cell[i] == 'd' || cell[i] == 'D' ? 'e' : cell[i]);
    double value = strtod(plain, &end);
    return *end || !isfinite(value) ? NAN : value;
}

static const char *trimmed(Arena *arena, const char *start, const char *end) {
    while (start < end && strchr(" \t\"'", *start))
        start++;
    while (end > start && strchr(" \t\"", end[-1]))
        end--;
    return arena_text(arena, start, (size_t)(end - start));
}

/* Between blanks, a unit in brackets stays with the name before it. */
static const char *end_of_cell(const char *c, const char *end, char separator) {
    const char *start = c;
    for (bool quoted = false; c < end; c++) {
        quoted ^= *c == '"';
        bool parts = separator == ' ' ? strchr(" \t", *c) != NULL : *c == separator;
        bool unit_follows =
            separator == ' ' && c + 1 < end && strchr("([", c[1]) && !strchr("([", *start);
        if (parts && !quoted && !unit_follows)
            break;
    }
    return c;
}

/* As a spreadsheet writes one: #N/A, #REF!, #DIV/0! or #NAME?. */
static bool starts_an_error(const char *c) {
    size_t length = *c == '#' ? 1 + strspn(c + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return !strncmp(c, "#N/A", 4) || (length > 1 && (c[length] == '!' || c[length] == '?'));
}

static Row split(Arena *arena, const char *c, const char *end, char separator) {
    Row row = {0};
    const char *start = c + strspn(c, " \"");
    row.is_comment = start < end && strchr("#%", *start) && !starts_an_error(start);
    c = row.is_comment ? start + strspn(start, "#%") : c;
    for (int count = 0; c < end && count < MOST_CELLS;) {
        c += separator == ' ' ? strspn(c, " \t") : 0;
        const char *stop = end_of_cell(c, end, separator), *cell = trimmed(arena, c, stop);
        if (*cell == '#' && count > 0 && (cell[1] == ' ' || !cell[1]))
            break;
        ARENA_APPEND(arena, const char *, row.cells, count, cell);
        row.count = *cell ? count : row.count;
        c = stop + 1;
    }
    return row;
}

static bool is_numbers(const Row *row) {
    int numbers = 0;
    for (int i = 0; i < row->count; i++) {
        if (*row->cells[i] && numbers < 2 && isnan(sheet_number(row->cells[i])))
            return false;
        numbers += *row->cells[i] != 0;
    }
    return !row->is_comment && numbers >= 2;
}

static Sheet split_all(Arena *arena, const char *text, char separator, int most) {
    Sheet sheet = {0};
    for (int line = 1; *text && sheet.count < most; line++) {
        const char *end = text + strcspn(text, "\n");
        Row row = split(arena, text, end, separator);
        row.line = line;
        if (row.count > 0)
            ARENA_APPEND(arena, Row, sheet.rows, sheet.count, row);
        text = end + (*end != 0);
    }
    while (sheet.first < sheet.count && !is_numbers(&sheet.rows[sheet.first]))
        sheet.first++;
    return sheet;
}

/* The one that makes most lines rows of numbers; of equals, the first. */
static char find_separator(const char *text) {
    char best = ',';
    int most = 0;
    for (const char *separator = "\t;,| "; *separator; separator++) {
        Arena trial = {0};
        Sheet sheet = split_all(&trial, text, *separator, TRIED_LINES);
        int rows = 0;
        for (int i = 0; i < sheet.count; i++)
            rows += is_numbers(&sheet.rows[i]);
        if (rows > most)
            best = *separator, most = rows;
        arena_free(&trial);
    }
    return best;
}

Sheet sheet_parse(Arena *arena, const char *text) {
    return split_all(arena, text, find_separator(text), INT_MAX);
}

Sheet sheet_of_words(Arena *arena, const char *text) {
    return split_all(arena, text, ' ', INT_MAX);
}
