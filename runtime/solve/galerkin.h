/* A symmetric matrix that is assembled from one small matrix for each owned cell. All calls are
 * collective. */
#ifndef TIDEFORM_GALERKIN_H
#define TIDEFORM_GALERKIN_H

#include <petscmat.h>

#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh;
    Mat matrix;
    Local *tied;     /* [basin]: the owned cell whose first unknown is tied down, or NONE */
    int size;        /* of a cell's matrix */
    double *entries; /* [owned cell][size][size], for the caller to fill */
} Galerkin;

static inline double *galerkin_entries(const Galerkin *g, Local cell) {
    return g->entries + (size_t)cell * (size_t)(g->size * g->size);
}

/* rows[owned cell][size] are global. If parts[owned cell][size] is not null, a cell's matrix
 * couples only the rows of one part. The matrix is made definite by tying one unknown down in each
 * basin that is `closed`. That picks one of the solutions, and changes nothing else. */
PetscErrorCode galerkin_create(const Mesh *mesh, int size, const PetscInt *rows,
                               const int8_t *parts, PetscInt owned_rows, const bool *closed,
                               Galerkin **created);
/* The same on the continuous linear functions. */
PetscErrorCode galerkin_on_vertices(const Mesh *mesh, const bool *closed, Galerkin **created);
PetscErrorCode galerkin_destroy(Galerkin *galerkin);

/* Sums the cells' matrices, each times factors[cell] unless that is null. */
PetscErrorCode galerkin_assemble(Galerkin *galerkin, const double *factors);

#endif
