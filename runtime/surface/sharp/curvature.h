/* The function "surface/curvature" and the label "surface/gaps", for the forms that ask for them.
 * docs/surface.md has the method. */
#ifndef TIDEFORM_CURVATURE_H
#define TIDEFORM_CURVATURE_H

#include "fem/fem.h"

typedef struct Curvature Curvature;

/* Null if no form uses it; the other calls then do nothing. */
Curvature *curvature_create(Fem *fem);
void curvature_destroy(Curvature *curvature);

/* From the planes of fem_set_cut, which must be current in all ghosts. Collective. */
PetscErrorCode curvature_update(Curvature *curvature);

#endif
