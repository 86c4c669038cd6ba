/* The mesh that the input's `mesh` section asks for. */
#ifndef TIDEFORM_MESH_CREATE_H
#define TIDEFORM_MESH_CREATE_H

#include "input/input.h"
#include "mesh/mesh.h"

/* Collective. Release the mesh with mesh_destroy. */
PetscErrorCode mesh_create(MPI_Comm comm, const Input *input, Mesh **mesh);

/* Collective. Logs the size, extent, quality, partition and facet groups. */
PetscErrorCode mesh_log_summary(const Mesh *mesh);

#endif
