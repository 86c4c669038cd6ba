/* The pressure operator S = B^T M^-1 B as a sum over cells, S = sum_K S_K / m_K.
 *
 * The velocity in K feels the pressure in a patch: the nodes of K and, in each neighbour, those on
 * the shared facet. S_K couples the patch and depends on the geometry alone, so a new density costs
 * no matrix product.
 *
 * Applying S is a matter of memory traffic, so S_K is kept in single precision. It acts on the
 * patch's first value and the others' differences from it: a constant pressure then still does
 * exactly nothing, and a smooth one loses no digits. */
#ifndef TIDEFORM_SCHUR_H
#define TIDEFORM_SCHUR_H

#include "fem/dense.h"
#include "flow/mass.h"
#include "solve/galerkin.h"

/* A solve with these patches is right to this share of its result. */
#define SCHUR_ACCURACY 5e-7

typedef struct {
    const Fem *fem;
    const double *mobility; /* 1 / m_K, which the Mass keeps current */
    int own, reach, width;  /* nodes in K, in each neighbour, and in the whole patch */
    /* [batch][slot][lane]: the pressure dof in each slot of a patch. Slots come cell by cell: K,
     * then the neighbour across each facet. Where there is none they repeat K's first dof. */
    Local *dofs;
    SingleVector *S; /* [batch][entry of the lower triangle, by rows] */
} Schur;

/* B is prepared. Collective. */
PetscErrorCode schur_create(const Fem *fem, Form *B, const Mass *mass, Schur **created);
void schur_destroy(Schur *schur);

/* y = S x, as an Action. Collective. */
PetscErrorCode schur_apply(const Schur *schur, double *x, double *y);

/* blocks[near cell][node][node] = the diagonal blocks of S. Collective. */
PetscErrorCode schur_diagonal(const Schur *schur, double *blocks);

static inline Local schur_dof(const Schur *schur, Local cell, int slot) {
    size_t row = (size_t)(cell / TF_LANES) * (size_t)schur->width + (size_t)slot;
    return schur->dofs[row * TF_LANES + (size_t)(cell % TF_LANES)];
}

/* S_K[width][width], without the factor 1 / m_K. */
void schur_patch(const Schur *schur, Local cell, double *S_K);

/* The same as matrices to assemble with that factor; `stacked` leaves out what couples stacks.
 * Collective. */
PetscErrorCode schur_on_vertices(const Schur *schur, const bool *closed, Galerkin **created);
PetscErrorCode schur_on_pressure(const Schur *schur, bool stacked, const bool *closed,
                                 Galerkin **created);

#endif
