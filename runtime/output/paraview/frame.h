/* A frame of PREFIX.xdmf: the solution in every cell. Each cell has points of its own, so the jumps
 * between cells are kept, and cells come in the order of the mesh file on any number of ranks. */
#ifndef TIDEFORM_FRAME_H
#define TIDEFORM_FRAME_H

#include "fem/fem.h"
#include "output/paraview/series.h"

/* Collective. */
PetscErrorCode frame_write(Series *series, const Fem *fem, bool two_fluids, const Clock *clock);

#endif
