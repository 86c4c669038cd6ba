#include "flow/blocks.h"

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
        Local cells[TF_LANES];
        batch_cells(batch, blocks->cells, cells);
        tf_gather(A, matrices, cells, size, size);
        dense_invert(blocks->n, A);
        for (int i = 0; i < size; i++)
            *inverse++ = narrow(A[i]);
    }
    free(A);
}

/* Inlined for each number of components, so that the sums stay in registers. */
TF_INLINE void solve(const Blocks *blocks, int components, const double *x, double *y) {
    int n = blocks->n, size = components * n;
    const SingleVector *inverse = blocks->inverse;
    TfVector in[size], out[size];
    for (int batch = 0; batch < batch_count(blocks->cells); batch++) {
        Local cells[TF_LANES];
        int count = batch_cells(batch, blocks->cells, cells);
        tf_gather(in, x, cells, size, size);
        for (int i = 0; i < n; i++) {
            TfVector sum[3] = {0};
            for (int j = 0; j < n; j++) {
                TfVector entry = widen(*inverse++);
#pragma GCC unroll 3
                for (int c = 0; c < components; c++)
                    sum[c] += entry * in[c * n + j];
            }
#pragma GCC unroll 3
            for (int c = 0; c < components; c++)
                out[c * n + i] = sum[c];
        }
        tf_scatter(y, cells, count, size, size, out);
    }
}

void blocks_solve(const Blocks *blocks, int components, const double *x, double *y) {
    if (components == 1)
        solve(blocks, 1, x, y);
    else if (components == 2)
        solve(blocks, 2, x, y);
    else
        solve(blocks, 3, x, y);
}
