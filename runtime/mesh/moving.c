#include "mesh/moving.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/geometry.h"
#include "mesh/simplex.h"

static double *copy_of_coordinates(const Mesh *mesh) {
    size_t count = (size_t)mesh->cells * (size_t)((mesh->dim + 1) * mesh->dim);
    return memcpy(NEW(double, count), mesh->x, count * sizeof(double));
}

MeshPath *mesh_path_create(Mesh *mesh) {
    MeshPath *path = NEW(MeshPath, 1);
    mesh->x_start = copy_of_coordinates(mesh);
    *path = (MeshPath){mesh, copy_of_coordinates(mesh), copy_of_coordinates(mesh), 1};
    return path;
}

void mesh_path_destroy(MeshPath *path) {
    free(path->from);
    free(path->to);
    free(path);
}

void mesh_path_corners(const MeshPath *path, Local cell, double share, double *x) {
    size_t size = (size_t)(path->mesh->dim + 1) * (size_t)path->mesh->dim;
    const double *from = path->from + (size_t)cell * size, *to = path->to + (size_t)cell * size;
    for (size_t i = 0; i < size; i++)
        x[i] = to[i] - (1 - share) * (to[i] - from[i]);
}

void mesh_move(MeshPath *path, double share) {
    Mesh *mesh = path->mesh;
    int dim = mesh->dim;
    for (Local cell = 0; cell < mesh->cells; cell++) {
        double *x = mesh->x + (size_t)cell * (size_t)((dim + 1) * dim);
        mesh_path_corners(path, cell, share, x);
        mesh->volume[cell] = fabs(simplex_signed_volume(dim, x));
        simplex_centre(dim, dim + 1, x, mesh->centroid + (size_t)cell * (size_t)dim);
    }
    for (Local facet = 0; facet < mesh->facets; facet++)
        mesh_measure_facet(mesh, facet);
    path->share = share;
    mesh->moves++;
}
