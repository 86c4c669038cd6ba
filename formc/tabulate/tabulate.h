/* Reference elements: Lagrange bases and quadrature rules on the interval, the triangle and the
 * tetrahedron (dim = 1, 2, 3), of any degree.
 *
 * A point is given by its barycentric coordinates lambda[dim + 1]; its reference coordinates are
 * X_i = lambda[i + 1]. The nodes are equispaced: vertices, then edges (01, 02, 03, 12, 13, 23),
 * faces and the interior. Facet f is opposite vertex f and keeps the cell's order of vertices.
 *
 * Results go into arrays of the caller, row by row. An entry that is zero in exact arithmetic is
 * exactly zero, so a table can be searched for zeros with ==. */
#ifndef FORMC_TABULATE_H
#define FORMC_TABULATE_H

#include <stdbool.h>
#include <stdio.h>

/* The dimension of P_degree, and 0 for a negative degree. */
int lagrange_count(int dim, int degree);

/* index[node][dim + 1]: the nodes times the degree, which are integers. */
void lagrange_indices(int dim, int degree, int *index);

/* points[node][dim + 1] */
void lagrange_points(int dim, int degree, double *points);

/* values[point][node] at points[count][dim + 1] */
void lagrange_values(int dim, int degree, int count, const double *points, double *values);

/* The same for a derivative, taken orders[i] times along X_i for each i < dim. */
void lagrange_derivatives(int dim, int degree, const int *orders, int count, const double *points,
                          double *values);

/* means[node]: the mean of each basis function over the simplex. */
void lagrange_means(int dim, int degree, double *means);

/* nodes[node of the facet's element]: the cell's node at the same place. The other basis functions
 * vanish on the facet. Degree 0 gives node 0. */
void lagrange_facet_nodes(int dim, int degree, int facet, int *nodes);

/* Where each node goes when vertex v goes to vertex vertices[v]: node images[n] has, as its
 * coordinate vertices[v], coordinate v of node n. */
void lagrange_permutation(int dim, int degree, const int *vertices, int *images);

/* cell_points[count][dim + 1] from facet_points[count][dim] on a facet of a cell of dimension dim.
 */
void facet_to_cell_points(int dim, int facet, int count, const double *facet_points,
                          double *cell_points);

typedef struct {
    int dim, count;
    int degree;      /* of exactness, at least what was asked for */
    bool symmetric;  /* under every permutation of the vertices */
    double *points;  /* [point][dim + 1], inside the simplex */
    double *weights; /* positive, with sum 1: the rule gives the mean */
} Quadrature;

/* The rule with the fewest points that we have for polynomials of this degree. The caller frees
 * it. The choice is monotone, so degrees that share a rule have the same `degree` in the result. */
Quadrature quadrature_create(int dim, int degree);
void quadrature_free(Quadrature *rule);

/* Writes the C file of `formc --elements`, which defines tf_elements_<dim>d_p<degree> of
 * abi/elements.h, for dim 2 or 3 and 1 <= degree <= ELEMENTS_MAX_DEGREE. The caller checks the
 * stream for errors. */
enum { ELEMENTS_MAX_DEGREE = 8 };
void elements_write(FILE *out, int dim, int degree);

#endif
