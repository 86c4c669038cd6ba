#include "solve/blocks.h"

#include <stdlib.h>

#include "base/memory.h"

Blocks blocks_create(Local cells, int n) {
    return (Blocks){cells, n, NEW(SingleVector, (size_t)batch_count(cells) * (size_t)(n * n))};
}

void blocks_destroy(Blocks *blocks) {
    free(blocks->inverse);
}

void blocks_invert(Blocks *blocks, const double *matrices) {
    int size = blocks->n * blocks->n;
    SingleVector *inverse = blocks->inverse;
    TfVector *A = NEW(TfVector, size);
    for (int batch = 0; batch < batch_count(blocks->cells); batch++) {
        Lanes lanes = lanes_of_batch(batch, blocks->cells);
        tf_gather(A, matrices, lanes.cell, size, size);
        dense_invert(blocks->n, A);
        for (int i = 0; i < size; i++)
            *inverse++ = narrow(A[i]);
    }
    free(A);
}

void blocks_solve(const Blocks *blocks, const double *x, double *y) {
    int n = blocks->n;
    const SingleVector *inverse = blocks->inverse;
    TfVector in[n], out[n];
    for (int batch = 0; batch < batch_count(blocks->cells); batch++) {
        Lanes lanes = lanes_of_batch(batch, blocks->cells);
        tf_gather(in, x, lanes.cell, n, n);
        for (int i = 0; i < n; i++) {
            TfVector sum = {0};
            for (int j = 0; j < n; j++)
                sum += widen(*inverse++) * in[j];
            out[i] = sum;
        }
        tf_scatter(y, lanes.cell, lanes.count, n, n, out);
    }
}
