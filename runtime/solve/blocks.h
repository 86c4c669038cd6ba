/* Block Jacobi: the inverses of one n x n block for each owned cell or facet, in single precision.
 */
#ifndef TIDEFORM_BLOCKS_H
#define TIDEFORM_BLOCKS_H

#include "fem/dense.h"

typedef struct {
    Local cells;
    int n;
    SingleVector *inverse; /* [batch][n][n] */
} Blocks;

Blocks blocks_create(Local cells, int n);
void blocks_destroy(Blocks *blocks);

/* From matrices[cell][n][n]. */
void blocks_invert(Blocks *blocks, const double *matrices);

/* y = D^-1 x; y may be x. */
void blocks_solve(const Blocks *blocks, const double *x, double *y);

#endif
