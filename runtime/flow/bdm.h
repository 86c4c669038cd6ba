/* The projection Pi of a velocity into the Brezzi-Douglas-Marini space, where the normal component
 * is continuous. Pi u has, on each facet, the moments of the form `normal_flux`, and inside each
 * cell the moments of u against the Nedelec space of one degree less. */
#ifndef TIDEFORM_BDM_H
#define TIDEFORM_BDM_H

#include "fem/fem.h"

typedef struct Bdm Bdm;

PetscErrorCode bdm_create(Fem *fem, Bdm **result);
void bdm_destroy(Bdm *bdm);

/* w = Pi u in the owned cells, for the function "u", which must be current in the near ghosts.
 * w may be u. Not collective. */
PetscErrorCode bdm_project(Bdm *bdm, Function *w);

#endif
