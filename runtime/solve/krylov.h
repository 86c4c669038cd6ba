/* A PETSc Krylov solver, set up from a section such as solver/u, that works on plain arrays. All
 * calls are collective. */
#ifndef TIDEFORM_KRYLOV_H
#define TIDEFORM_KRYLOV_H

#include <petscksp.h>

#include "fem/matrix.h"
#include "input/input.h"

/* From so many on, the solvers do a little more work in order to talk less. */
enum { MANY_RANKS = 8 };

/* The preconditioned residual, which is about the error, must fall below atol or below rtol times
 * the norm of the unknown. */
typedef struct {
    double rtol, atol;
    int max_it;
    bool last;               /* no later solve will mend what this one leaves */
    double least_reduction;  /* of the first residual, even if that is small enough; 0: none */
    double enough_reduction; /* of it, even if that is still too large; 0: none */
} Tolerance;

/* Whether a modest reduction will do, since the next inner iteration undoes what is beyond it. A
 * tolerance far below the default asks for every solve to be exact. */
static inline bool tolerance_is_interim(Tolerance tolerance) {
    return !tolerance.last && tolerance.rtol >= 1e-9;
}

/* What the solves of a step have come to. */
typedef struct {
    int iterations;
    char failure[160]; /* empty while all is well */
} Tally;

typedef struct {
    const char *name;   /* "momentum", for messages */
    const char *prefix; /* of its PETSc options */
    const Node *section;
    PetscSF halo; /* of the cells or facets that hold the unknowns */
    int size;     /* the unknowns of each */
    KSPType type;
    Action action, precondition;
    void *context;
    double most_reduction; /* of the first residual in one solve, whatever the tolerance; 0: any */
} KrylovSetup;

typedef struct {
    KrylovSetup setup;
    KSP ksp;
    Mat A;
    Vec b, x;
    bool wants_entries; /* the user chose a preconditioner that needs an assembled matrix */
    bool direct;        /* and applies it just once */
    bool warned;
    bool estimates; /* the norm of the preconditioned residual, while far from the goal */

    /* Of the latest solve. */
    Tolerance tolerance;
    double size, first_residual, residual;
    Vec z;                  /* the preconditioner's last result */
    double measured, ratio; /* its norm when last measured, and that over sqrt(r.z) */
    bool converged;
} Krylov;

PetscErrorCode krylov_create(KrylovSetup setup, Krylov **created);
PetscErrorCode krylov_destroy(Krylov *krylov);

/* That of inner iteration i = 0 .. count - 1, by the section's inner_iter_* keys. */
Tolerance krylov_tolerance(const Krylov *krylov, int i, int count);

/* Solves A x = b from the guess in x. Both have room for the near ghosts. */
PetscErrorCode krylov_solve(Krylov *krylov, Tolerance tolerance, double *b, double *x,
                            Tally *tally);

/* The same from zero, where x is the correction to an unknown of norm `size`. */
PetscErrorCode krylov_solve_correction(Krylov *krylov, Tolerance tolerance, double size, double *b,
                                       double *x, Tally *tally);

/* Sets a PETSc option unless the user has. */
PetscErrorCode option_default(const char *prefix, const char *name, const char *value);

#endif
