#include "fem/halo.h"

#include "base/world.h"

/* PetscSF keeps a set of buffers for each datatype, so the types are made once and kept. */
static PetscErrorCode unit_of(int size, MPI_Datatype *unit) {
    enum { MOST_SIZES = 128 };
    static int sizes[MOST_SIZES], known;
    static MPI_Datatype units[MOST_SIZES];
    int i = 0;
    while (i < known && sizes[i] != size)
        i++;
    if (i == known) {
        PetscCheck(known < MOST_SIZES, PETSC_COMM_SELF, PETSC_ERR_SUP, "too many ghost sizes");
        PetscCallMPI(MPI_Type_contiguous(size, MPI_DOUBLE, &units[i]));
        PetscCallMPI(MPI_Type_commit(&units[i]));
        sizes[known++] = size;
    }
    *unit = size == 1 ? MPI_DOUBLE : units[i];
    return 0;
}

static PetscErrorCode layout(PetscSF halo, int size, double *values, MPI_Datatype *unit,
                             double **ghosts) {
    PetscInt owned;
    PetscCall(PetscSFGetGraph(halo, &owned, NULL, NULL, NULL));
    *ghosts = values + (size_t)owned * (size_t)size;
    return unit_of(size, unit);
}

PetscErrorCode halo_begin(PetscSF halo, int size, double *values) {
    MPI_Datatype unit;
    double *ghosts;
    if (world_size() == 1)
        return 0;
    PetscCall(layout(halo, size, values, &unit, &ghosts));
    return PetscSFBcastBegin(halo, unit, values, ghosts, MPI_REPLACE);
}

PetscErrorCode halo_end(PetscSF halo, int size, double *values) {
    MPI_Datatype unit;
    double *ghosts;
    if (world_size() == 1)
        return 0;
    PetscCall(layout(halo, size, values, &unit, &ghosts));
    return PetscSFBcastEnd(halo, unit, values, ghosts, MPI_REPLACE);
}

PetscErrorCode halo_update(PetscSF halo, int size, double *values) {
    PetscCall(halo_begin(halo, size, values));
    return halo_end(halo, size, values);
}

PetscErrorCode halo_reduce(PetscSF halo, int size, double *values, MPI_Op op) {
    MPI_Datatype unit;
    double *ghosts;
    if (world_size() == 1)
        return 0;
    PetscCall(layout(halo, size, values, &unit, &ghosts));
    PetscCall(PetscSFReduceBegin(halo, unit, ghosts, values, op));
    return PetscSFReduceEnd(halo, unit, ghosts, values, op);
}
