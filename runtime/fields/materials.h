/* The cell means of density, viscosity and pore volume as the forms state them, for all that the
 * runtime does outside the forms. They are the functions "rho_mean", "material/mu" and
 * "material/pores". All calls are collective. */
#ifndef TIDEFORM_MATERIALS_H
#define TIDEFORM_MATERIALS_H

#include "fem/fem.h"

typedef struct Materials Materials;

/* A prescribed flow has pores, but needs no law for the other two. */
Materials *materials_create(Fem *fem, bool prescribed);
void materials_destroy(Materials *materials);

/* The first call finds the pores, which then stay. Fails if a material makes no sense. */
PetscErrorCode materials_update(Materials *materials);

#endif
