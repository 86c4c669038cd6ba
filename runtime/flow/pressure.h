/* The pressure operator S = -C M^-1 B, and its solver.
 *
 * If C = -B^T, as with the stock forms, S is symmetric: it is solved by conjugate gradients, and
 * applied patch by patch unless a cell is very thin. Otherwise it is applied form by form and
 * solved by GMRES, with the same preconditioner. All calls are collective. */
#ifndef TIDEFORM_PRESSURE_H
#define TIDEFORM_PRESSURE_H

#include "flow/galerkin.h"
#include "flow/krylov.h"
#include "flow/schur_surface.h"
#include "flow/two_level.h"

typedef struct {
    Fem *fem;
    const Node *section;
    const Mass *mass;
    Form *B, *C, *rhs;
    bool symmetric;
    bool by_patches; /* S is applied so, and not form by form */
    bool singular;   /* a constant pressure does nothing: no boundary is open */
    Schur *schur;
    const bool *surface;   /* the facets of dS(surface), which the flow keeps current; or null */
    SchurSurface *patches; /* null if there is no surface, or S is made anew in each step */
    enum { PATCHES_UNTRIED, PATCHES_RIGHT, PATCHES_WRONG } verdict; /* against the forms */
    TwoLevel *two_level;
    Galerkin *entries; /* in place of two_level, for a preconditioner of the user's choice */
    Krylov *krylov;
    double *mobility;   /* 1 / m when the preconditioner was last made */
    bool stale;         /* the patches have changed since then, on some rank */
    double *e, *b, *dp; /* in the pressure space */
    double *du;
    double splitting_error; /* |u - u*| of the last correction that had a d */
} Pressure;

Pressure *pressure_create(Fem *fem, const Node *section, const Mass *mass);
PetscErrorCode pressure_destroy(Pressure *pressure);

/* Refuses the options that PETSc does not know. For a run that will not assemble. */
PetscErrorCode pressure_check_options(Pressure *pressure);

/* Readies S, its preconditioner and e, for M and the boundary data as they are now. */
PetscErrorCode pressure_assemble(Pressure *pressure);

#endif
