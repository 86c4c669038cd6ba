/* Simplices in space, measured by other formulas than those of the compiler. */
#ifndef ORACLE_SIMPLEX_H
#define ORACLE_SIMPLEX_H

#include "dual.h"

typedef struct {
    int count; /* of vertices */
    double vertex[4][3];
} Simplex;

/* The face opposite a vertex. */
Simplex simplex_facet(const Simplex *simplex, int opposite);
double simplex_measure(const Simplex *simplex);
double simplex_circumradius(const Simplex *simplex);
double simplex_edge(const Simplex *simplex, bool longest);

/* The vector from the plane of the opposite face to the vertex, at right angles to that plane. */
void simplex_height(const Simplex *simplex, int vertex, double height[3]);

/* The polynomial with the given values at the Lagrange nodes, at the point x. */
Dual simplex_interpolate(const Simplex *simplex, int degree, const double *values, const Dual x[3]);

#endif
