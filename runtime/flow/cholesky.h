/* Incomplete Cholesky factors L D L^T, with no fill, of a matrix that has a few entries in each row
 * and a new pattern in each step. For rows this short, PETSc's own cost several times as much. */
#ifndef TIDEFORM_CHOLESKY_H
#define TIDEFORM_CHOLESKY_H

#include "mesh/mesh.h"

typedef struct Cholesky Cholesky;

/* With room for so many rows, and entries below the diagonal. */
Cholesky *cholesky_create(Local most_rows, size_t most_entries);
void cholesky_destroy(Cholesky *factors);

/* A matrix is given row by row, each with its entries left of the diagonal in any order. */
void cholesky_clear(Cholesky *factors);
void cholesky_add_row(Cholesky *factors, double diagonal);
void cholesky_add_entry(Cholesky *factors, Local column, double value);

/* The matrix must be positive semi-definite, with a positive diagonal. */
void cholesky_factorise(Cholesky *factors);

/* x = (L D L^T)^-1 x */
void cholesky_solve(const Cholesky *factors, double *x);

#endif
