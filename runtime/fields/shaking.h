/* The case's tank_motion, as the constants of forms/tank_motion.form. All calls are collective. */
#ifndef TIDEFORM_SHAKING_H
#define TIDEFORM_SHAKING_H

#include "fields/motion.h"

typedef struct Shaking Shaking;

/* Null if the tank stands still. The Fields own it. */
Shaking *shaking_create(Fem *fem, Fields *fields);
void shaking_update(const Shaking *shaking, const Clock *clock);

#endif
