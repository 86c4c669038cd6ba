/* Flat cells lie in stacks, joined by their broad facets. An elliptic operator couples the cells of
 * a stack far more than those side by side, by the square of the stretch, so a smoother must solve
 * each stack as a whole. */
#ifndef TIDEFORM_STACKS_H
#define TIDEFORM_STACKS_H

#include <petscpc.h>

#include "solve/galerkin.h"

/* The share of the cells whose height over length is below `thickness`. Collective. */
double stacks_share_thinner(const Mesh *mesh, double thickness);

/* Whether enough cells are flat for that to pay. Collective. */
bool stacks_are_needed(const Mesh *mesh);

/* For galerkin_create: 0 if facet f of the cell is broad, and otherwise a part of its own. */
int8_t stacks_part(const Mesh *mesh, Local cell, int f);

/* Factorises the operator, less the couplings between stacks. Collective. */
PetscErrorCode stacks_create_smoother(const Galerkin *stacked, PC *smoother);

#endif
