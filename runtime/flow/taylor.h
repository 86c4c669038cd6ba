/* A scalar of the velocity's degree k as a Taylor polynomial about the centroid, one cell in each
 * SIMD lane. Its terms are the cell mean and the derivatives along the reference axes, sorted by
 * order. Scaling all terms of one order is the same on any axes, and keeps the mean.
 *
 * The quantities of a polynomial are those that the limiter bounds: the mean, and each derivative
 * along x, y and z of an order below k. They are numbered as the terms are. */
#ifndef TIDEFORM_TAYLOR_H
#define TIDEFORM_TAYLOR_H

#include "abi/elements.h"
#include "fem/dense.h"

typedef struct {
    int dim, degree, terms, quantities;
    int *order_start; /* [degree + 2]: the first term of each order */
    SparseMatrix from_nodes, to_nodes;
    int (*raised)[3]; /* [quantity][axis]: the term with one more derivative along the axis */
    struct Descent {
        int parent, axis; /* the quantity is the derivative of `parent` along `axis` */
    } * descent;
    TfVector *series; /* [quantity][term]: each quantity's own Taylor terms */
} Taylor;

Taylor *taylor_create(const TfElements *elements);
void taylor_destroy(Taylor *taylor);

/* From nodal values to value[quantity] at the centroid, and rise[vertex][quantity], the linear
 * change from there to each vertex. `rise` may be null. Leaves the terms in series[0 .. terms). */
void taylor_expand(Taylor *taylor, const Jacobian *map, const TfVector *nodal, TfVector *value,
                   TfVector *rise);

/* change[node]: what scaling the terms of each order j of the last expansion by alpha[j - 1] adds
 * to the nodal values. Exactly zero where all factors are 1. */
void taylor_scale(const Taylor *taylor, const TfVector *alpha, TfVector *change);

#endif
