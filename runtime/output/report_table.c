#include "output/report_table.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"

static const char *const columns[] = {"timestep", "t",     "dt",      "Co",       "Cof_max",
                                      "mass",     "Ek",    "Ep",      "div_conv", "min_c",
                                      "max_c",    "max_u", "iters_u", "iters_p",  "tstime"};
enum { STEP = 0, TIME = 1, MAX_U = 11 };

static double number_in(const char *line, int column) {
    for (int i = 0; i < column && line; i++)
        if ((line = strchr(line, ',')))
            line++;
    char *end = NULL;
    double value = line ? strtod(line, &end) : NAN;
    return end != line ? value : NAN;
}

static double row_time(const char *line) {
    double t = number_in(line, TIME);
    return isnan(t) ? INFINITY : t;
}

static char *table_path(const Results *results) {
    return format_text("%s_reports.csv", results_prefix(results));
}

static void refuse_taken_name(const char *name) {
    for (int i = 0; i < COUNT(columns); i++)
        if (!strcmp(name, columns[i]))
            fail(EXIT_BAD_INPUT, NOWHERE,
                 "the functional '%s' has the name of a column of the reports; rename the form",
                 name);
}

Journal *report_table_create(Results *results, const Reports *reports) {
    char *header, *path = table_path(results);
    size_t size;
    FILE *stream = open_text(&header, &size);
    for (int i = 0; i < COUNT(columns); i++)
        fprintf(stream, i ? ",%s" : "%s", columns[i]);
    for (int i = 0; i < reports_extra_count(reports); i++) {
        refuse_taken_name(reports_extra_name(reports, i));
        fprintf(stream, ",%s", reports_extra_name(reports, i));
    }
    fputc('\n', stream);
    fclose(stream);
    Journal *table = journal_create(results, (Label){"Reports", "reports", NOWHERE, NULL}, path,
                                    (JournalFormat){header, NULL, row_time});
    free(header);
    free(path);
    return table;
}

void report_table_write(Journal *table, const Reports *reports, const Clock *clock,
                        const Report *r) {
    const double row[] = {clock->it, clock->t, clock->dt,  r->Co,       r->Cof_max,
                          r->mass,   r->Ek,    r->Ep,      r->div_conv, r->min_c,
                          r->max_c,  r->max_u, r->iters_u, r->iters_p,  r->tstime};
    _Static_assert(COUNT(row) == COUNT(columns), "a number for each column");
    int extras = reports_extra_count(reports);
    double *all = NEW(double, COUNT(row) + extras);
    memcpy(all, row, sizeof row);
    memcpy(all + COUNT(row), r->extras, (size_t)extras * sizeof *all);
    print_row(journal_begin(table), ',', COUNT(row) + extras, all);
    journal_commit(table);
    free(all);
}

static bool has_row(FILE *file, const Clock *clock, double max_u) {
    char *line = NULL;
    size_t size = 0;
    bool found = false, empty = true;
    while (!found && getline(&line, &size, file) > 0) {
        empty = empty && isnan(number_in(line, STEP));
        found = number_in(line, STEP) == clock->it && number_in(line, TIME) == clock->t &&
                fabs(number_in(line, MAX_U) - max_u) <= 1e-12 * max_u;
    }
    free(line);
    return found || empty;
}

bool report_table_leads_here(const Results *results, const Reports *reports, const Clock *clock) {
    double max_u = reports_top_speed(reports);
    char *path = table_path(results);
    FILE *file = world_rank() == 0 ? fopen(path, "r") : NULL;
    bool foreign = file && !has_row(file, clock, max_u);
    if (file)
        fclose(file);
    free(path);
    return !world_any(foreign);
}
