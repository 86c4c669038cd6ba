#include "output/order.h"

#include <string.h>

#include "base/memory.h"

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
static PetscErrorCode row_type(int columns, MPI_Datatype *row) {
    PetscCallMPI(MPI_Type_contiguous(columns, MPI_DOUBLE, row));
    PetscCallMPI(MPI_Type_commit(row));
    return 0;
}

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

double *rows_add(Rows *rows) {
    size_t bytes = (size_t)rows->width * sizeof(double);
    if (rows->count == rows->capacity) {
        rows->capacity = 2 * rows->capacity + 16;
        rows->values = reallocate(rows->values, (size_t)rows->capacity, bytes);
    }
    return memset(rows_at(rows, rows->count++), 0, bytes);
}

static int by_first_column(const void *a, const void *b) {
    const double *r = *(const double *const *)a, *s = *(const double *const *)b;
    return *r != *s ? (*r > *s) - (*r < *s) : (r > s) - (r < s);
}

static void copy_sorted(const Rows *from, Rows *to) {
    const double **sorted = NEW(const double *, from->count);
    for (Local i = 0; i < from->count; i++)
        sorted[i] = rows_at(from, i);
    qsort((void *)sorted, (size_t)from->count, sizeof *sorted, by_first_column);
    to->count = 0;
    for (Local i = 0; i < from->count; i++)
        memcpy(rows_add(to), sorted[i], (size_t)to->width * sizeof(double));
    free((void *)sorted);
}

PetscErrorCode rows_gather(MPI_Comm comm, Rows *rows) {
    int ranks;
    PetscCallMPI(MPI_Comm_size(comm, &ranks));
    int *counts = NEW(int, ranks), *starts = NEW(int, ranks + 1);
    PetscCallMPI(MPI_Gather(&rows->count, 1, MPI_INT32_T, counts, 1, MPI_INT, 0, comm));
    for (int r = 0; r < ranks; r++)
        starts[r + 1] = starts[r] + counts[r];
    Rows all = {.width = rows->width, .count = starts[ranks]};
    all.values = allocate((size_t)all.count, (size_t)all.width * sizeof(double));

    MPI_Datatype row;
    PetscCall(row_type(rows->width, &row));
    PetscCallMPI(
        MPI_Gatherv(rows->values, rows->count, row, all.values, counts, starts, row, 0, comm));
    PetscCallMPI(MPI_Type_free(&row));
    copy_sorted(&all, rows);
    free(all.values);
    free(counts);
    free(starts);
    return 0;
}
