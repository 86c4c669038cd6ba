#include "input/moordyn.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "input/limits.h"
#include "input/node.h"
#include "input/sheet.h"

typedef enum { TYPES, POINTS, BODIES, LINES, OPTIONS, REFUSED, IDLE, SECTIONS } Section;

/* Longer names come before those that they hold. */
static const struct {
    const char *name;
    Section section;
} TITLES[] = {{"LINE TYPES", TYPES},       {"LINE DICTIONARY", TYPES},  {"ROD TYPES", IDLE},
              {"ROD DICTIONARY", IDLE},    {"POINT", POINTS},           {"CONNECTION", POINTS},
              {"NODE PROPERTIES", POINTS}, {"BODIES", BODIES},          {"BODY", BODIES},
              {"RODS", REFUSED},           {"ROD ", REFUSED},           {"FAILURE", REFUSED},
              {"CONTROL", REFUSED},        {"EXTERNAL LOADS", REFUSED}, {"LINES", LINES},
              {"LINE PROPERTIES", LINES},  {"LINE LIST", LINES},        {"OPTIONS", OPTIONS}};

typedef struct {
    Input *input;
    const char *path;
    Sheet tables[SECTIONS];
    const Row *body; /* the one that the lines are on, if they name any */
} File;

static Where where_of(const File *f, const Row *row) {
    return (Where){f->path, row->line};
}

static int find_title(Arena *arena, const Row *row) {
    Buffer title = {.arena = arena};
    for (int i = 0; i < row->count; i++) {
        for (const char *c = row->cells[i]; *c; c++)
            buffer_add(&title, &(char){(char)toupper((unsigned char)*c)}, 1);
        buffer_add_text(&title, " ");
    }
    const char *name = buffer_text(&title) + strspn(buffer_text(&title), "- ");
    name += strncmp(name, "SOLVER ", strlen("SOLVER ")) ? 0 : strlen("SOLVER ");
    for (int i = 0; i < COUNT(TITLES); i++)
        if (!strncmp(name, TITLES[i].name, strlen(TITLES[i].name)))
            return i;
    return -1;
}

/* The lines of names and units above a table hold no number. */
static bool has_a_number(const Row *row) {
    for (int i = 0; i < row->count; i++)
        if (!isnan(sheet_number(row->cells[i])))
            return true;
    return false;
}

static void sort_rows(File *f, Sheet all) {
    Arena *arena = &f->input->arena;
    int title = -1, above = 0;
    for (int i = 0; i < all.count; i++) {
        const Row *row = &all.rows[i];
        Section section = title < 0 ? IDLE : TITLES[title].section;
        if (row->is_comment)
            continue;
        if (!strncmp(row->cells[0], "---", 3))
            title = find_title(arena, row), above = 0;
        else if (section == LINES && name_matches(sheet_cell(row, 2), "UnstrLen"))
            fail(EXIT_BAD_INPUT, where_of(f, row),
                 "these are the columns of MoorDyn v1; in v2 they are ID, LineType, AttachA, "
                 "AttachB and UnstrLen");
        else if (section != OPTIONS && above++ < 2 && !has_a_number(row))
            continue;
        else if (section == REFUSED)
            fail(EXIT_BAD_INPUT, where_of(f, row),
                 "the section %s is not modelled: only lines from an anchor to the body are",
                 TITLES[title].name);
        else
            ARENA_APPEND(arena, Row, f->tables[section].rows, f->tables[section].count, *row);
    }
}

static double number(const File *f, const Row *row, int column, const char *what) {
    double value = sheet_number(sheet_cell(row, column));
    if (!(fabs(value) < 1e30))
        fail(EXIT_BAD_INPUT, where_of(f, row),
             "column %d must be the %s, as one number, not '%.40s'", column + 1, what,
             sheet_cell(row, column));
    return value;
}

static double positive(const File *f, const Row *row, int column, const char *what) {
    if (!(number(f, row, column, what) > 0))
        fail(EXIT_BAD_INPUT, where_of(f, row), "the %s must be positive", what);
    return number(f, row, column, what);
}

/* The columns from `first` on have these names, and are left out. */
static void warn_of_unused(const File *f, const Row *row, int first, const char *names,
                           const char *why) {
    Arena *arena = &f->input->arena;
    const char **all = NULL, **given = NULL;
    int count = 0, given_count = 0;
    split_words(arena, names, &all, &count);
    for (int i = 0; i < count && first + i < row->count; i++)
        if (sheet_number(row->cells[first + i]) != 0)
            ARENA_APPEND(arena, const char *, given, given_count, all[i]);
    if (given_count > 0)
        input_warn(f->input, where_of(f, row),
                   arena_format(arena, "no use is made of %s: %s",
                                (char *)arena_adopt(arena, name_list(given, given_count), free),
                                why));
}

static const Row *look_up(const File *f, Section section, const Row *user, const char *id) {
    static const char *const kinds[] = {"line type", "point", "body"};
    const Sheet *table = &f->tables[section];
    const Row *found = NULL;
    for (int i = 0; i < table->count; i++) {
        const Row *row = &table->rows[i];
        if (!name_matches(row->cells[0], id))
            continue;
        if (found)
            fail(EXIT_BAD_INPUT, where_of(f, row), "there is a %s '%.40s' already", kinds[section],
                 id);
        found = row;
    }
    if (!found)
        fail(EXIT_BAD_INPUT, where_of(f, user), "there is no %s '%.40s'", kinds[section], id);
    return found;
}

/* From the frame of the file's body, which has a roll, a pitch and a yaw in degrees. */
static void place_on_body(File *f, const Row *point, const char *id, double *x) {
    const Row *body = look_up(f, BODIES, point, id);
    if (f->body && f->body != body)
        fail(EXIT_BAD_INPUT, where_of(f, point),
             "this is on a second body; give each of the case's bodies a file of its own");
    f->body = body;
    for (int axis = 0; axis < 3; axis++) {
        double angle = number(f, body, 5 + axis, "angle") * M_PI / 180, *a = &x[(axis + 1) % 3],
               *b = &x[(axis + 2) % 3];
        double turned = cos(angle) * *a - sin(angle) * *b;
        *b = sin(angle) * *a + cos(angle) * *b;
        *a = turned;
    }
    for (int axis = 0; axis < 3; axis++)
        x[axis] += number(f, body, 2 + axis, "coordinate");
    warn_of_unused(f, body, 8, "Mass CG I Volume CdA Ca", "the case gives the body");
}

/* Returns whether it is on the body. */
static bool read_point(File *f, const Row *line, int column, double *x) {
    const Row *point = look_up(f, POINTS, line, sheet_cell(line, column));
    const char *kind = sheet_cell(point, 1);
    size_t letters = strcspn(kind, "0123456789");
    bool of_body =
        name_matches_any(arena_text(&f->input->arena, kind, letters), "body b") && kind[letters];
    if (!of_body && !name_matches_any(kind, "fixed fix anchor coupled cpld vessel fairlead"))
        fail(EXIT_BAD_INPUT, where_of(f, point),
             "a point that is '%.40s' is not modelled: each line must run from a Fixed point to "
             "one that is Coupled, or on a body",
             kind);
    for (int axis = 0; axis < 3; axis++)
        x[axis] = number(f, point, 2 + axis, "coordinate");
    if (of_body)
        place_on_body(f, point, kind + letters, x);
    bool moves = !name_matches_any(kind, "fixed fix anchor");
    if (moves)
        warn_of_unused(f, point, 5, "Mass Volume CdA Ca", "add them to the body");
    return moves;
}

static MooringLine read_line(File *f, const Row *row) {
    const Row *type = look_up(f, TYPES, row, sheet_cell(row, 1));
    double id = positive(f, row, 0, "line's ID");
    if (id != floor(id) || id > 1e9)
        fail(EXIT_BAD_INPUT, where_of(f, row), "the line's ID must be a whole number, up to 1e9");
    MooringLine line = {where_of(f, row),
                        (int)id,
                        .length = positive(f, row, 4, "unstretched length"),
                        .diameter = number(f, type, 1, "diameter"),
                        .mass = positive(f, type, 2, "mass for each metre"),
                        .EA = positive(f, type, 3, "stiffness EA")};
    warn_of_unused(f, type, 4, "BA EI Cd Ca CdAx CaAx Cl",
                   "a line has its shape at rest, with no bending, inertia or drag");
    double ends[2][3];
    bool a_moves = read_point(f, row, 2, ends[0]), b_moves = read_point(f, row, 3, ends[1]);
    if (a_moves == b_moves)
        fail(EXIT_BAD_INPUT, line.where,
             "one end of a line must be Fixed, and the other on the body");
    memcpy(line.anchor, ends[a_moves], sizeof line.anchor);
    memcpy(line.fairlead, ends[b_moves], sizeof line.fairlead);
    return line;
}

/* Those that only steer MoorDyn's own time steps and files are passed over. */
static void read_option(const File *f, const Row *row, Mooring *m) {
    const char *key = sheet_cell(row, 1);
    double *value = name_matches_any(key, "g gravity")           ? &m->g
                    : name_matches_any(key, "rho rhoW WtrDnsty") ? &m->rho
                    : name_matches_any(key, "WtrDpth depth")     ? &m->depth
                                                                 : NULL;
    if (value)
        *value = fabs(number(f, row, 0, key));
    else if (*key && sheet_number(row->cells[0]) != 0 &&
             !name_matches_any(key,
                               "dtM dt CFL tScheme dtOut writeLog dtIC TmaxIC CdScaleIC threshIC "
                               "ICgenDynamic disableOutput disableOutTime kBot kb cBot cb"))
        input_warn(f->input, where_of(f, row),
                   arena_format(&f->input->arena,
                                "the option %.40s is not modelled, and has no effect", key));
}

Mooring input_mooring(const Node *node, const char *path) {
    Arena *arena = &node->input->arena;
    File f = {node->input, .path = arena_adopt(arena, input_file(node, path), free)};
    size_t size;
    const char *bytes = file_read(arena, f.path, input_where(node, path), MAX_FILE_BYTES, &size);
    sort_rows(&f, sheet_of_words(arena, text_decode(arena, bytes, size, f.path)));
    Mooring m = {f.tables[LINES].count,
                 .lines = ARENA_NEW(arena, MooringLine, f.tables[LINES].count)};
    if (m.count == 0)
        fail(EXIT_BAD_INPUT, (Where){f.path, 0},
             "there is no line under a heading such as '--- LINES ---', as in a MoorDyn v2 file");
    for (int i = 0; i < m.count; i++) {
        m.lines[i] = read_line(&f, &f.tables[LINES].rows[i]);
        for (int j = 0; j < i; j++)
            if (m.lines[j].id == m.lines[i].id)
                fail(EXIT_BAD_INPUT, m.lines[i].where, "there is a line %d already", m.lines[i].id);
    }
    for (int i = 0; i < f.tables[OPTIONS].count; i++)
        read_option(&f, &f.tables[OPTIONS].rows[i], &m);
    return m;
}
