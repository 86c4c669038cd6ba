/* Frames of triangles in space, for slices and iso-surfaces. Rank 0 holds and writes them. */
#ifndef TIDEFORM_TRIANGLES_H
#define TIDEFORM_TRIANGLES_H

#include "output/paraview/series.h"
#include "output/rows.h"

/* Each row of `rows` is a sort key, and then the coordinates of a triangle's three or six points,
 * or the values there. Both calls gather the rows and free them, and are collective. */
PetscErrorCode triangles_write_mesh(Series *series, const Mesh *mesh, Rows *rows);
PetscErrorCode triangles_write_field(Series *series, const Mesh *mesh, const char *name,
                                     int components, Rows *rows);

#endif
