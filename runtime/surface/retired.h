/* What forms written for release 0.1 may name, and the sharp surface has no use for: forms/retired.
 */
#ifndef TIDEFORM_RETIRED_H
#define TIDEFORM_RETIRED_H

#include "fem/fem.h"

/* Gives those names the values that switch their terms off. */
void retired_register(Fem *fem, double greatest_density, bool sharp);

#endif
