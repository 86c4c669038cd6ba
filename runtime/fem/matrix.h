/* Operators as PETSc matrices. All calls are collective. */
#ifndef TIDEFORM_MATRIX_H
#define TIDEFORM_MATRIX_H

#include <petscmat.h>

#include "fem/form.h"

/* y = A x on the owned cells. Both arrays have room for the near ghosts, to be used at will. */
typedef PetscErrorCode (*Action)(void *context, double *x, double *y);

static inline size_t owned_size(const Fem *fem, TfSpace space) {
    return (size_t)fem->mesh->owned_cells * (size_t)space_size(space);
}

/* An array with that room. The caller frees it. */
double *near_array(const Fem *fem, TfSpace space);

/* numbers[entity], ghosts too: the owned entities of a halo counted rank after rank, as PETSc
 * numbers its rows. The caller frees it. */
PetscErrorCode halo_rows(PetscSF halo, PetscInt **numbers);

/* A matrix that is only an action, on `size` values for each entity of a halo. Vectors made from it
 * have the room that `action` needs, and so must any array placed in them. */
PetscErrorCode matrix_from_action(PetscSF halo, int size, Action action, void *context, Mat *A);

/* The entries of a prepared form whose test and trial space are the same. Creates *A if it is
 * null. */
PetscErrorCode matrix_assemble(const Fem *fem, Form *form, Mat *A);

#endif
