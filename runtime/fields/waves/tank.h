/* Warnings of where a wave field and the tank disagree. All calls are collective. */
#ifndef TIDEFORM_TANK_H
#define TIDEFORM_TANK_H

#include "fields/boundaries/region.h"
#include "fields/waves/sea.h"

/* The sea of the field `node` against the mesh as a whole. */
void tank_check_sea(const Fields *fields, const Node *node, Sea *sea);

/* Each sea against the ends of the tank that have its velocity. */
void tank_check_ends(Fields *fields, const Region *regions, int count);

#endif
