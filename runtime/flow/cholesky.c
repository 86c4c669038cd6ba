#include "flow/cholesky.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Added to the diagonal, as a share of it, so that a singular matrix has factors too. */
static const double SHIFT = 1e-5;

typedef struct {
    Local row, column;
    double value;
} Entry;

struct Cholesky {
    Local rows;
    size_t *start;    /* [row + 1] */
    Entry *entries;   /* by rows, then by columns */
    double *diagonal; /* [row]; 1 / D once factorised */
    double *work;     /* [row], zero between calls */
};

Cholesky *cholesky_create(Local most_rows, size_t most_entries) {
    Cholesky *factors = NEW(Cholesky, 1);
    *factors = (Cholesky){0, NEW(size_t, most_rows + 1), NEW(Entry, most_entries),
                          NEW(double, most_rows), NEW(double, most_rows)};
    return factors;
}

void cholesky_destroy(Cholesky *factors) {
    free(factors->start);
    free(factors->entries);
    free(factors->diagonal);
    free(factors->work);
    free(factors);
}

void cholesky_clear(Cholesky *factors) {
    factors->rows = 0;
}

void cholesky_add_row(Cholesky *factors, double diagonal) {
    factors->diagonal[factors->rows] = (1 + SHIFT) * diagonal;
    factors->start[factors->rows + 1] = factors->start[factors->rows];
    factors->rows++;
}

void cholesky_add_entry(Cholesky *factors, Local column, double value) {
    Local row = factors->rows - 1;
    Entry *first = factors->entries + factors->start[row];
    Entry *end = factors->entries + factors->start[row + 1], *place = first;
    while (place < end && place->column < column)
        place++;
    if (place < end && place->column == column) {
        place->value += value;
        return;
    }
    for (; end > place; end--)
        end[0] = end[-1];
    *place = (Entry){row, column, value};
    factors->start[row + 1]++;
}

void cholesky_factorise(Cholesky *factors) {
    const size_t *start = factors->start;
    Entry *entries = factors->entries;
    double *LD = factors->work, *inverse = factors->diagonal;
    for (Local i = 0; i < factors->rows; i++) {
        double pivot = factors->diagonal[i];
        for (size_t k = start[i]; k < start[i + 1]; k++) {
            Local j = entries[k].column;
            double sum = entries[k].value;
            for (size_t m = start[j]; m < start[j + 1]; m++)
                sum -= entries[m].value * LD[entries[m].column];
            LD[j] = sum;
            entries[k].value = sum * inverse[j];
            pivot -= sum * entries[k].value;
        }
        for (size_t k = start[i]; k < start[i + 1]; k++)
            LD[entries[k].column] = 0;
        /* Only the dropped fill can take a pivot below the shift. The diagonal then stands in. */
        inverse[i] = 1 / (pivot > SHIFT / 2 * factors->diagonal[i] ? pivot : factors->diagonal[i]);
    }
}

/* One loop over all entries has no branch for the processor to guess wrong. */
void cholesky_solve(const Cholesky *factors, double *x) {
    const Entry *entries = factors->entries;
    size_t count = factors->start[factors->rows];
    for (size_t k = 0; k < count; k++)
        x[entries[k].row] -= entries[k].value * x[entries[k].column];
#pragma omp simd
    for (Local i = 0; i < factors->rows; i++)
        x[i] *= factors->diagonal[i];
    for (size_t k = count; k-- > 0;)
        x[entries[k].column] -= entries[k].value * x[entries[k].row];
}
