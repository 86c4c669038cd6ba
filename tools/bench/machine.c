/* One core's arithmetic peak and memory bandwidth, with the vectors that the kernels use. */
#include <stdio.h>
#include <stdlib.h>

#include "abi/simd.h"
#include "timing.h"

/* Enough independent chains to fill two pipelines, and more memory than any cache holds. */
enum { CHAINS = 12, ROUNDS = 1 << 22, BYTES = 1 << 29, STREAMS = 4 };

static volatile double seed = 0.5, sink;

static void multiply_and_add(void *unused) {
    (void)unused;
    const TfVector a = tf_splat(seed);
    TfVector chain[CHAINS], total = {0};
    for (int i = 0; i < CHAINS; i++)
        chain[i] = tf_splat(seed + i);
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int i = 0; i < CHAINS; i++)
            chain[i] = chain[i] * a + a;
    }
#pragma GCC unroll 12
    for (int i = 0; i < CHAINS; i++)
        total += chain[i];
    sink = tf_sum(total, TF_LANES);
}

static void read_memory(void *memory) {
    const TfVector *data = memory;
    const size_t length = BYTES / sizeof *data / STREAMS;
    TfVector total = {0};
    for (size_t i = 0; i < length; i++)
        total += (data[i] + data[length + i]) + (data[2 * length + i] + data[3 * length + i]);
    sink = tf_sum(total, TF_LANES);
}

int main(void) {
    void *memory = aligned_alloc(sizeof(TfVector), BYTES);
    if (!memory)
        return EXIT_FAILURE;
    memset(memory, 1, BYTES);
    const double flops = 2.0 * TF_LANES * CHAINS * ROUNDS;
    printf("lanes %d\n", TF_LANES);
    printf("flops_per_second %g\n", flops / best_seconds(multiply_and_add, NULL, 20));
    printf("bytes_per_second %g\n", BYTES / best_seconds(read_memory, memory, 8));
    free(memory);
    return EXIT_SUCCESS;
}
