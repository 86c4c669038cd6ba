/* PlaneProbe: fields on a slice through a mesh of tetrahedra, as XDMF. */
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "output/paraview/lattice.h"
#include "output/probes/quantity.h"
#include "output/probes/section.h"
#include "output/probes/triangles.h"

enum { POINTS = 6 }; /* of a quadratic triangle */

typedef struct {
    int count;
    Quantity *quantities;
    Plane plane;
    Rows triangles; /* the cell, then its barycentric coordinates of each point */
} Slice;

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

static void cut_mesh(const Mesh *mesh, Slice *slice) {
    slice->triangles.count = 0;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        Polygon polygon = section_of_cell(mesh, cell, &slice->plane);
        polygon_orient(&polygon, mesh, cell, slice->plane.normal);
        add_triangles(&slice->triangles, cell, &polygon);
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
    slice->plane = section_read_plane(probe);
    cut_mesh(mesh, slice);
    if (!world_any(slice->triangles.count > 0))
        probe_refuse_point(probe, input_where(probe->input, "plane_point"),
                           "within its limits, the plane", 3, slice->plane.point);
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
    Slice *slice = probe->state;
    bool displaced = probe_is_displaced(probe);
    if (displaced)
        cut_mesh(mesh, slice);
    series_begin(probe->series, clock);
    if (displaced || !series_has_mesh(probe->series)) {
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

const ProbeType plane_probe = {"PlaneProbe", create, write_slice, destroy, NULL};
