/* Loops over the owned cells with one in each SIMD lane, for work that is not a form. */
#ifndef TIDEFORM_LANES_H
#define TIDEFORM_LANES_H

#include "abi/simd.h"
#include "mesh/mesh.h"

/* Lanes from `count` on repeat the last cell. */
typedef struct {
    Local cell[TF_LANES];
    int count;
} Lanes;

static inline int batch_count(Local cells) {
    return (cells + TF_LANES - 1) / TF_LANES;
}

/* One of the batch_count(cells) batches of the cells 0 .. cells - 1. */
static inline Lanes lanes_of_batch(int batch, Local cells) {
    Local first = batch * TF_LANES;
    Lanes lanes = {.count = PetscMin(TF_LANES, cells - first)};
    for (int lane = 0; lane < TF_LANES; lane++)
        lanes.cell[lane] = PetscMin(first + lane, cells - 1);
    return lanes;
}

/* Takes the next owned cells from *next on, of those that `wanted` marks unless it is null.
 * Returns false when none is left. */
bool lanes_next(const Mesh *mesh, const bool *wanted, Local *next, Lanes *lanes);

/* The map x = x_0 + J X from the reference cell. */
typedef struct {
    TfVector J[3][3], inverse[3][3];
    TfVector scale; /* |det J| */
} Jacobian;

void lanes_jacobian(const Mesh *mesh, const Lanes *lanes, Jacobian *jacobian);

#endif
