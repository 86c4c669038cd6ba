/* The input's initial_conditions. `key` is "p", "cp" or "cpp", or "up" or "upp" for a velocity,
 * whose components are up0, up1 and so on. */
#ifndef TIDEFORM_INITIAL_H
#define TIDEFORM_INITIAL_H

#include "fields/fields.h"

/* Sets the components of f that are given, in all cells, and says whether any is. For the level
 * before the start, code is evaluated at the clock's time all the same, since by Ocellaris' custom
 * it says `t - dt` itself; a field's function is taken one step earlier. Collective. */
PetscErrorCode initial_value(Fields *fields, const char *key, const Clock *clock, Function *f,
                             bool *given);

/* A scalar; null if it is not given. */
const Known *initial_known(Fields *fields, const char *key);

bool initial_depends_on_time(Fields *fields, const char *key);

/* levels[owned cell][vertex], as from known_level, where the initial colour c is between 0 and 1.
 */
void initial_levels(Fields *fields, const Clock *clock, const double *c, double *levels);

#endif
