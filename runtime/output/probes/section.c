#include "output/probes/section.h"

#include <math.h>

#include "fem/array.h"

Limits section_read_limits(const Probe *probe) {
    static const char *const keys[] = {"xlim", "ylim", "zlim"};
    Limits limits;
    for (int i = 0; i < 3; i++)
        if (input_reals(probe->input, keys[i], limits.range[i], 2) == 0)
            limits.range[i][0] = -1e100, limits.range[i][1] = 1e100;
    return limits;
}

Plane section_read_plane(const Probe *probe) {
    Plane plane = {.limits = section_read_limits(probe)};
    input_reals(probe->input, "plane_point", plane.point, 3);
    input_reals(probe->input, "plane_normal", plane.normal, 3);
    double length = sqrt(dot3(plane.normal, plane.normal));
    if (!(length > 0))
        fail(EXIT_BAD_INPUT, input_where(probe->input, "plane_normal"), "plane_normal is zero");
    for (int i = 0; i < 3; i++)
        plane.normal[i] /= length;
    return plane;
}

/* level[vertex] = normal.x - offset, and zero where only round-off tells it from that. */
static void measure_level(const Mesh *mesh, Local cell, const double *normal, double offset,
                          double *level) {
    size_t dim = (size_t)mesh->dim;
    double size = 0;
    for (size_t i = 0; i < dim; i++)
        size = fmax(size, fmax(fabs(mesh->low[i]), fabs(mesh->high[i])));
    for (size_t v = 0; v <= dim; v++) {
        level[v] = array_dot(dim, normal, mesh_cell_x(mesh, cell) + dim * v) - offset;
        if (fabs(level[v]) < 1e-12 * size)
            level[v] = 0;
    }
}

void section_clip(const Mesh *mesh, Local cell, const Limits *limits, Polygon *polygon) {
    for (int face = 0; face < 2 * mesh->dim && polygon->count; face++) {
        double sign = face % 2 ? -1 : 1, normal[3] = {0}, level[4];
        normal[face / 2] = sign;
        measure_level(mesh, cell, normal, sign * limits->range[face / 2][face % 2], level);
        polygon_clip(polygon, level);
    }
}

/* A facet in the plane belongs to the cell behind it. On a wall, or where a periodic mesh wraps
 * round, there may be only the cell in front. */
static Polygon cut_cell(const Mesh *mesh, Local cell, const Plane *plane) {
    size_t dim = (size_t)mesh->dim;
    double offset = dot3(plane->normal, plane->point), level[4] = {0};
    int off = 0, apex = 0;
    measure_level(mesh, cell, plane->normal, offset, level);
    for (int v = 0; v <= mesh->dim; v++)
        if (level[v] != 0)
            off++, apex = v;
    Local behind = mesh->cell_neighbour[(dim + 1) * (size_t)cell + (size_t)apex];
    if (off == 1 && level[apex] > 0 &&
        (behind == NONE ||
         array_dot(dim, plane->normal, &mesh->centroid[dim * (size_t)behind]) > offset))
        return polygon_facet(mesh->dim, apex);
    return polygon_section(mesh->dim, level);
}

Polygon section_of_cell(const Mesh *mesh, Local cell, const Plane *plane) {
    Polygon polygon = cut_cell(mesh, cell, plane);
    section_clip(mesh, cell, &plane->limits, &polygon);
    return polygon;
}
