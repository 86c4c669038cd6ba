#include "output/order.h"

#include "base/memory.h"
#include "output/rows.h"

PetscErrorCode order_create(MPI_Comm comm, Global total, Local count, const Global *id,
                            Order *order) {
    int rank, ranks;
    PetscCallMPI(MPI_Comm_rank(comm, &rank));
    PetscCallMPI(MPI_Comm_size(comm, &ranks));
    Global range = (total + ranks - 1) / ranks;
    *order = (Order){.total = total, .first = PetscMin(rank * range, total)};
    order->count = (Local)PetscMin(range, total - order->first);

    PetscSFNode *places;
    PetscCall(PetscMalloc1(count, &places));
    for (Local i = 0; i < count; i++)
        places[i] = (PetscSFNode){(PetscInt)(id[i] / range), (PetscInt)(id[i] % range)};
    PetscCall(PetscSFCreate(comm, &order->forest));
    PetscCall(PetscSFSetGraph(order->forest, order->count, count, NULL, PETSC_OWN_POINTER, places,
                              PETSC_OWN_POINTER));
    return 0;
}

PetscErrorCode order_destroy(Order *order) {
    return PetscSFDestroy(&order->forest);
}

Slab order_slab(const Order *order, StoreType type, int columns) {
    void *values = allocate((size_t)order->count, (size_t)columns * sizeof(double));
    return (Slab){type, order->total, columns, order->first, order->count, values};
}

/* Rows are only copied, so integers travel as reals too. */
PetscErrorCode order_collect(const Order *order, const void *items, const Slab *slab) {
    MPI_Datatype row;
    PetscCall(row_type(slab->columns, &row));
    PetscCall(PetscSFReduceBegin(order->forest, row, items, slab->values, MPI_REPLACE));
    PetscCall(PetscSFReduceEnd(order->forest, row, items, slab->values, MPI_REPLACE));
    PetscCallMPI(MPI_Type_free(&row));
    return 0;
}

PetscErrorCode order_spread(const Order *order, const Slab *slab, void *items) {
    MPI_Datatype row;
    PetscCall(row_type(slab->columns, &row));
    PetscCall(PetscSFBcastBegin(order->forest, row, slab->values, items, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(order->forest, row, slab->values, items, MPI_REPLACE));
    PetscCallMPI(MPI_Type_free(&row));
    return 0;
}
