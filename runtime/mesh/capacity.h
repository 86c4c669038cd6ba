/* Whether a mesh fits the index types and the machines, asked before the memory is taken. */
#ifndef TIDEFORM_MESH_CAPACITY_H
#define TIDEFORM_MESH_CAPACITY_H

#include <petscsys.h>

#include "mesh/problem.h"

/* Eight numbers for each cell or node must fit 32 bits. */
enum { MAX_CELLS = INT32_MAX / 8 };

typedef struct {
    int ranks;
    double first_node, all_nodes; /* bytes of memory: where rank 0 runs, and in all */
} Capacity;

/* Collective. Heeds the limits of control groups, as batch systems set them, and of ulimit -v. */
PetscErrorCode capacity_measure(MPI_Comm comm, Capacity *capacity);

/* `degree` is that of the velocity. */
bool capacity_check(const Capacity *capacity, double cells, int dim, int degree, Where where,
                    Problem *problem);

#endif
