/* The momentum that dense fluid brings into a light cell at a sharp surface.
 *
 * There the density can grow a thousandfold in a step, which BDF2 in the advective form does not
 * resolve: the new water would keep part of the air's velocity, and waves would lose energy. So the
 * past velocities are mixed with what came in, by mass, before the step (forms/mixing.form). */
#ifndef TIDEFORM_MIXING_H
#define TIDEFORM_MIXING_H

#include "fem/form.h"

typedef struct Mixing Mixing;

Mixing *mixing_create(Fem *fem);
void mixing_destroy(Mixing *mixing);

/* Changes u_n and u_nn, in the near ghosts too. Does nothing if `mixing` is null. Collective. */
PetscErrorCode mixing_apply(Mixing *mixing, Function *u_n, Function *u_nn);

#endif
