/* What the case says of an unknown by its name: its values at the start and on the boundary. All
 * calls are collective. */
#ifndef TIDEFORM_CONDITIONS_H
#define TIDEFORM_CONDITIONS_H

#include "fields/boundaries/boundaries.h"

typedef struct Conditions Conditions;

Conditions *conditions_create(Fem *fem, Fields *fields, const Boundaries *boundaries, Function *s);
void conditions_destroy(Conditions *conditions);

/* Sets the unknown in the owned cells, unless the case leaves it at 0. */
void conditions_start(const Conditions *conditions, const Clock *clock);

/* Sets its attributes given, slope, fixed and robin. */
void conditions_update(Conditions *conditions, const Clock *clock);

#endif
