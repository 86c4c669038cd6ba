/* The pressure operator as an assembled matrix, on its own space or on the continuous linear
 * functions, where it is the Laplacian with coefficient 1 / m. Calls are collective unless they
 * say otherwise. */
#ifndef TIDEFORM_GALERKIN_H
#define TIDEFORM_GALERKIN_H

#include <petscmat.h>

#include "flow/schur.h"

typedef struct {
    const Schur *schur;
    Mat matrix;
    bool singular;
    int size;        /* of a cell's matrix */
    double *entries; /* [owned cell][size][size], without the factor 1 / m */
} Galerkin;

/* If `singular`, the matrix is made definite by tying one unknown down. That picks one of the
 * solutions, and changes nothing else. */
PetscErrorCode galerkin_on_vertices(const Schur *schur, bool singular, Galerkin **galerkin);
PetscErrorCode galerkin_on_pressure(const Schur *schur, bool singular, Galerkin **galerkin);
PetscErrorCode galerkin_destroy(Galerkin *galerkin);

/* For a matrix on the pressure's own space, after the patches have changed. */
void galerkin_read_patches(Galerkin *galerkin);

/* Sums the cells' matrices with m as it is now. */
PetscErrorCode galerkin_assemble(Galerkin *galerkin);

/* The hat functions of a cell's vertices at the node in a slot of its patch. Local. */
void galerkin_hat_values(const Schur *schur, Local cell, int slot, double *hats);

/* T[n][n] = P^T S_K P, for P[slot][n]. Local. */
void galerkin_restrict_patch(const Schur *schur, Local cell, int n, const double *P, double *T);

#endif
