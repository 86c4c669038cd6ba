/* Random numbers that are the same on every machine: SplitMix64 (Steele, Lea and Flood 2014). */
#ifndef TIDEFORM_RANDOM_H
#define TIDEFORM_RANDOM_H

#include <stdint.h>

/* In [0, 1). Any state is a good seed. */
static inline double random_uniform(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

#endif
