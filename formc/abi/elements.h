/* The tables of reference elements that `formc --elements` writes, so that the runtime holds no
 * basis function and no quadrature rule. The conventions are those of kernel.h. */
#ifndef TIDEFORM_ELEMENTS_H
#define TIDEFORM_ELEMENTS_H

typedef struct {
    int dim, degree, nodes;
    const double *points;       /* [node][dim + 1], barycentric */
    const double *means;        /* [node], the mean of each basis function */
    const double *inverse_mass; /* [node][node], on a simplex of measure 1; null above degree 4 */
    /* phi[node] at the barycentric point lambda[dim + 1] */
    void (*evaluate)(const double *lambda, double *phi);
} TfLagrange;

typedef struct {
    int degree, count;
    const double *points;  /* [point][dim + 1], barycentric */
    const double *weights; /* positive, with sum 1 */
} TfQuadrature;

/* The scalar space of the velocity's degree, in monomials of the reference coordinates about the
 * centroid, sorted by total degree. */
typedef struct {
    const int *powers;        /* [monomial][dim] */
    const double *means;      /* [monomial] */
    const double *from_nodes; /* [monomial][node] */
    const double *to_nodes;   /* [node][monomial] */
} TfTaylor;

/* The BDM projection on the reference cell. A moment is the integral over facet f of the outward
 * normal component times a basis function of the facet's Lagrange element. */
typedef struct {
    const double *trace; /* [facet][facet node][component][node]: the moments of a field */
    /* [component][node][facet][facet node]: the field with given moments, and none against the
     * Nedelec space */
    const double *lift;
    /* [facet node][facet node]: from the moments of a function on a facet to those of its part that
     * is orthogonal to the polynomials of one degree less */
    const double *top;
    const double *facet_mass; /* [facet node][facet node], on a facet of measure 1 */
    /* [node of one degree less][component][node]: the means of q div(v) on the reference cell */
    const double *divergence;
} TfBdm;

/* The one symbol of the file, such as tf_elements_2d_p3. */
typedef struct {
    int dim, degree;
    int max_degree;                               /* at least degree + 3 and 6 */
    const TfLagrange *cell, *facet;               /* [0 .. max_degree] */
    int max_rule;                                 /* at least 2 degree + 2 */
    const TfQuadrature *cell_rules, *facet_rules; /* [0 .. max_rule], by degree of exactness */
    const int *facet_nodes; /* [facet][facet node]: the cell's node, at the velocity's degree */
    TfTaylor taylor;
    TfBdm bdm;
} TfElements;

#endif
