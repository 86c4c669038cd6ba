/* From a description of a mesh to its partitioned form, and back. Both calls are collective. */
#ifndef TIDEFORM_BUILD_H
#define TIDEFORM_BUILD_H

#include "mesh/description.h"
#include "mesh/mesh.h"

/* Reads the description on rank 0 alone, and clears it. A bad one, down to node numbers out of
 * range, ends the run with a message. Every rank gets at least one cell, or the run is refused. */
PetscErrorCode mesh_build(MPI_Comm comm, MeshDescription *description, Mesh **mesh);

/* Gathers the mesh on rank 0, and leaves the description empty elsewhere; clear it soon, since it
 * is of global size. Cells come in the order of cell_id, each with the nodes of Mesh.cell_node.
 * mesh_build makes the same mesh of it, to the bit and the fingerprint, on any number of ranks. */
PetscErrorCode mesh_describe(const Mesh *mesh, MeshDescription *description);

#endif
