/* The least-squares gradient of a function that is constant in each cell, over the cells that share
 * a vertex. A cell counts once for each vertex that it shares, so the fit is made of sums at the
 * vertices, and costs a few operations for each of them and not for each of some 70 cells. */
#ifndef TIDEFORM_GRADIENT_H
#define TIDEFORM_GRADIENT_H

#include "surface/vector.h"

typedef struct Gradient Gradient;

Gradient *gradient_create(const Mesh *mesh);
void gradient_destroy(Gradient *gradient);

/* Takes c[cell], which must be current in all ghosts, and is read until the next call. */
void gradient_set(Gradient *gradient, const double *c);
Vec3 gradient_at(const Gradient *gradient, Local owned_cell);

#endif
