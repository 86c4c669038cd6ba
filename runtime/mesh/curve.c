/* The method is J. Skilling's, "Programming the Hilbert curve" (2004). */
#include "mesh/curve.h"

#include <math.h>

enum { BITS = 21 }; /* for each of three axes, in one word */

/* Turns and mirrors each sub-cube into the frame in which the curve enters it. */
static void align_levels(int dim, uint32_t *at) {
    for (uint32_t bit = 1U << (BITS - 1); bit > 1; bit >>= 1)
        for (int d = 0; d < dim; d++) {
            uint32_t finer = bit - 1;
            uint32_t exchanged = at[d] & bit ? 0 : (at[0] ^ at[d]) & finer;
            at[0] ^= at[d] & bit ? finer : exchanged;
            at[d] ^= exchanged;
        }
}

uint64_t curve_position(int dim, const double *low, const double *high, const double *x) {
    double side = 0;
    for (int d = 0; d < dim; d++)
        side = fmax(side, high[d] - low[d]);
    uint32_t at[3] = {0};
    for (int d = 0; d < dim; d++)
        at[d] = (uint32_t)(fmin(fmax((x[d] - low[d]) / side, 0), 1) * ((1U << BITS) - 1));
    align_levels(dim, at);

    /* The bits, interleaved, are now the position's Gray code. */
    uint64_t position = 0;
    for (int bit = BITS - 1; bit >= 0; bit--)
        for (int d = 0; d < dim; d++)
            position = position << 1 | (((at[d] >> bit) ^ position) & 1);
    return position;
}
