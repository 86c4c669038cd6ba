/* Affine geometry of a Mesh. Points and vectors have mesh->dim entries, and `cell` may be a ghost.
 * Only mesh_locate is collective. */
#ifndef TIDEFORM_GEOMETRY_H
#define TIDEFORM_GEOMETRY_H

#include "mesh/mesh.h"

static inline const double *mesh_cell_x(const Mesh *mesh, Local cell) {
    return mesh->x + (size_t)cell * (size_t)((mesh->dim + 1) * mesh->dim);
}

static inline Local mesh_cell_vertex(const Mesh *mesh, Local cell, int i) {
    return mesh->cell_vertex[(size_t)cell * (size_t)(mesh->dim + 1) + (size_t)i];
}

/* Vertex i of a facet, in the facet's own order. */
static inline Local mesh_facet_vertex(const Mesh *mesh, Local facet, int i) {
    size_t side = 2 * (size_t)facet;
    return mesh_cell_vertex(mesh, mesh->facet_cell[side], i + (i >= mesh->facet_local[side]));
}

/* lambda[dim + 1]; lambda + 1 are the coordinates in the reference cell. */
void mesh_barycentric(const Mesh *mesh, Local cell, const double *point, double *lambda);

/* gradients[dim + 1][dim] */
void mesh_barycentric_gradients(const Mesh *mesh, Local cell, double *gradients);

/* x[dim][dim], in the facet's own order, as the cell on `side` has them: across a periodic
 * boundary the two sides differ by a period. */
void mesh_facet_vertices(const Mesh *mesh, Local facet, int side, double *x);
void mesh_facet_midpoint(const Mesh *mesh, Local facet, int side, double *midpoint);

/* Sets its area and normal, from side 0 alone, so that both ranks that share it get the same bits.
 */
void mesh_measure_facet(Mesh *mesh, Local facet);

/* The vector from `from` to the nearest periodic image of `to`. */
void mesh_separation(const Mesh *mesh, const double *from, const double *to, double *separation);

/* Finds points[count][dim], which must be the same on every rank. cells[i] becomes the owned cell
 * that holds point i on one rank, and NONE on the others; found[i] says on every rank whether there
 * is one (`found` may be null). A point on a wall, or outside it by a millionth of a cell, is
 * inside. Of several cells the same one wins on any partition. */
PetscErrorCode mesh_locate(const Mesh *mesh, int count, const double *points, Local *cells,
                           bool *found);

#endif
