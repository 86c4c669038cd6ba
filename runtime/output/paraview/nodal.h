/* Continuous, piecewise linear versions of discontinuous fields, in which to find contours. Results
 * are arrays [near vertex], and the calls that make them are collective. */
#ifndef TIDEFORM_NODAL_H
#define TIDEFORM_NODAL_H

#include "output/probes/quantity.h"

typedef struct Nodal Nodal;

Nodal *nodal_create(const Fem *fem);
void nodal_destroy(Nodal *nodal);

/* The mean over a small ball round each vertex. */
PetscErrorCode nodal_mean(const Nodal *nodal, Quantity quantity, double *values);

/* A function in [0, 1] that is 1/2 on the free surface: the mean of c or, near cells that have a
 * `plane`, a linear function of the distance from the planes. */
PetscErrorCode nodal_level(const Nodal *nodal, double *values);

#endif
