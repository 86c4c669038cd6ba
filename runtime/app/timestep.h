/* The length of each step: time/dt, or with time/adaptive the rule of the Ocellaris paper, which
 * halves it above a Courant number of Co_max and doubles it below Co_min. */
#ifndef TIDEFORM_TIMESTEP_H
#define TIDEFORM_TIMESTEP_H

#include "fem/fem.h"
#include "fields/fields.h"

typedef struct {
    const Node *time;
    bool adaptive;
    double *next; /* the adaptive length of the coming step; persistent */
} Timestep;

/* Sets the clock to the start. */
Timestep timestep_create(Fem *fem, const Fields *fields, Clock *clock);

/* Moves the clock, which the input's expressions see, to the end of the next step. */
void timestep_advance(const Timestep *timestep, Clock *clock);

/* Whether the step that the clock has reached is the last. */
bool timestep_is_last(const Timestep *timestep, Clock *clock);

/* Chooses the next length from the Courant number of a step of length dt. It is also
 * halved until it is within `longest`. */
void timestep_adapt(const Timestep *timestep, double dt, double courant, double longest);

/* Whether a step is still too long at a ten-thousandth of the first, with no dt_min to allow that.
 * A flow that is blowing up would otherwise creep on for ever. */
bool timestep_has_collapsed(const Timestep *timestep, double dt, double courant);

/* Whether an adaptive step of length dt ended at twice Co_max, and a shorter one is allowed. */
bool timestep_has_overshot(const Timestep *timestep, double dt, double courant);

/* After a step of length dt has failed. False if there is no shorter one to try. */
bool timestep_shorten(const Timestep *timestep, double dt);

/* Halves the coming step until it is no longer than `longest`, and its Courant number, which is
 * `rate` times it, is allowed. */
void timestep_halve(const Timestep *timestep, double rate, double longest);

#endif
