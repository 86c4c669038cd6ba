/* Meshes and fields over time, for ParaView: NAME.xdmf describes the arrays of NAME.h5.
 *
 * The HDF5 file is open only while a frame is written, and the XDMF file names a frame only once it
 * is whole, so both can be read at any time and after a kill. All calls are collective. */
#ifndef TIDEFORM_SERIES_H
#define TIDEFORM_SERIES_H

#include "base/store.h"
#include "mesh/mesh.h"
#include "output/results.h"

typedef struct Series Series;

/* With MPI_COMM_SELF as `writers`, rank 0 holds all the rows, and the others' slabs are not read.
 */
Series *series_create(Results *results, Label label, const char *path, MPI_Comm writers);
void series_destroy(Series *series);

/* Goes on in the files that are there, without the frames later than the clock. */
void series_resume(Series *series, const Clock *clock);

/* A frame is: series_begin; series_mesh, unless the last mesh still holds; fields; series_end. */
void series_begin(Series *series, const Clock *clock);
bool series_has_mesh(const Series *series);
/* Cells are simplices of dimension `dim`, linear or quadratic, in the node order of VTK. A slab may
 * hold several points or cells in a row: `point_size` and `cell_size` are the columns of one. */
typedef struct {
    int dim, point_size, cell_size;
    const Slab *points, *cells;
} SeriesMesh;
void series_mesh(Series *series, SeriesMesh mesh);
/* One or three components, at each point or in each cell. */
void series_field(Series *series, const char *name, bool on_cells, int components,
                  const Slab *values);
void series_end(Series *series);

#endif
