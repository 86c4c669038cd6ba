/* Symmetric block Gauss-Seidel for convection and diffusion: a sweep forward over the cells, an
 * exchange of ghosts, and a sweep back.
 *
 * Upwind convection only couples a cell to those upstream, so the sweeps carry a residual along the
 * flow where block Jacobi would need an iteration for each cell. One scalar block serves all the
 * components. It is stored in single precision, and weak couplings are left out. */
#ifndef TIDEFORM_SWEEPS_H
#define TIDEFORM_SWEEPS_H

#include "fem/form.h"

typedef struct Sweeps Sweeps;

Sweeps *sweeps_create(const Fem *fem, TfSpace space);
void sweeps_destroy(Sweeps *sweeps);

/* From a prepared form on that space, a scalar's or the velocity's. */
void sweeps_update(Sweeps *sweeps, Form *A);

/* z has room for the near ghosts. Collective. */
PetscErrorCode sweeps_apply(const Sweeps *sweeps, const double *r, double *z);

#endif
