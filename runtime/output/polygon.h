/* Flat pieces inside a cell: convex polygons in 3D, and segments in 2D. A `level` is a linear
 * function, given by its values at the cell's vertices. Points and vectors have three entries. */
#ifndef TIDEFORM_POLYGON_H
#define TIDEFORM_POLYGON_H

#include "mesh/geometry.h"

enum { POLYGON_CORNERS = 12 }; /* room for a quadrilateral clipped by a box */

typedef struct {
    int dim, count;                    /* no corners: empty */
    double lambda[POLYGON_CORNERS][4]; /* barycentric */
} Polygon;

/* Where the level is zero. A facet where it vanishes belongs to the cell on the negative side. */
Polygon polygon_section(int dim, const double *level);
Polygon polygon_facet(int dim, int facet);

/* Keeps the part where the level is not negative. */
void polygon_clip(Polygon *polygon, const double *level);

/* Turns it to face along `normal`: counter-clockwise from there, or in 2D with that on its left. */
void polygon_orient(Polygon *polygon, const Mesh *mesh, Local cell, const double *normal);

void cell_point(const Mesh *mesh, Local cell, const double *lambda, double *x);
void cell_vertex(const Mesh *mesh, Local cell, int vertex, double *x);

static inline double dot3(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void cross3(const double *a, const double *b, double *product) {
    for (int i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

#endif
