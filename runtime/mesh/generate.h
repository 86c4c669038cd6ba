/* The built-in meshes. Rectangles and boxes have the nodes and cells of DOLFIN's, in its order. */
#ifndef TIDEFORM_MESH_GENERATE_H
#define TIDEFORM_MESH_GENERATE_H

#include "mesh/description.h"

/* How the squares of a rectangle are cut: "/", "\", either in turn, or into four. */
typedef enum {
    DIAGONAL_RIGHT,
    DIAGONAL_LEFT,
    DIAGONAL_RIGHT_LEFT,
    DIAGONAL_LEFT_RIGHT,
    DIAGONAL_CROSSED
} Diagonal;

/* A rectangle, or a box with six tetrahedra round the diagonal of each brick. */
typedef struct {
    int dim, n[3];
    double low[3], high[3];
    Diagonal diagonal; /* in 2D */
} Grid;

double grid_cells(const Grid *grid);

/* This rank's share. */
MeshDescription generate_grid(Team team, const Grid *grid);

/* The rest give the whole mesh. */

MeshDescription generate_rectangle(const double low[2], const double high[2], const int n[2],
                                   Diagonal diagonal);
MeshDescription generate_box(const double low[3], const double high[3], const int n[3]);

/* The unit disc in n rings, of 6 n^2 triangles in all. */
MeshDescription generate_disc(int n);

#endif
