/* Plain loops over arrays of doubles. Only array_norm is collective. */
#ifndef TIDEFORM_FEM_ARRAY_H
#define TIDEFORM_FEM_ARRAY_H

#include "mesh/mesh.h"

/* y += a x */
void array_add(size_t n, double a, const double *x, double *y);
double array_dot(size_t n, const double *x, const double *y);

/* The Euclidean norm of a vector of which this rank owns x[0 .. n). */
double array_norm(size_t n, const double *x);

/* values[near cell][size] in [-1, 1], the same on any partition, for testing what an operator is.
 */
void array_randomise(const Mesh *mesh, int size, unsigned seed, double *values);

#endif
