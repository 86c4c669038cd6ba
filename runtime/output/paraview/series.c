#include "output/paraview/series.h"

#include <math.h>
#include <string.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "output/journal.h"

#define FRAME "step_"
#define TIME_TAG "<Time Value=\""

struct Series {
    Results *results;
    MPI_Comm writers; /* null on a rank that takes no part */
    char *xdmf_path, *h5_path;
    Journal *xdmf;
    bool h5_exists;
    char *mesh; /* the XML of the mesh that was written last */

    int step; /* of the frame being written */
    Store *store;
    FILE *frame;
};

static const char header[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<!-- Tideform fields, version 1 -->\n"
    "<Xdmf Version=\"3.0\"><Domain>\n"
    "<Grid Name=\"frames\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char footer[] = "</Grid></Domain></Xdmf>\n";

/* A frame's first line has its time, and the others are indented further. */
static double frame_time(const char *line) {
    const char *tag = strstr(line, TIME_TAG);
    if (!strncmp(line, "    <", strlen("    <")))
        return -INFINITY;
    return tag ? strtod(tag + strlen(TIME_TAG), NULL) : INFINITY;
}

static char *h5_path_of(const char *path) {
    size_t stem = strlen(path) - (path_ends_with(path, ".xdmf") ? strlen(".xdmf") : 0);
    char *h5 = format_text("%.*s.h5", (int)stem, path);
    /* XDMF ends a file's name at a colon, and has no way to escape one. */
    for (char *colon; (colon = strchr(path_name(h5), ':'));)
        *colon = '_';
    return h5;
}

Series *series_create(Results *results, Label label, const char *path, MPI_Comm writers) {
    Series *series = NEW(Series, 1);
    series->results = results;
    series->writers = writers == MPI_COMM_SELF && world_rank() != 0 ? MPI_COMM_NULL : writers;
    series->xdmf_path = format_text("%s", path);
    series->h5_path = h5_path_of(path);
    series->xdmf =
        journal_create(results, label, path, (JournalFormat){header, footer, frame_time});
    results_add(results, label, series->h5_path);
    return series;
}

void series_destroy(Series *series) {
    if (!series)
        return;
    journal_destroy(series->xdmf);
    free(series->xdmf_path);
    free(series->h5_path);
    free(series->mesh);
    free(series);
}

static bool is_later(const char *name, const void *step) {
    return !strncmp(name, FRAME, strlen(FRAME)) &&
           strtol(name + strlen(FRAME), NULL, 10) > *(const int *)step;
}

/* Returns null, or what is wrong with the file. */
static char *drop_later_frames(const char *path, int step) {
    Store *store = store_open(MPI_COMM_SELF, path, STORE_READ);
    bool readable = !store_problem(store);
    char *problem = store_close(store);
    if (!readable)
        return problem;
    free(problem);
    store = store_open(MPI_COMM_SELF, path, STORE_APPEND);
    if (store_problem(store))
        fail_alone(EXIT_RUN_FAILED, NOWHERE, "cannot write %s: %s", path, store_problem(store));
    store_prune(store, is_later, &step);
    return store_close(store);
}

void series_resume(Series *series, const Clock *clock) {
    series->h5_exists = world_any(world_rank() == 0 && disk_has(series->h5_path));
    char *problem = NULL;
    if (series->h5_exists && world_rank() == 0)
        problem = drop_later_frames(series->h5_path, clock->it);
    /* Damaged pictures are no reason to give up the run. */
    if (world_any(problem)) {
        const char *aside = results_set_aside(series->results, series->h5_path);
        log_warning(NOWHERE, "%s is damaged (%s); moved it to %s/, and began a new one",
                    series->h5_path, problem, aside);
        series->h5_exists = false;
    }
    free(problem);
    if (!series->h5_exists)
        results_set_aside(series->results, series->xdmf_path);
    journal_resume(series->xdmf, clock->t);
}

static void print_escaped(FILE *xml, const char *text) {
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            fprintf(xml, "&#%d;", *text);
        else
            fputc(*text, xml);
}

/* Stores an array as rows of `size`, and prints the reference to it. */
static void put_array(Series *series, FILE *xml, const char *name, int size, const Slab *slab) {
    int split = slab->columns / size;
    Slab flat = {slab->type,          slab->rows * split,  size,
                 slab->first * split, slab->count * split, slab->values};
    char *path = format_text("/" FRAME "%08d/%s", series->step, name);
    if (series->store)
        store_write(series->store, path, &flat);
    fprintf(xml, "<DataItem Format=\"HDF\" DataType=\"%s\" Precision=\"8\" Dimensions=\"%lld %d\">",
            slab->type == STORE_REAL ? "Float" : "Int", (long long)flat.rows, size);
    print_escaped(xml, path_name(series->h5_path));
    fputc(':', xml);
    print_escaped(xml, path);
    fputs("</DataItem>", xml);
    free(path);
}

void series_begin(Series *series, const Clock *clock) {
    series->step = clock->it;
    if (series->writers != MPI_COMM_NULL)
        series->store = store_open(series->writers, series->h5_path,
                                   series->h5_exists ? STORE_APPEND : STORE_CREATE);
    series->h5_exists = true;
    series->frame = journal_begin(series->xdmf);
    fprintf(series->frame, "  <Grid Name=\"frame\" GridType=\"Uniform\">" TIME_TAG);
    print_real(series->frame, clock->t);
    fputs("\"/>\n", series->frame);
}

bool series_has_mesh(const Series *series) {
    return series->mesh;
}

void series_mesh(Series *series, SeriesMesh mesh) {
    static const char *const names[2][2] = {{"Triangle", "Triangle_6"},
                                            {"Tetrahedron", "Tetrahedron_10"}};
    size_t size;
    free(series->mesh);
    FILE *xml = open_text(&series->mesh, &size);
    fprintf(xml, "    <Topology TopologyType=\"%s\" NumberOfElements=\"%lld\">",
            names[mesh.dim - 2][mesh.cell_size > mesh.dim + 1],
            (long long)mesh.cells->rows * (mesh.cells->columns / mesh.cell_size));
    put_array(series, xml, "cells", mesh.cell_size, mesh.cells);
    fprintf(xml, "</Topology>\n    <Geometry GeometryType=\"%s\">",
            mesh.point_size == 2 ? "XY" : "XYZ");
    put_array(series, xml, "points", mesh.point_size, mesh.points);
    fputs("</Geometry>\n", xml);
    fclose(xml);
}

void series_field(Series *series, const char *name, bool on_cells, int components,
                  const Slab *values) {
    fputs("    <Attribute Name=\"", series->frame);
    print_escaped(series->frame, name);
    fprintf(series->frame, "\" AttributeType=\"%s\" Center=\"%s\">",
            components == 1 ? "Scalar" : "Vector", on_cells ? "Cell" : "Node");
    put_array(series, series->frame, name, components, values);
    fputs("</Attribute>\n", series->frame);
}

void series_end(Series *series) {
    char *problem = series->store ? store_close(series->store) : NULL;
    series->store = NULL;
    fail_if_any(problem, EXIT_RUN_FAILED, NOWHERE, "cannot write %s: %s", series->h5_path, problem);
    fprintf(series->frame, "%s    </Grid>\n", series->mesh);
    journal_commit(series->xdmf);
}
