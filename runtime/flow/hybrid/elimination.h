/* What is left for the facets when a cell's own unknowns are eliminated.
 *
 * In a cell, let N v be the moments of v . n on its facets, D v those of div v, and W = M^-1. The
 * correction of the velocity is -W (N^T dl - D^T dp), for the changes dl of the pressure on the
 * facets and dp of that in the cell. It leaves no divergence if dp = H r + Z dl, where r is minus
 * the divergence before it, and
 *
 *     H = (D W D^T)^-1,    Z = H D W N^T,    S = N W N^T - N W D^T Z.
 *
 * S dl - Z^T r is then what the correction takes from the flux out of the cell. */
#ifndef TIDEFORM_ELIMINATION_H
#define TIDEFORM_ELIMINATION_H

#include "fem/dense.h"
#include "flow/mass.h"

typedef struct {
    const Mass *mass;
    int facet_nodes, width; /* of one facet, and of all that a cell has */
    int own;                /* pressure nodes in a cell */
    SparseMatrix divergence;
    TfVector *work;
} Elimination;

Elimination elimination_create(const Mass *mass);
void elimination_destroy(Elimination *e);

/* S[width][width], and ZH[own][width + own] with a row of Z and one of H side by side. */
void eliminate(const Elimination *e, const Lanes *lanes, TfVector *S, TfVector *ZH);

#endif
