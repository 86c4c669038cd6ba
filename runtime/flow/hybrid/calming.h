/* The velocities that form `calming` of forms/hybrid.form needs: that in the middle of the step,
 * and the same with limited slopes in the cells that hold light fluid. The limiter so acts as a
 * force, which passes through the pressure correction and leaves u solenoidal. */
#ifndef TIDEFORM_CALMING_H
#define TIDEFORM_CALMING_H

#include "flow/limiter.h"

typedef struct Calming Calming;

Calming *calming_create(Fem *fem);
void calming_destroy(Calming *calming);

/* The limiter may be null. Collective. */
PetscErrorCode calming_update(Calming *calming, Limiter *limiter);

#endif
