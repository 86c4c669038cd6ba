/* From a description of a mesh to its partitioned form. Collective. */
#ifndef TIDEFORM_BUILD_H
#define TIDEFORM_BUILD_H

#include "mesh/description.h"
#include "mesh/mesh.h"

/* Takes a description that is dealt out, or else rank 0's, and clears it. A bad one, down to node
 * numbers out of range, ends the run with a message. Every rank gets at least one cell, or the run
 * is refused. */
PetscErrorCode mesh_build(MPI_Comm comm, MeshDescription *description, Mesh **mesh);

#endif
