#include "input/record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "input/limits.h"
#include "input/node.h"
#include "input/sheet.h"

typedef struct {
    const char *title, *name, *unit;
} Column;

struct Record {
    Input *input;
    const char *path;
    Sheet sheet;
    int skipped, count; /* the empty columns on the left, and the rest */
    Column *columns;
    int header; /* its line, or 0 */
};

static const struct {
    const char *names;
    Dimension dimension;
    double size;
} UNITS[] = {{"s sec second seconds", TIME, 1},
             {"ms", TIME, 1e-3},
             {"min", TIME, 60},
             {"m metre metres meter meters", LENGTH, 1},
             {"cm", LENGTH, 0.01},
             {"mm", LENGTH, 1e-3},
             {"ft", LENGTH, 0.3048},
             {"inch", LENGTH, 0.0254},
             {"rad", ANGLE, 1},
             {"deg degree degrees °", ANGLE, M_PI / 180}};

static const double LARGEST = 1e30; /* loggers write more for a lost sample */

static int find_unit(const char *name) {
    for (int i = 0; i < COUNT(UNITS); i++)
        if (name_matches_any(name, UNITS[i].names))
            return i;
    return -1;
}

/* "eta (mm)", "eta [mm]", "eta/mm", "eta_mm" and "eta in mm" */
static Column read_title(Arena *arena, const char *title) {
    size_t length = strlen(title), name = strcspn(title, "(["), unit = length;
    Column column = {title, title, ""};
    if (name < length) {
        column.unit = arena_text(arena, title + name + 1, strcspn(title + name + 1, ")]"));
    } else {
        while (unit > 0 && !strchr("_/ ", title[unit - 1]))
            unit--;
        if (unit == 0 || find_unit(title + unit) < 0)
            return column;
        column.unit = title + unit;
        name = unit - (unit > 4 && !strncmp(title + unit - 4, " in ", 4) ? 4 : 1);
    }
    while (name > 0 && title[name - 1] == ' ')
        name--;
    column.name = arena_text(arena, title, name);
    return column;
}

static const char *bare_unit(Arena *arena, const char *cell) {
    const char *unit = *cell == '(' || *cell == '[' ? read_title(arena, cell).unit : cell;
    return strcmp(unit, "-") != 0 ? unit : "";
}

static bool is_gap(const char *cell) {
    return !*cell || name_matches_any(cell, "nan na n/a #n/a null none -");
}

static const char *cell_of(const Record *r, const Row *row, int column) {
    return sheet_cell(row, r->skipped + column);
}

/* It is the last row above the numbers that is as wide as they are, or the one above a row of
 * units. A comment counts only if there is nothing else, and if it starts as a header would. */
static const Row *find_header(const Record *r, int below) {
    for (int comments = 0; comments < 2; comments++)
        for (int i = below - 1; i >= 0; i--) {
            const Row *row = &r->sheet.rows[i];
            const char *first = read_title(&r->input->arena, cell_of(r, row, 0)).name;
            if (row->count - r->skipped >= 2 && row->is_comment == comments &&
                (!comments || name_matches_any(first, "t time")))
                return row;
        }
    return NULL;
}

static int count_numbers(const Row *row) {
    int numbers = 0;
    for (int i = 0; i < row->count; i++)
        numbers += !isnan(sheet_number(row->cells[i]));
    return numbers;
}

/* Whether a row above the first good one is of the table too, with a gap or a flaw in it. Gauges
 * may have numbers for names, so a word for its time makes it the header, if none is above it. */
static bool is_data(const Record *r, const Row *row, const Row *good) {
    int numbers = count_numbers(row), words = -numbers;
    for (int i = 0; i < row->count; i++)
        words += !is_gap(row->cells[i]);
    const char *time = cell_of(r, row, 0);
    bool has_header =
        row > r->sheet.rows && !row[-1].is_comment && row[-1].count == good->count &&
        count_numbers(row - 1) == 0 &&
        name_matches_any(read_title(&r->input->arena, cell_of(r, row - 1, 0)).name, "t time");
    return !row->is_comment && numbers > 0 && row->count <= good->count && words <= numbers &&
           (has_header || is_gap(time) || *time == '#' || !isnan(sheet_number(time)));
}

/* Returns the first row that is all numbers. */
static const Row *find_table(Record *r) {
    Sheet *sheet = &r->sheet;
    const Row *good = &sheet->rows[sheet->first];
    r->skipped = good->count;
    for (const Row *row = good; row < sheet->rows + sheet->count; row++)
        for (int i = 0; i < r->skipped && !row->is_comment; i++)
            r->skipped = *sheet_cell(row, i) ? i : r->skipped;
    while (sheet->first > 0 && sheet->rows[sheet->first - 1].count > 1 &&
           is_data(r, &sheet->rows[sheet->first - 1], good))
        sheet->first--;
    return good;
}

/* With no names above it, "seconds, eta" is a header. */
static bool is_units(const Record *r, const Row *row, const Row *above) {
    for (int i = 0; i < (above ? 1 : row->count - r->skipped); i++) {
        const char *unit = bare_unit(&r->input->arena, cell_of(r, row, i));
        if (find_unit(unit) < 0 && (*unit || !*cell_of(r, row, 0)))
            return false;
    }
    return true;
}

/* A sample's number in the first column would pass for the time. */
static void check_time(const Record *r) {
    for (int i = 0; i < r->count; i++) {
        int unit = find_unit(r->columns[i].unit);
        if (!name_matches_any(r->columns[i].name, "t time") &&
            (unit < 0 || UNITS[unit].dimension != TIME))
            continue;
        if (i > 0)
            fail(EXIT_BAD_INPUT, record_where(r),
                 "the time must be the first column, but '%.40s' is column %d", r->columns[i].title,
                 i + 1);
        return;
    }
}

static void read_header(Record *r) {
    Arena *arena = &r->input->arena;
    const Row *numbers = find_table(r), *units = NULL;
    const Row *header = find_header(r, r->sheet.first);
    const Row *above = header ? find_header(r, (int)(header - r->sheet.rows)) : NULL;
    if (header && is_units(r, header, above))
        units = header, header = above;
    r->header = header ? header->line : 0;
    r->count = (header ? header : numbers)->count - r->skipped;
    r->columns = ARENA_NEW(arena, Column, r->count);
    for (int i = 0; i < r->count; i++) {
        r->columns[i] = read_title(arena, cell_of(r, header, i));
        if (units)
            r->columns[i].unit = bare_unit(arena, cell_of(r, units, i));
    }
}

/* A file with both marks in its numbers uses one of them for thousands, and does not say which. */
static void check_rows(const Record *r) {
    Where marks[2] = {{0}};
    for (const Row *row = r->sheet.rows + r->sheet.first; row < r->sheet.rows + r->sheet.count;
         row++) {
        Where where = {r->path, row->line};
        if (!row->is_comment && row->count - r->skipped > r->count)
            fail(EXIT_BAD_INPUT, where,
                 "this row has %d values, but there are %d columns; with decimal commas, separate "
                 "the columns by semicolons or tabs",
                 row->count - r->skipped, r->count);
        for (int i = 0; i < row->count && !row->is_comment; i++)
            for (int m = 0; m < 2; m++)
                if (!marks[m].line && strchr(row->cells[i], ".,"[m]) &&
                    !isnan(sheet_number(row->cells[i])))
                    marks[m] = where;
    }
    if (marks[0].line && marks[1].line)
        fail(EXIT_BAD_INPUT, marks[1],
             "a number here has a comma, and one on line %d a point; use one decimal mark, and "
             "none for thousands",
             marks[0].line);
}

const Record *input_record(const Node *node, const char *path) {
    Input *input = node->input;
    Record *r = ARENA_NEW(&input->arena, Record, 1);
    *r = (Record){input, .path = arena_adopt(&input->arena, input_file(node, path), free)};
    size_t size;
    const char *bytes =
        file_read(&input->arena, r->path, input_where(node, path), MAX_RECORD_BYTES, &size);
    if (size > 4 && !memcmp(bytes, "PK\3\4", 4))
        fail(EXIT_BAD_INPUT, (Where){r->path, 0},
             "this is a workbook or an archive; save it as CSV");
    r->sheet = sheet_parse(&input->arena, text_decode(&input->arena, bytes, size, r->path));
    if (r->sheet.first == r->sheet.count)
        fail(EXIT_BAD_INPUT, (Where){r->path, 0},
             "there is no row of numbers: a record has the time in seconds, and then its values");
    read_header(r);
    check_rows(r);
    check_time(r);
    return r;
}

int record_columns(const Record *r) {
    return r->count;
}

const char *record_name(const Record *r, int column) {
    return r->columns[column].name;
}

Where record_where(const Record *r) {
    return (Where){r->path, r->header ? r->header : r->sheet.rows[r->sheet.first].line};
}

int record_choose(const Record *r, const Node *node, const char *path) {
    const char *wanted = input_string(node, path), *titles[r->count];
    int chosen = 0, matches = 0;
    for (int i = 1; i < r->count; i++) {
        titles[i] = r->header ? r->columns[i].title : arena_format(&r->input->arena, "%d", i + 1);
        if (!*wanted || name_matches(wanted, titles[i]) || name_matches(wanted, r->columns[i].name))
            chosen = i, matches++;
    }
    double number = input_real(node, path);
    if (matches == 0 && input_is_number(input_at(node, path)) && number >= 2 &&
        number <= r->count && number == floor(number))
        return (int)number - 1;
    if (matches != 1)
        fail(EXIT_BAD_INPUT, input_where(node, path), "%s must pick one of the columns of %s: %s%s",
             path, r->path,
             (char *)arena_adopt(&r->input->arena, name_list(titles + 1, r->count - 1), free),
             r->header ? "" : "; if its numbers have decimal commas, separate them by semicolons");
    return chosen;
}

/* ---- Signals */

static double unit_size(const Record *r, int column, Dimension dimension) {
    static const char *const known[] = {"s, ms or min", "m, cm, mm, ft or inch", "rad or deg"};
    const char *name = r->columns[column].unit;
    int unit = find_unit(name);
    if (*name && (unit < 0 || UNITS[unit].dimension != dimension))
        fail(EXIT_BAD_INPUT, record_where(r), "column %d is in '%s', but must be in %s", column + 1,
             name, known[dimension]);
    return *name ? UNITS[unit].size : 1;
}

/* NaN for a gap. */
static double value_of(const Record *r, const Row *row, int column) {
    const char *cell = cell_of(r, row, column);
    double value = sheet_number(cell);
    if (isnan(value) && !is_gap(cell))
        fail(EXIT_BAD_INPUT, (Where){r->path, row->line},
             "'%.40s' in column %d is not a number; start a remark with #", cell, column + 1);
    return value;
}

/* The second derivatives, which are the same at each end as next to it. */
static void fit_spline(Arena *arena, Signal *s) {
    double *ratio = ARENA_NEW(arena, double, s->count), *M = s->bend;
    ratio[0] = -1;
    for (int i = 1; i < s->count - 1; i++) {
        double a = s->t[i] - s->t[i - 1], b = s->t[i + 1] - s->t[i];
        double pivot = 2 * (a + b) - a * ratio[i - 1];
        ratio[i] = b / pivot;
        M[i] = (6 * ((s->y[i + 1] - s->y[i]) / b - (s->y[i] - s->y[i - 1]) / a) - a * M[i - 1]) /
               pivot;
    }
    if (s->count > 2)
        M[s->count - 1] = M[s->count - 2] / (1 + ratio[s->count - 2]);
    for (int i = s->count - 2; i >= 0; i--)
        M[i] -= ratio[i] * M[i + 1];
}

Signal record_signal(const Record *r, int column, Dimension dimension) {
    Arena *arena = &r->input->arena;
    int room = r->sheet.count, gap = 0;
    Signal s = {0, ARENA_NEW(arena, double, room), ARENA_NEW(arena, double, room),
                ARENA_NEW(arena, double, room), record_where(r)};
    double second = unit_size(r, 0, TIME), size = unit_size(r, column, dimension);
    for (const Row *row = r->sheet.rows + r->sheet.first; row < r->sheet.rows + room; row++) {
        if (row->is_comment)
            continue;
        double t = second * value_of(r, row, 0), y = size * value_of(r, row, column);
        if (isnan(t + y)) {
            gap = gap ? gap : row->line;
            continue;
        }
        if (s.count > 0 && !(t > s.t[s.count - 1]))
            fail(EXIT_BAD_INPUT, (Where){r->path, row->line},
                 "the time %g does not follow %g; the first column must rise from row to row", t,
                 s.t[s.count - 1]);
        s.t[s.count] = t, s.y[s.count++] = y;
    }
    if (s.count < 2)
        fail(EXIT_BAD_INPUT, s.where, "column %d needs values at two times at least", column + 1);
    if (gap)
        input_warn(
            r->input, (Where){r->path, gap},
            arena_format(arena, "column %d has its first gap here; gaps are bridged", column + 1));
    fit_spline(arena, &s);
    for (int i = 0; i < s.count; i++)
        if (!(fabs(s.t[i]) + fabs(s.y[i]) + fabs(s.bend[i]) < LARGEST))
            fail(EXIT_BAD_INPUT, s.where, "column %d is too large or too abrupt near t = %g",
                 column + 1, s.t[i]);
    return s;
}

double signal_at(const Signal *s, double t) {
    int low = 0, high = s->count - 1;
    t = fmin(fmax(t, s->t[low]), s->t[high]);
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(s->t[middle] <= t ? &low : &high) = middle;
    }
    double h = s->t[high] - s->t[low], b = (t - s->t[low]) / h, a = 1 - b;
    return a * s->y[low] + b * s->y[high] -
           a * b * h * h / 6 * ((1 + a) * s->bend[low] + (1 + b) * s->bend[high]);
}
