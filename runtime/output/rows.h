/* A list of rows of reals, for what is much smaller than the mesh: a line, a slice, a surface. */
#ifndef TIDEFORM_ROWS_H
#define TIDEFORM_ROWS_H

#include "mesh/mesh.h"

/* Start from (Rows){.width = ...}, and free `values`. */
typedef struct {
    int width;
    Local count, capacity;
    double *values;
} Rows;

static inline double *rows_at(const Rows *rows, Local i) {
    return rows->values + (size_t)i * (size_t)rows->width;
}

/* Returns the new row, zeroed. */
double *rows_add(Rows *rows);

/* Moves the rows of all ranks to rank 0, sorted by their first column. Rows with the same first
 * column must come from one rank, and keep their order. Collective. */
PetscErrorCode rows_gather(MPI_Comm comm, Rows *rows);

/* The committed MPI type of one row, which the caller frees. */
PetscErrorCode row_type(int width, MPI_Datatype *row);

#endif
