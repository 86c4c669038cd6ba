/* Coefficients that a list of zones in the case fills in, such as "porous_zones/d50". Each entry
 * has a `zone`, and numbers. A cell gets the mean of a number over the zones that cover it, and 0
 * if none does; "LIST/zone" is the share of it that they cover. A later zone displaces an earlier
 * one. */
#ifndef TIDEFORM_ZONE_KEYS_H
#define TIDEFORM_ZONE_KEYS_H

#include "fem/form.h"
#include "fields/fields.h"

/* Registers and sets the function, or fails if the case has no such key. Collective. */
void zone_keys_bind(Fem *fem, Fields *fields, const Unbound *name);

#endif
