/* Whether a mesh fits the index types and the machines, asked before the memory is taken. */
#ifndef TIDEFORM_MESH_CAPACITY_H
#define TIDEFORM_MESH_CAPACITY_H

#include <petscsys.h>

#include "mesh/problem.h"

/* Eight numbers for each cell or node must fit 32 bits. */
enum { MAX_CELLS = INT32_MAX / 8 };

typedef struct {
    int ranks;
    double first_rank, all_ranks; /* bytes of memory: what rank 0 could take, and all together */
    bool only_check;              /* the run itself may be meant for other machines */
} Capacity;

typedef struct {
    double cells;
    int dim, degree; /* the velocity's */
} Size;

/* Collective. Heeds the limits of control groups, as batch systems set them, and of ulimit -v. */
PetscErrorCode capacity_measure(MPI_Comm comm, Capacity *capacity);

bool capacity_check(const Capacity *capacity, Size size, Where where, Problem *problem);

/* Whether --check has room for all of a case, or at least for its mesh. */
bool capacity_holds_case(const Capacity *capacity, Size size);
bool capacity_holds_mesh(const Capacity *capacity, Size size);

/* Logs the memory and the ranks that a run needs. */
void capacity_log_needs(const Capacity *capacity, Size size);

#endif
