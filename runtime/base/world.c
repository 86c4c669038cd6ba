#include "base/world.h"

#include <petscsys.h> /* whose MPI_Allreduce counts towards -log_view */

#include "base/memory.h"

bool world_is_running(void) {
    int started, finished;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

int world_rank(void) {
    int rank = 0;
    if (world_is_running())
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int world_size(void) {
    int size = 1;
    if (world_is_running())
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size;
}

static double reduce(double value, MPI_Op op) {
    if (world_is_running())
        (void)MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, op, MPI_COMM_WORLD);
    return value;
}

double world_sum(double value) {
    return reduce(value, MPI_SUM);
}

double world_max(double value) {
    return reduce(value, MPI_MAX);
}

double world_min(double value) {
    return reduce(value, MPI_MIN);
}

bool world_any(bool value) {
    return world_max(value) > 0;
}

char *world_share(char *bytes, size_t *size) {
    if (world_size() == 1)
        return bytes;
    *size = (size_t)world_max(world_rank() == 0 ? (double)*size : 0);
    if (world_rank() > 0)
        bytes = reallocate(bytes, *size + 1, 1);
    MPI_Bcast(bytes, (int)*size, MPI_CHAR, 0, MPI_COMM_WORLD);
    return bytes;
}
