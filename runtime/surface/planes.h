/* Planes for a colour that comes without moments: an initial value, a zone's target, the inflow.
 * Levels are those of cut.h. All calls are collective. */
#ifndef TIDEFORM_PLANES_H
#define TIDEFORM_PLANES_H

#include "surface/transport.h"

static inline bool is_cut(double c) {
    return c > 0 && c < 1;
}

typedef struct Planes Planes;

Planes *planes_create(const Mesh *mesh);
void planes_destroy(Planes *planes);

/* Sets level[owned cell][dim + 1] where c is cut. c must be current in all ghosts. The normals
 * start from the gradient of c, and each iteration fits them to the centroids of the planes around,
 * which converges to any flat surface. */
PetscErrorCode planes_from_colour(Planes *planes, const double *c, int iterations, double *level);

/* Sets moments[boundary facet][dim + 1], as by cut_sweep, where the inflow's colour is given. */
PetscErrorCode planes_on_inlets(Planes *planes, const Transport *transport, double *moments);

#endif
