/* The input's forcing_zones, as the functions and labels of forms/zones.form and of the colour's
 * transport. Where zones overlap their strengths add, and the target is their weighted mean. All
 * calls that return PetscErrorCode are collective. */
#ifndef TIDEFORM_ZONES_H
#define TIDEFORM_ZONES_H

#include "fields/fields.h"

typedef struct Zones Zones;

PetscErrorCode zones_create(Fem *fem, Fields *fields, const Node *root, Zones **created);
void zones_destroy(Zones *zones);

PetscErrorCode zones_update_scalars(Zones *zones, const Clock *clock);

/* Call when rho is that of the clock's time. */
PetscErrorCode zones_update_momentum(Zones *zones, const Clock *clock);

#endif
