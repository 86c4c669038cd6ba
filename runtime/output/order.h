/* Files list things in the order of their global numbers, whatever the partition. This module moves
 * rows between that order and a rank's own. All calls are collective. */
#ifndef TIDEFORM_ORDER_H
#define TIDEFORM_ORDER_H

#include "base/store.h"
#include "mesh/mesh.h"

/* Each rank stands for an equal range of the numbers below `total`. */
typedef struct {
    PetscSF forest; /* from a rank's items to their places in those ranges */
    Global total, first;
    Local count;
} Order;

/* For items with the numbers id[count]. Several may have one number, and then the same values. */
PetscErrorCode order_create(MPI_Comm comm, Global total, Local count, const Global *id,
                            Order *order);
PetscErrorCode order_destroy(Order *order);

/* This rank's range, as a slab of zeros whose values the caller frees. */
Slab order_slab(const Order *order, StoreType type, int columns);

/* From items[count][columns] to such a slab, and back. Elements are reals or integers. */
PetscErrorCode order_collect(const Order *order, const void *items, const Slab *slab);
PetscErrorCode order_spread(const Order *order, const Slab *slab, void *items);

#endif
