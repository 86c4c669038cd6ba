/* PlaneProbe: fields on a slice through a mesh of tetrahedra, as XDMF. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "output/lattice.h"
#include "output/polygon.h"
#include "output/probe.h"
#include "output/quantity.h"
#include "output/triangles.h"

enum { POINTS = 6 }; /* of a quadratic triangle */

typedef struct {
    int count;
    Quantity *quantities;
    Rows triangles; /* the cell, then its barycentric coordinates of each point */
} Slice;

typedef struct {
    double point[3], normal[3];
    double limits[3][2];
} Plane;

static void read_vector(const Probe *probe, const char *key, double *values, int count) {
    if (input_reals(probe->input, key, values, count) != count)
        fail(EXIT_BAD_INPUT, input_where(probe->input, key), "%s needs %d numbers", key, count);
}

static Plane read_plane(const Probe *probe) {
    static const char *const keys[] = {"xlim", "ylim", "zlim"};
    const Mesh *mesh = probe->run.fem->mesh;
    Plane plane;
    read_vector(probe, "plane_point", plane.point, 3);
    read_vector(probe, "plane_normal", plane.normal, 3);
    double length = sqrt(dot3(plane.normal, plane.normal));
    if (!(length > 0))
        fail(EXIT_BAD_INPUT, input_where(probe->input, "plane_normal"), "plane_normal is zero");
    for (int i = 0; i < 3; i++) {
        plane.normal[i] /= length;
        plane.limits[i][0] = mesh->low[i];
        plane.limits[i][1] = mesh->high[i];
        if (input_has(probe->input, keys[i]))
            read_vector(probe, keys[i], plane.limits[i], 2);
    }
    return plane;
}

/* level[vertex] = normal.x - offset, and zero where only round-off tells it from that. */
static void measure_level(const Mesh *mesh, Local cell, const double *normal, double offset,
                          double *level) {
    double size = 0;
    for (int i = 0; i < 3; i++)
        size = fmax(size, fmax(fabs(mesh->low[i]), fabs(mesh->high[i])));
    for (int v = 0; v < 4; v++) {
        level[v] = dot3(normal, mesh_cell_x(mesh, cell) + 3 * (size_t)v) - offset;
        if (fabs(level[v]) < 1e-12 * size)
            level[v] = 0;
    }
}

/* A facet in the plane belongs to the cell behind it. On a wall, or where a periodic mesh wraps
 * round, there may be only the cell in front. */
static Polygon cut_cell(const Mesh *mesh, Local cell, const Plane *plane) {
    double offset = dot3(plane->normal, plane->point), level[4];
    measure_level(mesh, cell, plane->normal, offset, level);
    for (int v = 0; v < 4; v++) {
        if (level[v] <= 0 || level[(v + 1) % 4] != 0 || level[(v + 2) % 4] != 0 ||
            level[(v + 3) % 4] != 0)
            continue;
        Local behind = mesh->cell_neighbour[4 * (size_t)cell + v];
        if (behind == NONE || dot3(plane->normal, &mesh->centroid[3 * (size_t)behind]) > offset)
            return polygon_facet(3, v);
    }
    return polygon_section(3, level);
}

static void clip_to_limits(const Mesh *mesh, Local cell, const Plane *plane, Polygon *polygon) {
    for (int face = 0; face < 6 && polygon->count; face++) {
        double sign = face % 2 ? -1 : 1, normal[3] = {0}, level[4];
        normal[face / 2] = sign;
        measure_level(mesh, cell, normal, sign * plane->limits[face / 2][face % 2], level);
        polygon_clip(polygon, level);
    }
}

static void add_triangles(Rows *triangles, Local cell, const Polygon *polygon) {
    for (int i = 2; i < polygon->count; i++) {
        const double *corner[] = {polygon->lambda[0], polygon->lambda[i - 1], polygon->lambda[i]};
        double *row = rows_add(triangles);
        *row++ = cell;
        for (int p = 0; p < POINTS; p++) {
            const int *ends = p < 3 ? (const int[]){p, p} : lattice_edges[p - 3];
            for (int v = 0; v < 4; v++)
                *row++ = (corner[ends[0]][v] + corner[ends[1]][v]) / 2;
        }
    }
}

static const char *field_name(const Probe *probe, int i) {
    return input_string(input_item(input_at(probe->input, "field"), i), "");
}

static void read_fields(const Probe *probe, Slice *slice) {
    Where where = input_where(probe->input, "field");
    slice->count = input_count(input_at(probe->input, "field"));
    slice->quantities = NEW(Quantity, slice->count);
    for (int i = 0; i < slice->count; i++) {
        slice->quantities[i] = quantity_find(probe->run.fem, field_name(probe, i), where);
        for (int j = 0; j < i; j++)
            if (!strcmp(field_name(probe, i), field_name(probe, j)))
                fail(EXIT_BAD_INPUT, where, "the field '%s' is listed twice", field_name(probe, i));
    }
}

static PetscErrorCode create(Probe *probe) {
    const Mesh *mesh = probe->run.fem->mesh;
    if (mesh->dim != 3)
        fail(EXIT_BAD_INPUT, input_where(probe->input, "type"),
             "a PlaneProbe slices a 3D mesh; in 2D use a LineProbe, or output/xdmf_write_interval");
    Slice *slice = probe->state = NEW(Slice, 1);
    read_fields(probe, slice);
    slice->triangles = (Rows){.width = 1 + 4 * POINTS};
    Plane plane = read_plane(probe);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        Polygon polygon = cut_cell(mesh, cell, &plane);
        clip_to_limits(mesh, cell, &plane, &polygon);
        polygon_orient(&polygon, mesh, cell, plane.normal);
        add_triangles(&slice->triangles, cell, &polygon);
    }
    if (!world_any(slice->triangles.count > 0))
        probe_refuse_point(probe, input_where(probe->input, "plane_point"),
                           "within its limits, the plane", 3, plane.point);
    char *path = probe_path(probe, "_slice_", ".xdmf");
    const char *own = input_string(probe->input, "file_name");
    probe->series =
        series_create(probe->run.results, probe->label, *own ? own : path, MPI_COMM_SELF);
    free(path);
    return 0;
}

static void destroy(void *state) {
    Slice *slice = state;
    free(slice->quantities);
    free(slice->triangles.values);
    free(slice);
}

/* A quantity at the points of each triangle; null stands for their position. */
static Rows sample(const Mesh *mesh, const Slice *slice, const Quantity *quantity) {
    int width = quantity ? quantity->components : 3;
    Rows rows = {.width = 1 + POINTS * width};
    for (Local i = 0; i < slice->triangles.count; i++) {
        const double *lambda = rows_at(&slice->triangles, i);
        Local cell = (Local)*lambda++;
        double *row = rows_add(&rows);
        *row++ = (double)mesh->cell_id[cell];
        for (int p = 0; p < POINTS; p++, lambda += 4, row += width)
            if (quantity)
                quantity_evaluate(*quantity, cell, lambda, row);
            else
                cell_point(mesh, cell, lambda, row);
    }
    return rows;
}

static PetscErrorCode write_slice(Probe *probe, const Clock *clock) {
    const Mesh *mesh = probe->run.fem->mesh;
    const Slice *slice = probe->state;
    series_begin(probe->series, clock);
    if (!series_has_mesh(probe->series)) {
        Rows points = sample(mesh, slice, NULL);
        PetscCall(triangles_write_mesh(probe->series, mesh, &points));
    }
    for (int i = 0; i < slice->count; i++) {
        Rows values = sample(mesh, slice, &slice->quantities[i]);
        PetscCall(triangles_write_field(probe->series, mesh, field_name(probe, i),
                                        slice->quantities[i].components, &values));
    }
    series_end(probe->series);
    return 0;
}

const ProbeType plane_probe = {"PlaneProbe", create, write_slice, destroy};
