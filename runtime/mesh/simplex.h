/* The geometry of one triangle or tetrahedron, given as x[dim + 1][dim]. */
#ifndef TIDEFORM_MESH_SIMPLEX_H
#define TIDEFORM_MESH_SIMPLEX_H

/* Negative if the vertices are in left-handed order. */
double simplex_signed_volume(int dim, const double *x);

/* The gradients[dim + 1][dim] of the barycentric coordinates. Gradient i points from facet i into
 * the cell, and its length is 1 over the height above that facet. */
void simplex_gradients(int dim, const double *x, double *gradients);

/* The mean of the points x[count][dim]. */
void simplex_centre(int dim, int count, const double *x, double *centre);

double simplex_longest_edge(int dim, const double *x);

/* The least height over the longest edge: 0.87 and 0.82 for regular cells, and 0 for flat ones. */
double simplex_thickness(int dim, const double *x);

#endif
