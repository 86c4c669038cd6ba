/* BlendedAlgebraicVOF: the colour on a facet lies between those of its two cells. This module
 * chooses where; the form colour_transport moves it. */
#ifndef TIDEFORM_ALGEBRAIC_H
#define TIDEFORM_ALGEBRAIC_H

#include "surface/transport.h"

typedef enum { UPWIND, HRIC, CICSAM } Scheme;

typedef struct Algebraic Algebraic;

Algebraic *algebraic_create(Fem *fem, Transport *transport, Scheme scheme);
void algebraic_destroy(Algebraic *algebraic);

/* Moves c through the present sub-cycle, in all ghosts too. Collective. */
PetscErrorCode algebraic_cycle(Algebraic *algebraic);

#endif
