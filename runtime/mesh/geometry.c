#include "mesh/geometry.h"

#include <math.h>

#include "mesh/simplex.h"

void mesh_barycentric(const Mesh *mesh, Local cell, const double *point, double *lambda) {
    int dim = mesh->dim;
    const double *x = mesh_cell_x(mesh, cell);
    double gradients[4 * 3];
    simplex_gradients(dim, x, gradients);
    lambda[0] = 1;
    for (int i = 1; i <= dim; i++) {
        lambda[i] = 0;
        for (int d = 0; d < dim; d++)
            lambda[i] += gradients[i * dim + d] * (point[d] - x[d]);
        lambda[0] -= lambda[i];
    }
}

void mesh_barycentric_gradients(const Mesh *mesh, Local cell, double *gradients) {
    simplex_gradients(mesh->dim, mesh_cell_x(mesh, cell), gradients);
}

void mesh_facet_vertices(const Mesh *mesh, Local facet, int side, double *x) {
    int dim = mesh->dim;
    const double *corners = mesh_cell_x(mesh, mesh->facet_cell[2 * facet + side]);
    for (int i = 0; i < dim; i++) {
        int corner = i + (i >= mesh->facet_local[2 * facet + side]);
        for (int d = 0; d < dim; d++)
            x[i * dim + d] = corners[corner * dim + d];
    }
}

void mesh_facet_midpoint(const Mesh *mesh, Local facet, int side, double *midpoint) {
    double x[3 * 3];
    mesh_facet_vertices(mesh, facet, side, x);
    simplex_centre(mesh->dim, mesh->dim, x, midpoint);
}

void mesh_separation(const Mesh *mesh, const double *from, const double *to, double *separation) {
    for (int d = 0; d < mesh->dim; d++) {
        double step = to[d] - from[d], period = mesh->period[d];
        separation[d] = period > 0 ? step - period * rint(step / period) : step;
    }
}

/* From side 0 alone, so that both ranks of a shared facet get the same bits. */
void mesh_measure_facet(Mesh *mesh, Local facet) {
    int dim = mesh->dim;
    Local cell = mesh->facet_cell[2 * (size_t)facet];
    double gradients[4 * 3], square = 0;
    mesh_barycentric_gradients(mesh, cell, gradients);
    const double *inward = gradients + (size_t)dim * mesh->facet_local[2 * (size_t)facet];
    for (int d = 0; d < dim; d++)
        square += inward[d] * inward[d];
    for (int d = 0; d < dim; d++)
        mesh->normal[(size_t)facet * dim + d] = -inward[d] / sqrt(square);
    mesh->area[facet] = dim * mesh->volume[cell] * sqrt(square);
}
