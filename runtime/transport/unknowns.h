/* The functions that forms declare with Unknown, each with a linear equation for one step. All
 * calls are collective. */
#ifndef TIDEFORM_UNKNOWNS_H
#define TIDEFORM_UNKNOWNS_H

#include "fields/boundaries/boundaries.h"
#include "solve/krylov.h"

typedef struct Unknowns Unknowns;

PetscErrorCode unknowns_create(Fem *fem, Fields *fields, const Boundaries *boundaries,
                               Unknowns **created);
PetscErrorCode unknowns_destroy(Unknowns *unknowns);

/* Gives those that no checkpoint has restored their initial values. */
PetscErrorCode unknowns_start(Unknowns *unknowns, const Clock *clock);

/* Takes each to the clock's time, in the order of the forms. A solve that fails says so in *tally.
 */
PetscErrorCode unknowns_advance(Unknowns *unknowns, const Clock *clock, Tally *tally);

/* The greatest change of any in this step. */
double unknowns_change(const Unknowns *unknowns);

#endif
