/* A symmetric matrix that is assembled from one small matrix for each owned cell. All calls are
 * collective. */
#ifndef TIDEFORM_GALERKIN_H
#define TIDEFORM_GALERKIN_H

#include <petscmat.h>

#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh;
    Mat matrix;
    bool singular;
    int size;        /* of a cell's matrix */
    double *entries; /* [owned cell][size][size], for the caller to fill */
} Galerkin;

static inline double *galerkin_entries(const Galerkin *g, Local cell) {
    return g->entries + (size_t)cell * (size_t)(g->size * g->size);
}

/* rows[owned cell][size] are global. If `singular`, the matrix is made definite by tying one unknown
 * down. That picks one of the solutions, and changes nothing else. */
PetscErrorCode galerkin_create(const Mesh *mesh, int size, const PetscInt *rows,
                               PetscInt owned_rows, bool singular, Galerkin **created);
/* The same on the continuous linear functions. */
PetscErrorCode galerkin_on_vertices(const Mesh *mesh, bool singular, Galerkin **created);
PetscErrorCode galerkin_destroy(Galerkin *galerkin);

/* Sums the cells' matrices, each times factors[cell] unless that is null. */
PetscErrorCode galerkin_assemble(Galerkin *galerkin, const double *factors);

#endif
