/* A basin is a part of the mesh that shares no facet with the rest: one of two tanks, or one side
 * of a plate that reaches all the way across. Each closed one has a pressure level of its own. */
#ifndef TIDEFORM_BASINS_H
#define TIDEFORM_BASINS_H

#include "mesh/mesh.h"

/* Sets mesh->basins and mesh->basin, numbered by their first cells in the file. Collective. */
PetscErrorCode basins_find(Mesh *mesh);

static inline int basin_of_facet(const Mesh *mesh, Local facet) {
    return mesh->basin[mesh->facet_cell[2 * (size_t)facet]];
}

/* values[basin] becomes its sum over the ranks. Collective. */
void basins_sum(const Mesh *mesh, double *values);

/* Makes the mean of x[count][size] 0 in each basin that is `closed`. Entity i lies in basin[i], and
 * on this rank alone. Collective. */
void basins_remove_means(const Mesh *mesh, const bool *closed, const int *basin, Local count,
                         int size, double *x);

#endif
