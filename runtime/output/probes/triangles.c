#include "output/probes/triangles.h"

#include <string.h>

#include "base/memory.h"

/* Drops the keys, in place. */
static Slab without_keys(const Rows *rows) {
    int columns = rows->width - 1;
    for (Local i = 0; i < rows->count; i++)
        memmove(rows->values + (size_t)i * (size_t)columns, rows_at(rows, i) + 1,
                (size_t)columns * sizeof(double));
    return (Slab){STORE_REAL, rows->count, columns, 0, rows->count, rows->values};
}

PetscErrorCode triangles_write_mesh(Series *series, const Mesh *mesh, Rows *rows) {
    PetscCall(rows_gather(mesh->comm, rows));
    int size = (rows->width - 1) / 3;
    if (rows->count == 0) { /* viewers refuse an empty mesh, so it gets a triangle of no area */
        double *x = rows_add(rows) + 1;
        for (int i = 0; i < 3 * size; i++)
            x[i] = mesh->low[i % 3];
    }
    Slab points = without_keys(rows);
    int64_t *numbers = NEW(int64_t, (size_t)rows->count * (size_t)size);
    for (int64_t i = 0; i < (int64_t)rows->count * size; i++)
        numbers[i] = i;
    Slab cells = {STORE_INTEGER, rows->count, size, 0, rows->count, numbers};
    series_mesh(series, (SeriesMesh){2, 3, size, &points, &cells});
    free(numbers);
    free(rows->values);
    return 0;
}

PetscErrorCode triangles_write_field(Series *series, const Mesh *mesh, const char *name,
                                     int components, Rows *rows) {
    PetscCall(rows_gather(mesh->comm, rows));
    Slab values = without_keys(rows);
    series_field(series, name, false, components, &values);
    free(rows->values);
    return 0;
}
