/* The weight of the fluid, as a load on the momentum equation. */
#ifndef TIDEFORM_GRAVITY_H
#define TIDEFORM_GRAVITY_H

#include "flow/bdm.h"
#include "surface/surface.h"

typedef struct Gravity Gravity;

Gravity *gravity_create(Fem *fem, Bdm *bdm, const Surface *surface);
void gravity_destroy(Gravity *gravity);

/* d += the load; d has room for the near ghosts. Collective. */
PetscErrorCode gravity_add(Gravity *gravity, double *d);

#endif
