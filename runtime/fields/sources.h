/* What the user adds to the equations: momentum_sources, and form_inputs for the constants,
 * coefficients and labels of edited forms. All calls that return PetscErrorCode are collective. */
#ifndef TIDEFORM_SOURCES_H
#define TIDEFORM_SOURCES_H

#include "fields/boundaries/boundaries.h"

typedef struct Sources Sources;

/* Call when all other modules have claimed their forms and registered their names. Fails if a name
 * is left that form_inputs does not give, or if it gives one that no form uses. */
PetscErrorCode sources_create(Fem *fem, Fields *fields, const Boundaries *boundaries,
                              const Node *root, Sources **created);
void sources_destroy(Sources *sources);

PetscErrorCode sources_update(Sources *sources, const Clock *clock);

#endif
