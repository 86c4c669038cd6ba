#include "output/rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

PetscErrorCode row_type(int width, MPI_Datatype *row) {
    PetscCallMPI(MPI_Type_contiguous(width, MPI_DOUBLE, row));
    PetscCallMPI(MPI_Type_commit(row));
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
