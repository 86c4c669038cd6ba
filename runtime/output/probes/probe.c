#include "output/probes/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"

static const ProbeType *const types[] = {&point_probe, &line_probe,  &height_probe,
                                         &force_probe, &error_probe, &plane_probe,
                                         &iso_probe,   &runup_probe, &discharge_probe};

PetscErrorCode probe_create(const Node *input, Surroundings run, Probe **created) {
    Probe *probe = *created = NEW(Probe, 1);
    *probe = (Probe){.input = input, .run = run, .separator = '\t'};
    for (int i = 0; i < COUNT(types); i++)
        if (input_is(input, "type", types[i]->name))
            probe->type = types[i];
    if (!probe->type)
        fail(EXIT_BAD_INPUT, input_where(input, "type"), "there is no probe of type '%s'",
             input_string(input, "type"));
    probe->label =
        (Label){probe->type->name, input_string(input, "name"), input_where(input, "name"), NULL};
    probe->body = bodies_find(run.bodies, input, "body");
    return probe->type->create(probe);
}

PetscErrorCode probe_create_for_body(const Body *body, Surroundings run, Probe **created) {
    Probe *probe = *created = NEW(Probe, 1);
    *probe = (Probe){&body_probe,
                     body->node,
                     {body_probe.name, body->name, input_where(body->node, "name"), NULL},
                     run,
                     body,
                     .separator = '\t'};
    return probe->type->create(probe);
}

void probe_carry(const Probe *probe, const double *x, double *now) {
    int dim = probe->run.fem->dim;
    vec_store(dim,
              probe->body ? pose_place(&probe->body->pose, vec_load(dim, x)) : vec_load(dim, x),
              now);
}

bool probe_is_displaced(Probe *probe) {
    return mesh_has_moved(probe->run.fem->mesh, &probe->moves);
}

void probe_destroy(Probe *probe) {
    probe->type->destroy(probe->state);
    journal_destroy(probe->journal);
    series_destroy(probe->series);
    free(probe);
}

void probe_resume(Probe *probe, const Clock *clock) {
    if (probe->journal)
        journal_resume(probe->journal, clock->t);
    else
        series_resume(probe->series, clock);
}

PetscErrorCode probe_step(Probe *probe, const Clock *clock, bool last) {
    int interval = input_int(probe->input, "write_interval");
    bool due = interval > 0 && (last || clock->it % interval == 0);
    if (probe->type->follow)
        PetscCall(probe->type->follow(probe, clock));
    return due ? probe->type->write(probe, clock) : 0;
}

char *probe_path(const Probe *probe, const char *before, const char *after) {
    const char *prefix = results_prefix(probe->run.results);
    char *path = format_text("%s%s%s%s", prefix, before, probe->label.name, after);
    for (char *slash; (slash = strchr(path + strlen(prefix), '/'));)
        *slash = '_';
    return path;
}

static void check_column(const Probe *probe, const char *const *columns, int i) {
    Where where = input_where(probe->input, "");
    if (!*columns[i] || strpbrk(columns[i], "\t\r\n"))
        fail(EXIT_BAD_INPUT, where,
             "in probe '%s', the name of point %d is empty, or holds a tab or a line break",
             probe->label.name, i + 1);
    bool taken = !strcmp(columns[i], "t");
    for (int j = 0; j < i && probe->type != &line_probe; j++)
        taken = taken || !strcmp(columns[i], columns[j]);
    if (taken)
        fail(EXIT_BAD_INPUT, where, "probe '%s' would have two columns named '%s'; rename a point",
             probe->label.name, columns[i]);
}

/* A signed number is harmless, and is a common name for a place. */
static bool looks_like_formula(const char *name) {
    name += strspn(name, " ");
    if (!*name || !strchr("=+-@", *name))
        return false;
    char *end;
    return !isfinite(strtod(name, &end)) || *end;
}

/* Quoted as RFC 4180 has it, or a quote would swallow the columns that follow. */
static void print_column(const Probe *probe, FILE *stream, const char *name) {
    const char *quote = strchr(name, '"') ? "\"" : "";
    fprintf(stream, "\t%s%s", quote, looks_like_formula(name) ? "'" : "");
    if (looks_like_formula(name))
        log_warning(input_where(probe->input, "probe_points"),
                    "a spreadsheet would take the name %s for a formula, so its column is '%s",
                    name, name);
    for (; *name; name++)
        fprintf(stream, *name == '"' ? "\"%c" : "%c", *name);
    fputs(quote, stream);
}

void probe_make_table(Probe *probe, int count, const char *const *columns) {
    char *header;
    size_t size;
    FILE *stream = open_text(&header, &size);
    fputc('t', stream);
    for (int i = 0; i < count; i++) {
        check_column(probe, columns, i);
        print_column(probe, stream, columns[i]);
    }
    fputc('\n', stream);
    fclose(stream);
    char *path = probe_path(probe, "_", ".tsv");
    const char *own = input_string(probe->input, "file_name");
    probe->journal = journal_create(probe->run.results, probe->label, *own ? own : path,
                                    (JournalFormat){.header = header});
    free(path);
    free(header);
}

PetscErrorCode probe_sum(const Probe *probe, int count, double *values) {
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM,
                               probe->run.fem->mesh->comm));
    return 0;
}

void probe_add_row(Probe *probe, const Clock *clock, int count, const double *values) {
    FILE *row = journal_begin(probe->journal);
    print_real(row, clock->t);
    fputc(probe->separator, row);
    print_row(row, probe->separator, count, values);
    journal_commit(probe->journal);
}

int probe_point_count(const Probe *probe) {
    int count = input_count(input_at(probe->input, "probe_points"));
    if (count == 0)
        fail(EXIT_BAD_INPUT, input_where(probe->input, "probe_points"),
             "probe '%s' has no probe_points", probe->label.name);
    return count;
}

const Node *probe_point(const Probe *probe, int i, int names, int numbers, const char *example) {
    const Node *point = input_item(input_at(probe->input, "probe_points"), i);
    bool good = input_is_list(point) && input_count(point) == names + numbers;
    for (int j = 0; good && j < names + numbers; j++) {
        const Node *item = input_item(point, j);
        good = j < names ? !input_is_list(item) && !input_is_mapping(item)
                         : input_is_number(item) && isfinite(input_real(item, ""));
    }
    if (!good)
        fail(EXIT_BAD_INPUT, input_where(point, ""),
             "in %dD, each of the probe_points of a %s is %s", probe->run.fem->dim,
             probe->type->name, example);
    return point;
}

bool probe_is_in_extent(const Probe *probe, const double *x) {
    const Mesh *mesh = probe->run.fem->mesh;
    for (int i = 0; i < mesh->dim; i++) {
        double slack = 1e-9 * (mesh->high[i] - mesh->low[i]);
        if (!(x[i] >= mesh->low[i] - slack && x[i] <= mesh->high[i] + slack))
            return false;
    }
    return true;
}

void probe_refuse_point(const Probe *probe, Where where, const char *name, int count,
                        const double *x) {
    const Mesh *mesh = probe->run.fem->mesh;
    char *text;
    size_t size;
    FILE *stream = open_text(&text, &size);
    for (int i = 0; i < count; i++)
        fprintf(stream, "%s%.9g", i ? ", " : "(", x[i]);
    fputs(count == mesh->dim && probe->type != &plane_probe && probe_is_in_extent(probe, x)
              ? ") is outside the mesh: in a body, a hole or a wall, within its extent of "
              : ") is outside the mesh, which spans ",
          stream);
    for (int i = 0; i < mesh->dim; i++)
        fprintf(stream, "%s[%.9g, %.9g]", i ? " x " : "", mesh->low[i], mesh->high[i]);
    fclose(stream);
    fail_later(where, "probe '%s': %s at %s", probe->label.name, name, text);
    free(text);
}
