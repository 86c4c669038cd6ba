/* The pressure operator as an assembled matrix, on its own space or on the continuous linear
 * functions, where it is the Laplacian with coefficient 1 / m. All calls are collective. */
#ifndef TIDEFORM_GALERKIN_H
#define TIDEFORM_GALERKIN_H

#include <petscmat.h>

#include "flow/schur.h"

typedef struct {
    const Schur *schur;
    Mat matrix;
    int size;        /* of a cell's matrix */
    double *entries; /* [owned cell][size][size], without the factor 1 / m */
} Galerkin;

/* If `singular`, the matrix is made definite by tying one unknown down. That picks one of the
 * solutions, and changes nothing else. */
PetscErrorCode galerkin_on_vertices(const Schur *schur, bool singular, Galerkin **galerkin);
PetscErrorCode galerkin_on_pressure(const Schur *schur, bool singular, Galerkin **galerkin);
PetscErrorCode galerkin_destroy(Galerkin *galerkin);

/* Sums the cells' matrices with m as it is now. */
PetscErrorCode galerkin_assemble(Galerkin *galerkin);

#endif
