/* The input's boundary_conditions, as the functions and labels of forms/boundary.form. All calls
 * that return PetscErrorCode are collective. */
#ifndef TIDEFORM_BOUNDARIES_H
#define TIDEFORM_BOUNDARIES_H

#include "fields/boundaries/region.h"

typedef struct Boundaries Boundaries;

/* Fails if a facet has no condition, or if more flows into a closed tank than out of it. */
PetscErrorCode boundaries_create(Fem *fem, Fields *fields, const Node *root, Boundaries **created);
void boundaries_destroy(Boundaries *boundaries);

/* Sets the data for the clock's time. Fails too if the flux is out of balance by then. */
PetscErrorCode boundaries_update(Boundaries *boundaries, const Clock *clock);

/* Logs each region with its size and its conditions. */
PetscErrorCode boundaries_describe(const Boundaries *boundaries);

/* Whether the flux through a boundary facet is given, and the region that gives its velocity. */
bool boundaries_is_closed(const Boundaries *boundaries, Local facet);
const Region *boundaries_governing(const Boundaries *boundaries, Local facet);

/* Region i of the case; null past the last. */
const Region *boundaries_region(const Boundaries *boundaries, int i);

/* Sets inside[boundary facet] to true on the region with this name, or else on the mesh's group
 * with this name or number, and leaves the rest. Fails at `where` if there is neither.
 * Collective. */
void boundaries_mark(const Boundaries *boundaries, const char *name, Where where, bool *inside);

#endif
