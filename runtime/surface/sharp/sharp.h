/* SharpVOF: each cell that holds both fluids holds a plane between them. The volume and the first
 * moments of fluid 0 are carried by the flow, and the plane is fitted to them again after each
 * sub-cycle. docs/surface.md has the equations. Calls that return PetscErrorCode are collective. */
#ifndef TIDEFORM_SHARP_H
#define TIDEFORM_SHARP_H

#include "fields/fields.h"
#include "surface/transport.h"

typedef struct Sharp Sharp;

/* Registers `cut_level` (persistent), `plane`, `plane_misfit`, `turnover` and `heavy_gain`, and
 * finds planes for the initial colour. `sign` is 1 if fluid 0 is the heavy one, and else -1. */
Sharp *sharp_create(Fem *fem, Transport *transport, Fields *fields, const Clock *start,
                    double sign);
void sharp_destroy(Sharp *sharp);

/* Starts a step, after transport_begin. */
PetscErrorCode sharp_begin(Sharp *sharp);

/* Moves c through the present sub-cycle, in the near ghosts too. */
PetscErrorCode sharp_cycle(Sharp *sharp);

/* Takes each owned cell the given share of the way to the target's volume and moments. */
void sharp_relax(Sharp *sharp, const double *share, const double *target);

/* Ends a step: sets `heavy_gain` and `dS(flooding)`. Needs c in the near ghosts. */
void sharp_end(Sharp *sharp);

/* Sets what derives from the planes: `plane`, `dx(cut_cells)`, and the pieces of the forms, which
 * are those of the heavy fluid. Needs c in the near ghosts. */
PetscErrorCode sharp_publish(Sharp *sharp);

#endif
