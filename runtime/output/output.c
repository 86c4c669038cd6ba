#include "output/output.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "output/checkpoint/checkpoint.h"
#include "output/checkpoint/savepoints.h"
#include "output/paraview/frame.h"
#include "output/probes/probe.h"
#include "output/report_table.h"

struct Output {
    Fem *fem;
    Input *input;
    const Node *settings;
    Results *results;
    char *log_path;
    Reports *reports;
    Journal *table;
    Series *fields;
    bool two_fluids;
    int probe_count;
    Probe **probes;
    int saved_step;    /* of the last checkpoint */
    double saved_time; /* when it was written, by the wall clock */
};

/* PREFIX and the suffix that a key gives. */
static char *path_from(const Output *output, const char *key) {
    return format_text("%s%s", results_prefix(output->results),
                       input_string(output->settings, key));
}

typedef struct {
    Output *output;
    const Node *list;
    Surroundings run;
} ProbeList;

static void add_probe(void *context, int i) {
    const ProbeList *probes = context;
    Probe *probe;
    PetscCallAbort(PETSC_COMM_WORLD,
                   probe_create(input_item(probes->list, i), probes->run, &probe));
    APPEND(probes->output->probes, probes->output->probe_count, probe);
}

static PetscErrorCode create_probes(Output *output, Surroundings run) {
    ProbeList probes = {output, input_at(input_root(output->input), "probes"), run};
    for (int i = 0; i < input_count(probes.list); i++)
        if (input_bool(input_item(probes.list, i), "enabled"))
            fail_attempt(add_probe, &probes, i);
    for (int b = 0; run.bodies && b < run.bodies->count; b++) {
        Probe *probe;
        PetscCall(probe_create_for_body(&run.bodies->items[b], run, &probe));
        APPEND(output->probes, output->probe_count, probe);
    }
    return 0;
}

PetscErrorCode output_create(Fem *fem, Input *input, Fields *fields, Boundaries *boundaries,
                             const Bodies *bodies, Output **created) {
    const Node *root = input_root(input);
    Output *output = *created = NEW(Output, 1);
    *output = (Output){.fem = fem, .input = input, .settings = input_at(root, "output")};
    output->two_fluids = !input_is(root, "multiphase_solver/type", "SinglePhase");
    Results *results = output->results = results_create(input);
    Where where = input_where(output->settings, "prefix");

    output->log_path = path_from(output, "log_name");
    results_add(results, (Label){"Log", "log", where, NULL}, output->log_path);
    output->reports = reports_create(fem);
    output->table = report_table_create(results, output->reports);
    char *path = path_from(output, "xdmf_file_name");
    output->fields =
        series_create(results, (Label){"Fields", "fields", where, NULL}, path, fem->mesh->comm);
    free(path);
    return create_probes(output, (Surroundings){fem, fields, boundaries, results, bodies});
}

void output_destroy(Output *output) {
    if (!output)
        return;
    for (int i = 0; i < output->probe_count; i++)
        probe_destroy(output->probes[i]);
    free((void *)output->probes);
    series_destroy(output->fields);
    journal_destroy(output->table);
    reports_destroy(output->reports);
    results_destroy(output->results);
    free(output->log_path);
    free(output);
}

Reports *output_reports(const Output *output) {
    return output->reports;
}

PetscErrorCode output_open(Output *output, const Clock *clock, bool resumed) {
    bool continues = resumed && report_table_leads_here(output->results, output->reports, clock);
    output->saved_step = NONE;
    output->saved_time = MPI_Wtime();
    results_open(output->results, continues, resumed ? clock->it : NONE);

    const char *log = input_bool(output->settings, "log_enabled") ? output->log_path : "/dev/null";
    int error = log_open(log, true) ? 0 : errno;
    fail_if_any(error, EXIT_BAD_INPUT, input_where(output->settings, "prefix"),
                "cannot write %s: %s", log, strerror(error));
    if (continues) {
        journal_resume(output->table, clock->t);
        series_resume(output->fields, clock);
        for (int i = 0; i < output->probe_count; i++)
            probe_resume(output->probes[i], clock);
    }
    return 0;
}

/* The results so far reach the disk first, or a crash could leave a gap before the checkpoint. */
static PetscErrorCode save(Output *output, const Clock *clock, bool endpoint) {
    const char *prefix = results_prefix(output->results);
    char *path = savepoint_path(prefix, clock->it, endpoint);
    results_sync(output->results);
    PetscCall(checkpoint_write(path, output->fem, output->input, clock));
    log_info("Saved the checkpoint %s", path);
    free(path);
    if (input_bool(output->settings, "hdf5_only_store_latest") && world_rank() == 0)
        savepoints_remove_before(prefix, clock->it);
    output->saved_step = clock->it;
    output->saved_time = MPI_Wtime();
    return 0;
}

static bool on_interval(const Output *output, const char *key, const Clock *clock) {
    int interval = input_int(output->settings, key);
    return interval > 0 && clock->it % interval == 0;
}

static bool writes_fields(const Output *output) {
    return input_int(output->settings, "xdmf_write_interval") > 0 ||
           input_real(output->settings, "xdmf_write_period") > 0;
}

/* With a period, at the first step that reaches each multiple of it. */
static bool fields_due(const Output *output, const Clock *clock, bool last) {
    double period = input_real(output->settings, "xdmf_write_period"), slack = 1e-6;
    if (last || clock->it == 0)
        return writes_fields(output);
    return on_interval(output, "xdmf_write_interval", clock) ||
           (period > 0 &&
            floor(clock->t / period + slack) > floor((clock->t - clock->dt) / period + slack));
}

static bool checkpoint_due(const Output *output, const Clock *clock) {
    double seconds = input_real(output->settings, "hdf5_write_wall_time");
    return (clock->it > 0 && on_interval(output, "hdf5_write_interval", clock)) ||
           (seconds > 0 && world_any(MPI_Wtime() - output->saved_time >= seconds));
}

PetscErrorCode output_step(Output *output, const Clock *clock, const Report *report, bool last) {
    report_table_write(output->table, output->reports, clock, report);
    for (int i = 0; i < output->probe_count; i++)
        PetscCall(probe_step(output->probes[i], clock, last));
    if (fields_due(output, clock, last))
        PetscCall(frame_write(output->fields, output->fem, output->two_fluids, clock));
    if (checkpoint_due(output, clock))
        PetscCall(save(output, clock, false));
    if (last && input_bool(output->settings, "save_restart_file_at_end"))
        PetscCall(save(output, clock, true));
    return 0;
}

PetscErrorCode output_checkpoint(Output *output, const Clock *clock) {
    return output->saved_step == clock->it ? 0 : save(output, clock, false);
}

PetscErrorCode output_failure(Output *output, const Clock *clock, const Report *report) {
    report_table_write(output->table, output->reports, clock, report);
    if (writes_fields(output))
        PetscCall(frame_write(output->fields, output->fem, output->two_fluids, clock));
    return 0;
}
