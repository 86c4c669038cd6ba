/* A mesh whose vertices move, in a straight line during each step.
 *
 * mesh_move is the one call for "the geometry has changed". It brings all of the mesh's own arrays
 * up to date, and counts up mesh->moves. Whoever keeps something that depends on the geometry asks
 * mesh_has_moved before using it. No call is collective: each rank moves its ghosts too. */
#ifndef TIDEFORM_MOVING_H
#define TIDEFORM_MOVING_H

#include "mesh/mesh.h"

typedef struct {
    Mesh *mesh;
    double *from, *to; /* as mesh->x, at the two ends of the step */
    double share;      /* of the way, where the mesh is now */
} MeshPath;

/* Keeps the present coordinates in mesh->x_start. */
MeshPath *mesh_path_create(Mesh *mesh);
void mesh_path_destroy(MeshPath *path);

void mesh_move(MeshPath *path, double share);

/* x[dim + 1][dim] of a cell at a share of the way. */
void mesh_path_corners(const MeshPath *path, Local cell, double share, double *x);

/* Whether it has since this was last asked with the same counter. */
static inline bool mesh_has_moved(const Mesh *mesh, int *seen) {
    bool moved = *seen != mesh->moves;
    *seen = mesh->moves;
    return moved;
}

#endif
