/* The M of the splitting: in each cell, m times the block of form `mass_matrix`, where m is the
 * cell mean of form `inertia`. The blocks depend on the geometry alone.
 *
 * Where the density varies within cells, M is form `splitting_mass`: one scalar block for each
 * cell, which serves all the components. */
#ifndef TIDEFORM_MASS_H
#define TIDEFORM_MASS_H

#include "fem/form.h"

typedef struct {
    const Fem *fem;
    Form *matrix, *inertia;
    double *mobility; /* [owned cell], 1 / m */
    /* [owned cell][dof][dof] if the form is not the plain mass matrix; else null, and the reference
     * element's inverse serves every cell. */
    double *inverse;

    Form *varying;  /* `splitting_mass`, or null */
    Function *mean; /* m, for that form */
    double *blocks; /* [near cell][node][node]: the inverses of its blocks, m included */
} Mass;

Mass *mass_create(Fem *fem, bool varying);
void mass_destroy(Mass *mass);

/* Once, when all names are bound. Collective. */
PetscErrorCode mass_set_up(Mass *mass);

/* Takes m from the density and the step as they are now, or sets m = 1. */
void mass_update(Mass *mass);
void mass_set_uniform(Mass *mass);

/* y = M^-1 x on the owned cells, and the same with m = 1; y may be x. */
void mass_solve(const Mass *mass, const double *x, double *y);
void mass_solve_unweighted(const Mass *mass, const double *x, double *y);

#endif
