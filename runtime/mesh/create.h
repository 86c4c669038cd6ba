/* The mesh that the input's `mesh` section asks for. All calls are collective. */
#ifndef TIDEFORM_MESH_CREATE_H
#define TIDEFORM_MESH_CREATE_H

#include "input/input.h"
#include "mesh/description.h"

/* Release the mesh with mesh_destroy. */
PetscErrorCode mesh_create(MPI_Comm comm, const Input *input, Mesh **mesh);

/* What mesh_create builds from, dealt out. Under --check it may be a stand-in. */
PetscErrorCode mesh_describe(MPI_Comm comm, const Input *input, MeshDescription *mesh);

/* For a mesh that does not come from the input: refuses it if it is too large for the velocity's
 * `degree`. If it is too large only for --check on this machine, that ends here. */
PetscErrorCode mesh_admit(MPI_Comm comm, MeshDescription *mesh, int degree);

/* Converts the section's file to one that ranks can read in parallel. */
PetscErrorCode mesh_save(MPI_Comm comm, const Input *input, const char *path);

/* Logs the size, extent, quality, partition and facet groups. */
PetscErrorCode mesh_log_summary(const Mesh *mesh);

#endif
