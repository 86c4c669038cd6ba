/* Ghost exchange for arrays of `size` doubles to a cell or vertex. All calls are collective.
 * `halo` is one of the mesh's three. */
#ifndef TIDEFORM_HALO_H
#define TIDEFORM_HALO_H

#include "mesh/mesh.h"

/* Copies the owners' values to the ghosts. Between begin and end, owned values may be read. */
PetscErrorCode halo_update(PetscSF halo, int size, double *values);
PetscErrorCode halo_begin(PetscSF halo, int size, double *values);
PetscErrorCode halo_end(PetscSF halo, int size, double *values);

/* Merges the ghosts' values into their owners', by MPI_SUM, MPI_MIN or MPI_MAX. */
PetscErrorCode halo_reduce(PetscSF halo, int size, double *values, MPI_Op op);

#endif
