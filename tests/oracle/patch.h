/* A few distorted cells with shuffled vertex numbers, and the random numbers to fill them with. */
#ifndef ORACLE_PATCH_H
#define ORACLE_PATCH_H

#include "abi/kernel.h"

/* The same numbers on every machine. */
typedef struct {
    uint64_t state;
} Random;

/* In [0, n) and in [-1, 1). */
int random_below(Random *random, int n);
double random_real(Random *random);

/* A cell, or a facet with the cells on its sides. */
typedef struct {
    int cell[2], local[2], facet;
} Entity;

enum { PATCH_CELLS = 12, PATCH_FACETS = 34 };

typedef struct {
    int dim;
    double vertices[PATCH_CELLS * 4 * 3]; /* [cell][dim + 1][dim] */
    int count[3];                         /* for each TfMeasure */
    Entity entities[3][PATCH_FACETS];     /* those with equal local numbers are together */
} Patch;

/* The box 3 x 2, or 2 x 1 x 1, with each vertex moved by up to `distortion` along each axis. */
Patch patch_create(int dim, double distortion, Random *random);

/* The length of a function's array. */
int patch_size(TfSpace space);

#endif
