/* The pressure operator S = -C M^-1 B, and its solver.
 *
 * If C = -B^T, as with the stock forms, S is symmetric: it is solved by conjugate gradients, and
 * applied patch by patch unless a cell is very thin. Otherwise it is applied form by form and
 * solved by GMRES, with the same preconditioner. At a sharp surface hybrid.h takes the place of S.
 * All calls are collective. */
#ifndef TIDEFORM_PRESSURE_H
#define TIDEFORM_PRESSURE_H

#include "flow/hybrid/hybrid.h"
#include "flow/schur.h"
#include "flow/yielding.h"
#include "solve/galerkin.h"
#include "solve/krylov.h"
#include "solve/two_level.h"

/* How far a correction has taken u from u*. */
typedef struct {
    double norm;          /* of the dofs of u - u* */
    double change, speed; /* the root mean squares, by mass, of u - u* and of u */
} Splitting;

typedef struct {
    Fem *fem;
    const Node *section;
    const Mass *mass;
    Form *B, *C, *rhs;
    bool symmetric;
    bool by_patches; /* S is applied so, and not form by form */
    bool *closed;    /* [basin]: a constant pressure does nothing, since no boundary is open */
    Schur *schur;
    TwoLevel *two_level; /* null if the user has chosen a preconditioner */
    Galerkin *entries;   /* of its coarse operator, or else of S */
    Galerkin *stacked;   /* S within stacks of flat cells, if there are such */
    Hybrid *hybrid;      /* in place of those three, or null */
    Yielding *yielding;  /* null unless there are bodies */
    int moves;           /* of the mesh, when B and C were prepared */
    Krylov *krylov;
    double *mobility;   /* 1 / m when the preconditioner was last made */
    bool stale;         /* the patches have changed since then */
    double *e, *b, *dp; /* in the pressure space */
    double *du;
    Form *jump;          /* with a hybrid: the force of a pressure that jumps at the surface */
    bool bare;           /* for now, that is left out */
    double *felt;        /* with a hybrid: the force of pressure that u and d have had */
    bool felt_is_guess;  /* and not that of p */
    Splitting splitting; /* of the last correction */
} Pressure;

Pressure *pressure_create(Fem *fem, const Node *section, const Mass *mass, bool hybrid);
PetscErrorCode pressure_destroy(Pressure *pressure);

/* Refuses the options that PETSc does not know. For a run that will not assemble. */
PetscErrorCode pressure_check_options(Pressure *pressure);

/* Readies S, its preconditioner and e, for M and the boundary data as they are now. */
PetscErrorCode pressure_assemble(Pressure *pressure);

#endif
