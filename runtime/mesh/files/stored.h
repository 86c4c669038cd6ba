/* A description in an HDF5 file, which every rank reads and writes its own share of: the group
 * `mesh` of a checkpoint, or of a mesh file that holds nothing else. All calls are collective. */
#ifndef TIDEFORM_MESH_STORED_H
#define TIDEFORM_MESH_STORED_H

#include "base/store.h"
#include "mesh/description.h"

/* Of a description that is dealt out. The store keeps any failure. */
void stored_write(Store *store, Team team, const MeshDescription *mesh);
MeshDescription stored_read(Store *store, Team team);

/* Mesh files; a checkpoint serves as one too. These end the run if they fail. */
void stored_save(const char *path, Team team, const MeshDescription *mesh);
MeshDescription stored_load(const char *path, Team team);

#endif
