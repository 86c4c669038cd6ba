/* PointProbe and LineProbe: values at fixed points. */
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "mesh/geometry.h"
#include "mesh/problem.h"
#include "output/probes/probe.h"
#include "output/probes/quantity.h"

typedef struct {
    int count;
    Quantity *quantity;
    double *x, *now; /* [point][dim]: as given, and where a body has taken it */
    Local *cell;     /* NONE if another rank has the point */
    double *values;
    const Known **known; /* in place of the quantity, for a field/function; else null */
} Points;

static Points *create_points(Probe *probe, int count) {
    Points *points = probe->state = NEW(Points, 1);
    *points = (Points){count,
                       NEW(Quantity, count),
                       NEW(double, (size_t)count * 3),
                       NEW(double, (size_t)count * 3),
                       NEW(Local, count),
                       NEW(double, count),
                       NEW(const Known *, count)};
    return points;
}

static void destroy_points(void *state) {
    Points *points = state;
    free(points->quantity);
    free(points->x);
    free(points->now);
    free(points->cell);
    free(points->values);
    free((void *)points->known);
    free(points);
}

static double *position(const Probe *probe, int i) {
    return ((Points *)probe->state)->x + (size_t)i * (size_t)probe->run.fem->dim;
}

static PetscErrorCode find_cells(const Probe *probe, bool *found) {
    Points *points = probe->state;
    for (int i = 0; i < points->count; i++)
        probe_carry(probe, position(probe, i), points->now + i * probe->run.fem->dim);
    return mesh_locate(probe->run.fem->mesh, points->count, points->now, points->cell, found);
}

/* A point that a body has covered reads NaN. */
static PetscErrorCode write_values(Probe *probe, const Clock *clock) {
    Points *points = probe->state;
    bool *found = probe_is_displaced(probe) ? NEW(bool, points->count) : NULL;
    if (found)
        PetscCall(find_cells(probe, found));
    for (int i = 0; i < points->count; i++) {
        const double *x = (found ? points->now : points->x) + i * probe->run.fem->dim;
        points->values[i] = found && !found[i] ? NAN : 0;
        if (points->cell[i] == NONE)
            continue;
        const Known *known = points->known[i];
        if (known) {
            known->evaluate(known, clock, 1, x, &points->values[i]);
            continue;
        }
        double lambda[4];
        mesh_barycentric(probe->run.fem->mesh, points->cell[i], x, lambda);
        quantity_evaluate(points->quantity[i], points->cell[i], lambda, &points->values[i]);
    }
    free(found);
    PetscCall(probe_sum(probe, points->count, points->values));
    probe_add_row(probe, clock, points->count, points->values);
    return 0;
}

/* ---- PointProbe */

static char *list_fields(const Node *list) {
    char *text;
    size_t size;
    FILE *stream = open_text(&text, &size);
    for (int i = 0; i < input_count(list); i++) {
        const char *field = input_string(input_item(list, i), "0");
        fprintf(stream, "%s%.*s", i ? " " : "", (int)strcspn(field, " \t\r\n"), field);
    }
    fclose(stream);
    return text;
}

static PetscErrorCode locate(const Probe *probe, const Node *list, const char *const *names) {
    Points *points = probe->state;
    bool *found = NEW(bool, points->count);
    PetscCall(find_cells(probe, found));
    for (int i = 0; i < points->count; i++)
        if (!found[i])
            probe_refuse_point(probe, input_where(input_item(list, i), ""), names[i],
                               probe->run.fem->dim, position(probe, i));
    free(found);
    return 0;
}

static PetscErrorCode create_point_probe(Probe *probe) {
    int d = probe->run.fem->dim;
    Points *points = create_points(probe, probe_point_count(probe));
    const char **names = NEW(const char *, points->count);
    const Node *list = input_at(probe->input, "probe_points");
    for (int i = 0; i < points->count; i++) {
        const Node *point =
            probe_point(probe, i, 2, d, d == 2 ? "[field, name, x, y]" : "[field, name, x, y, z]");
        if (strchr(input_string(point, "0"), '/'))
            points->known[i] = fields_find(probe->run.fields, point, "0", 1);
        else
            points->quantity[i] = quantity_find_scalar(probe->run.fem, input_string(point, "0"),
                                                       input_where(point, ""));
        names[i] = input_string(point, "1");
        for (int j = 0; j < d; j++)
            position(probe, i)[j] = input_real(input_item(point, 2 + j), "");
    }
    PetscCall(locate(probe, list, names));
    char *fields = list_fields(list);
    probe->label.fields = fields;
    probe_make_table(probe, points->count, names);
    probe->label.fields = NULL;
    free(fields);
    free((void *)names);
    return 0;
}

const ProbeType point_probe = {"PointProbe", create_point_probe, write_values, destroy_points,
                               NULL};

/* ---- LineProbe */

/* Ocellaris' layout and file name. */
static void make_line_file(Probe *probe) {
    const Points *points = probe->state;
    char *header;
    size_t size;
    FILE *stream = open_text(&header, &size);
    fprintf(stream, "# Ocellaris line probe of the %s field\n",
            input_string(probe->input, "field"));
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < points->count; i++)
            points->values[i] = axis < probe->run.fem->dim ? position(probe, i)[axis] : 0;
        fprintf(stream, "# %c = ", "XYZ"[axis]);
        print_row(stream, ' ', points->count, points->values);
    }
    fputs("#     time |-- probe values --> \n", stream);
    fclose(stream);
    char *path = format_text("%s_%s", results_prefix(probe->run.results),
                             input_string(probe->input, "file_name"));
    probe->journal =
        journal_create(probe->run.results, probe->label, path, (JournalFormat){.header = header});
    probe->separator = ' ';
    free(path);
    free(header);
}

/* A column is named for its field and point, as in u0(0.5;0.25). */
static void make_line_table(Probe *probe) {
    const Points *points = probe->state;
    char **names = NEW(char *, points->count);
    for (int i = 0; i < points->count; i++) {
        size_t size;
        FILE *stream = open_text(&names[i], &size);
        fputs(input_string(probe->input, "field"), stream);
        for (int axis = 0; axis < probe->run.fem->dim; axis++)
            fprintf(stream, "%c%.12g", axis ? ';' : '(', position(probe, i)[axis]);
        fputc(')', stream);
        fclose(stream);
    }
    probe_make_table(probe, points->count, (const char *const *)names);
    for (int i = 0; i < points->count; i++)
        free(names[i]);
    free((void *)names);
}

static void read_end(const Probe *probe, const char *key, double *x) {
    int count = input_reals(probe->input, key, x, 3), d = probe->run.fem->dim;
    if (count < d || count > 3)
        fail(EXIT_BAD_INPUT, input_where(probe->input, key), "%s needs %d coordinates, not %d", key,
             d, count);
}

/* A point beyond the mesh's extent is a mistake in the line's ends, and so is a line with no point
 * in the mesh. Returns whether it has refused. */
static bool refuse_stray_line(const Probe *probe, const bool *found) {
    int count = ((Points *)probe->state)->count;
    bool any = false;
    for (int i = 0; i < count; i++) {
        any |= found[i];
        if (found[i] || (probe_is_in_extent(probe, position(probe, i)) && (any || i + 1 < count)))
            continue;
        probe_refuse_point(probe, input_where(probe->input, i ? "endpos" : "startpos"), "the point",
                           probe->run.fem->dim, position(probe, i));
        return true;
    }
    return false;
}

static void skip_bodies(const Probe *probe, const bool *found) {
    Points *points = probe->state;
    int dim = probe->run.fem->dim, kept = 0;
    PointText first = {""};
    for (int i = 0; i < points->count; i++)
        if (found[i]) {
            memmove(position(probe, kept), position(probe, i), (size_t)dim * sizeof(double));
            points->cell[kept++] = points->cell[i];
        } else if (kept == i)
            first = point_text(dim, position(probe, i));
    if (kept < points->count)
        log_warning(input_where(probe->input, "startpos"),
                    "probe '%s' skips %d of its %d points, from %s on: they are in a body or a "
                    "hole of the mesh",
                    probe->label.name, points->count - kept, points->count, first.text);
    points->count = kept;
}

static PetscErrorCode create_line_probe(Probe *probe) {
    const Node *input = probe->input;
    int d = probe->run.fem->dim;
    Points *points = create_points(probe, input_int(input, "Npoints"));
    Quantity quantity = quantity_find_scalar(probe->run.fem, input_string(input, "field"),
                                             input_where(input, "field"));
    double start[3], end[3];
    read_end(probe, "startpos", start);
    read_end(probe, "endpos", end);
    for (int i = 0; i < points->count; i++) {
        double share = (double)i / PetscMax(points->count - 1, 1);
        points->quantity[i] = quantity;
        for (int j = 0; j < d; j++)
            position(probe, i)[j] = share == 1 ? end[j] : start[j] + share * (end[j] - start[j]);
    }
    bool *found = NEW(bool, points->count);
    PetscCall(find_cells(probe, found));
    if (!refuse_stray_line(probe, found))
        skip_bodies(probe, found);
    free(found);
    if (*input_string(input, "file_name"))
        make_line_file(probe);
    else
        make_line_table(probe);
    return 0;
}

const ProbeType line_probe = {"LineProbe", create_line_probe, write_values, destroy_points, NULL};
