/* Runs kernels over a patch. driver.c is compiled into a library with the generated code, so only
 * it knows the number of lanes, and one test can try every instruction set. */
#ifndef ORACLE_DRIVER_H
#define ORACLE_DRIVER_H

#include "patch.h"

typedef struct {
    const TfIntegral *integral;
    const Patch *patch;
    TfArguments arguments; /* with y for `evaluate` or `action`, and no cache */
    int matrix_size;       /* of one cell or facet */
    double *matrices;      /* [entity][matrix_size] */
    double *blocks;
    int block_size;
    double *couplings; /* [facet][side][block_size] */
} Job;

typedef void Driver(const Job *job);
Driver drive;

#endif
