#include "output/polygon.h"

#include <string.h>

static const double vertices[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};

static double value_at(int dim, const double *level, const double *lambda) {
    double value = 0;
    for (int v = 0; v <= dim; v++)
        value += level[v] * lambda[v];
    return value;
}

/* A level that vanishes at a vertex gives that corner more than once. */
static void add_corner(Polygon *polygon, const double *lambda) {
    for (int i = 0; i < polygon->count; i++) {
        const double *old = polygon->lambda[i];
        if (old[0] == lambda[0] && old[1] == lambda[1] && old[2] == lambda[2] &&
            old[3] == lambda[3])
            return;
    }
    if (polygon->count < POLYGON_CORNERS)
        memcpy(polygon->lambda[polygon->count++], lambda, sizeof *polygon->lambda);
}

static void add_crossing(Polygon *polygon, const double *level, const double *inside,
                         const double *outside) {
    double a = value_at(polygon->dim, level, inside), b = value_at(polygon->dim, level, outside);
    double lambda[4];
    for (int v = 0; v < 4; v++)
        lambda[v] = inside[v] + a / (a - b) * (outside[v] - inside[v]);
    add_corner(polygon, lambda);
}

static Polygon unless_degenerate(Polygon polygon) {
    if (polygon.count < polygon.dim)
        polygon.count = 0;
    return polygon;
}

Polygon polygon_section(int dim, const double *level) {
    int in[4], out[4], ins = 0, outs = 0;
    for (int v = 0; v <= dim; v++)
        if (level[v] >= 0)
            in[ins++] = v;
        else
            out[outs++] = v;
    Polygon polygon = {.dim = dim};
    /* There and back again, so that a quadrilateral does not cross itself. */
    for (int i = 0; i < ins; i++)
        for (int j = 0; j < outs; j++)
            add_crossing(&polygon, level, vertices[in[i]], vertices[out[i % 2 ? outs - 1 - j : j]]);
    return unless_degenerate(polygon);
}

Polygon polygon_facet(int dim, int facet) {
    Polygon polygon = {.dim = dim};
    for (int v = 0; v <= dim; v++)
        if (v != facet)
            add_corner(&polygon, vertices[v]);
    return polygon;
}

void polygon_clip(Polygon *polygon, const double *level) {
    Polygon kept = {.dim = polygon->dim};
    for (int i = 0; i < polygon->count; i++) {
        const double *from = polygon->lambda[i], *to = polygon->lambda[(i + 1) % polygon->count];
        bool from_in = value_at(kept.dim, level, from) >= 0,
             to_in = value_at(kept.dim, level, to) >= 0;
        if (from_in)
            add_corner(&kept, from);
        if (from_in != to_in)
            add_crossing(&kept, level, from_in ? from : to, from_in ? to : from);
    }
    *polygon = unless_degenerate(kept);
}

void polygon_orient(Polygon *polygon, const Mesh *mesh, Local cell, const double *normal) {
    if (polygon->count == 0)
        return;
    double x[3][3] = {{0}}, own[3];
    for (int i = 0; i < polygon->dim; i++)
        cell_point(mesh, cell, polygon->lambda[i], x[i]);
    for (int i = 1; i < polygon->dim; i++)
        for (int j = 0; j < 3; j++)
            x[i][j] -= x[0][j];
    if (polygon->dim == 2)
        cross3((const double[]){0, 0, 1}, x[1], own);
    else
        cross3(x[1], x[2], own);
    if (dot3(own, normal) >= 0)
        return;
    Polygon old = *polygon;
    for (int i = 0; i < old.count; i++)
        memcpy(polygon->lambda[i], old.lambda[old.count - 1 - i], sizeof *old.lambda);
}

void cell_point(const Mesh *mesh, Local cell, const double *lambda, double *x) {
    const double *corner = mesh_cell_x(mesh, cell);
    x[0] = x[1] = x[2] = 0;
    for (int v = 0; v <= mesh->dim; v++)
        for (int i = 0; i < mesh->dim; i++)
            x[i] += lambda[v] * *corner++;
}

void cell_vertex(const Mesh *mesh, Local cell, int vertex, double *x) {
    cell_point(mesh, cell, vertices[vertex], x);
}
