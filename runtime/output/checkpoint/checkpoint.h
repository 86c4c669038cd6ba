/* Checkpoints: the input, the mesh, the clock and all that is persistent in Fem, in one HDF5 file
 * that any number of ranks can read. docs/output.md gives the format.
 *
 * All calls are collective. A file that is damaged or does not fit ends the run, with the reason.
 */
#ifndef TIDEFORM_CHECKPOINT_H
#define TIDEFORM_CHECKPOINT_H

#include "base/clock.h"
#include "fem/fem.h"
#include "input/input.h"

/* The file appears under `path` only once it is whole and on the disk. */
PetscErrorCode checkpoint_write(const char *path, const Fem *fem, const Input *input,
                                const Clock *clock);

/* Whether a file named on the command line is meant as a checkpoint, and not as a case. */
bool checkpoint_recognise(const char *path);

/* The path of the latest checkpoint under the input's output/prefix, or null. The caller frees it.
 */
char *checkpoint_find_newest(const Input *input);

/* The caller releases these with input_free and mesh_destroy. */
PetscErrorCode checkpoint_read_input(const char *path, const char *const *overrides, int count,
                                     Input **input);
PetscErrorCode checkpoint_read_mesh(const char *path, Mesh **mesh);

/* The input's mesh, partitioned for the work that the checkpoint's state makes. */
PetscErrorCode checkpoint_create_mesh(const char *path, const Input *input, Mesh **mesh);

/* The case's own forms, as kernels/overlay.h packs them, or null. The caller frees them. */
char *checkpoint_read_forms(const char *path);

/* Sets the clock, and every persistent function (in all ghost cells too) and constant. */
PetscErrorCode checkpoint_restore(const char *path, Fem *fem, Clock *clock);

#endif
