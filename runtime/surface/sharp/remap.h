/* Each active cell's content at the end of a sub-cycle: what it had, moved with the flow, less the
 * parcels that left and plus those that came.
 *
 * A cell counts the fluid of which it has less. So a bubble is as exact as a drop, and a full cell
 * stays full whatever divergence the pressure solve has left. */
#ifndef TIDEFORM_REMAP_H
#define TIDEFORM_REMAP_H

#include "surface/sharp/parcels.h"

/* Changes the parcels so that every colour will end within [0, 1], and gives them to the ghosts.
 * *settled is false if a shortfall is still on its way. Collective. */
PetscErrorCode remap_bound(Parcels *parcels, bool *settled);

/* Returns the cell's new colour, and sets its new moments as cut.h has them. */
double remap_cell(const Parcels *parcels, Local cell, double *moments);

/* The moments of a cell with this colour and level. */
void remap_present_moments(int dim, double c, const double *level, double *moments);

#endif
