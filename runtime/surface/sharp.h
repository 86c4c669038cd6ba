/* SharpVOF: each cell that holds both fluids holds a plane between them. The volume and the first
 * moments of fluid 0 are carried by the flow, and the plane is fitted to them again after each
 * sub-cycle. docs/surface.md has the equations. Calls that return PetscErrorCode are collective. */
#ifndef TIDEFORM_SHARP_H
#define TIDEFORM_SHARP_H

#include "surface/transport.h"

typedef struct Sharp Sharp;

/* Registers `cut_level` (persistent) and `plane`, and finds planes for the initial colour. */
PetscErrorCode sharp_create(Fem *fem, Transport *transport, Sharp **created);
void sharp_destroy(Sharp *sharp);

/* Starts a step, after transport_begin. */
PetscErrorCode sharp_begin(Sharp *sharp);

/* Moves c through the present sub-cycle, in the near ghosts too. */
PetscErrorCode sharp_cycle(Sharp *sharp);

/* Takes each owned cell the given share of the way to the target's volume and moments. */
PetscErrorCode sharp_relax(Sharp *sharp, const double *share, const double *target);

/* As surface_facets. */
const bool *sharp_facets(const Sharp *sharp);

/* The share of fluid 0 in what has crossed a facet in this step; negative if the surface was not
 * near. */
double sharp_carried_colour(const Sharp *sharp, Local facet);

/* Sets what derives from the planes: `plane`, `rho_moment`, and the facets. Needs c in the near
 * ghosts. */
PetscErrorCode sharp_publish(Sharp *sharp, double rho_jump);

#endif
