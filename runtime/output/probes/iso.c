/* IsoSurface: where a field has a given value. The field is first made continuous, so the lines or
 * triangles join up. They face away from the greater values. */
#include <math.h>
#include <string.h>

#include "base/disk.h"
#include "base/memory.h"
#include "output/paraview/nodal.h"
#include "output/polygon.h"
#include "output/probes/polyline.h"
#include "output/probes/probe.h"
#include "output/probes/triangles.h"

enum { TRIANGLE_WIDTH = 1 + 9 };

typedef struct {
    Quantity quantity;
    double value;
    bool with_boundary;
    Nodal *nodal;
} Iso;

/* A record is a line with the time and the number of pieces, then lines of x, y and z for each. */
static double record_time(const char *line) {
    if (!strncmp(line, "Time ", strlen("Time ")))
        return strtod(line + strlen("Time "), NULL);
    return *line ? -INFINITY : INFINITY;
}

static void make_text_file(Probe *probe, const char *path) {
    const Iso *iso = probe->state;
    char *header =
        format_text("# Ocellaris iso surface of the %s field\n# value = %15.5e\n# dim = %d\n",
                    input_string(probe->input, "field"), iso->value, probe->run.fem->dim);
    probe->journal = journal_create(probe->run.results, probe->label, path,
                                    (JournalFormat){header, NULL, record_time});
    free(header);
}

static PetscErrorCode create(Probe *probe) {
    const Node *input = probe->input;
    const Fem *fem = probe->run.fem;
    Iso *iso = probe->state = NEW(Iso, 1);
    iso->quantity =
        quantity_find_scalar(fem, input_string(input, "field"), input_where(input, "field"));
    iso->value = input_real(input, "value");
    iso->with_boundary = input_bool(input, "include_boundary");
    iso->nodal = nodal_create(fem);

    const char *own = input_string(input, "file_name");
    char *path = *own ? format_text("%s%s", results_prefix(probe->run.results), own)
                      : probe_path(probe, "_", fem->dim == 2 ? ".txt" : ".xdmf");
    if (!path_ends_with(path, ".xdmf"))
        make_text_file(probe, path);
    else if (fem->dim == 3)
        probe->series = series_create(probe->run.results, probe->label, path, MPI_COMM_SELF);
    else
        fail(EXIT_BAD_INPUT, input_where(input, "file_name"),
             "a 2D IsoSurface is written as text; choose a file_name that does not end in .xdmf");
    free(path);
    return 0;
}

static void destroy(void *state) {
    nodal_destroy(((Iso *)state)->nodal);
    free(state);
}

/* The same number in each cell that has the point, which lies on an edge or at a vertex. */
static double point_name(const Mesh *mesh, Local cell, const double *lambda) {
    Global low = mesh->global_nodes, high = 0;
    for (int v = 0; v <= mesh->dim; v++)
        if (lambda[v] != 0) {
            Global node = mesh->cell_node[(size_t)cell * (size_t)(mesh->dim + 1) + v];
            low = PetscMin(low, node);
            high = PetscMax(high, node);
        }
    return (double)(low * mesh->global_nodes + high);
}

/* Adds the polygon as a segment or as triangles, facing against the gradient of `level`. */
static void add_pieces(Rows *pieces, const Mesh *mesh, Local cell, Polygon polygon,
                       const double *level) {
    int d = mesh->dim;
    if (polygon.count == 0)
        return;
    double gradients[12], normal[3] = {0};
    mesh_barycentric_gradients(mesh, cell, gradients);
    for (int v = 0; v <= d; v++)
        for (int i = 0; i < d; i++)
            normal[i] -= level[v] * gradients[v * d + i];
    polygon_orient(&polygon, mesh, cell, normal);
    for (int last = d - 1; last < polygon.count; last++) {
        double *row = rows_add(pieces);
        *row++ = (double)mesh->cell_id[cell];
        for (int i = 0; i < 2 && d == 2; i++)
            *row++ = point_name(mesh, cell, polygon.lambda[i]);
        for (int i = 0; i < d; i++, row += 3)
            cell_point(mesh, cell, polygon.lambda[i ? last - (d - 1) + i : 0], row);
    }
}

static void cut_cell(const Iso *iso, Local cell, const double *at_vertices, Rows *pieces) {
    const Mesh *mesh = iso->quantity.fem->mesh;
    int d = mesh->dim;
    size_t first = (size_t)cell * (size_t)(d + 1);
    double level[4] = {0};
    for (int v = 0; v <= d; v++) {
        level[v] = at_vertices[mesh->cell_vertex[first + v]] - iso->value;
        /* Round-off, which depends on the partition, must not break a contour through vertices. */
        if (fabs(level[v]) < 1e-12 * fabs(iso->value))
            level[v] = 0;
    }
    add_pieces(pieces, mesh, cell, polygon_section(d, level), level);
    for (int f = 0; f <= d && iso->with_boundary; f++) {
        if (mesh->cell_neighbour[first + f] != NONE)
            continue;
        Polygon wall = polygon_facet(d, f);
        double inward[4] = {0};
        inward[f] = 1;
        polygon_clip(&wall, level);
        add_pieces(pieces, mesh, cell, wall, inward);
    }
}

static PetscErrorCode find_pieces(const Iso *iso, Rows *pieces) {
    const Mesh *mesh = iso->quantity.fem->mesh;
    double *at_vertices = NEW(double, mesh->near_vertices);
    bool is_free_surface = !strcmp(iso->quantity.function->name, "c") && iso->value == 0.5;
    PetscCall(is_free_surface ? nodal_level(iso->nodal, at_vertices)
                              : nodal_mean(iso->nodal, iso->quantity, at_vertices));
    *pieces = (Rows){.width = mesh->dim == 2 ? SEGMENT_WIDTH : TRIANGLE_WIDTH};
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        cut_cell(iso, cell, at_vertices, pieces);
    free(at_vertices);
    return 0;
}

/* Points that are `stride` numbers apart. */
static void print_piece(FILE *stream, const double *x, Local count, int stride) {
    for (int axis = 0; axis < 3; axis++)
        for (Local i = 0; i < count; i++)
            fprintf(stream, "%.10g%c", x[(size_t)i * (size_t)stride + axis],
                    i + 1 < count ? ' ' : '\n');
}

static void print_lines(FILE *stream, const Rows *segments) {
    Rows points = polylines_join(segments);
    fprintf(stream, "%d\n", points.count ? (int)*rows_at(&points, points.count - 1) + 1 : 0);
    for (Local first = 0, end = 0; first < points.count; first = end) {
        while (end < points.count && *rows_at(&points, end) == *rows_at(&points, first))
            end++;
        print_piece(stream, rows_at(&points, first) + 1, end - first, points.width);
    }
    free(points.values);
}

static void print_triangles(FILE *stream, const Rows *triangles) {
    fprintf(stream, "%d\n", triangles->count);
    for (Local i = 0; i < triangles->count; i++)
        print_piece(stream, rows_at(triangles, i) + 1, 3, 3);
}

static PetscErrorCode write_surface(Probe *probe, const Clock *clock) {
    const Mesh *mesh = probe->run.fem->mesh;
    Rows pieces;
    PetscCall(find_pieces(probe->state, &pieces));
    if (probe->series) {
        series_begin(probe->series, clock);
        PetscCall(triangles_write_mesh(probe->series, mesh, &pieces));
        series_end(probe->series);
        return 0;
    }
    PetscCall(rows_gather(mesh->comm, &pieces));
    FILE *stream = journal_begin(probe->journal);
    fputs("Time ", stream);
    print_real(stream, clock->t);
    fputs(" nsurf ", stream);
    (mesh->dim == 2 ? print_lines : print_triangles)(stream, &pieces);
    journal_commit(probe->journal);
    free(pieces.values);
    return 0;
}

const ProbeType iso_probe = {"IsoSurface", create, write_surface, destroy, NULL};
