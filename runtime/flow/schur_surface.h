/* Keeps the patches of S in step with dS(surface), where B feels only the mean of the pressure's
 * jump.
 *
 * That is the plain B applied to a patch whose values across such a facet have been replaced by the
 * cell's own plus the mean jump. With T for this replacement, S_K becomes T^T S_K T, which needs no
 * form. Continuous functions have no jump, so the coarse operator stays as it is. */
#ifndef TIDEFORM_SCHUR_SURFACE_H
#define TIDEFORM_SCHUR_SURFACE_H

#include "flow/schur.h"

typedef struct SchurSurface SchurSurface;

/* `schur` was made with an empty dS(surface). */
SchurSurface *schur_surface_create(Schur *schur);
void schur_surface_destroy(SchurSurface *surface);

/* inside[facet] is the domain as it is now. Returns whether a patch of this rank has changed. */
bool schur_surface_update(SchurSurface *surface, const bool *inside);

#endif
