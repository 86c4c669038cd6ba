/* What forms ask of the case by the path of a key: docs/models.md has the list. */
#ifndef TIDEFORM_CASE_KEYS_H
#define TIDEFORM_CASE_KEYS_H

#include "fem/form.h"
#include "fields/boundaries/boundaries.h"

/* Registers and fills what the name stands for. Collective; fails if the case has no such key. */
void case_keys_bind(Fem *fem, Fields *fields, const Boundaries *boundaries, const Unbound *name);

#define REGION_KEY "boundary_conditions/"

#endif
