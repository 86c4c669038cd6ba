#include "emit/tables.h"

#include <math.h>
#include <string.h>

/* Longer straight-line code costs more in the compiler and the instruction cache than it saves. */
enum { MOST_UNROLLED_ENTRIES = 450 };

static Quadrature lattice_create(Arena *arena, int dim, int degree) {
    const int count = lagrange_count(dim, degree);
    const Quadrature rule = {.dim = dim,
                             .count = count,
                             .degree = LATTICE + degree,
                             .points = ARENA_NEW(arena, double, count *(dim + 1)),
                             .weights = ARENA_NEW(arena, double, count)};
    lagrange_points(dim, degree, rule.points);
    for (int i = 0; i < count; i++)
        rule.weights[i] = 1;
    return rule;
}

const Quadrature *tables_rule(Tables *tables, int dim, int degree) {
    Quadrature *rule = &tables->rules[dim][degree];
    if (!rule->count)
        *rule = degree < LATTICE ? quadrature_create(dim, degree)
                                 : lattice_create(tables->arena, dim, degree - LATTICE);
    return rule;
}

void tables_free(Tables *tables) {
    for (int dim = 1; dim <= 3; dim++)
        for (int degree = 0; degree < RULE_COUNT; degree++)
            if (tables->rules[dim][degree].count)
                quadrature_free(&tables->rules[dim][degree]);
}

static int count_nonzeros(Matrix a) {
    int count = 0;
    for (int i = 0; i < a.rows * a.columns; i++)
        count += a.entries[i] != 0;
    return count;
}

static bool same_matrix(Matrix a, Matrix b) {
    bool same = a.rows == b.rows && a.columns == b.columns;
    for (int i = 0; same && i < a.rows * a.columns; i++)
        same = a.entries[i] == b.entries[i];
    return same;
}

const Table *tables_add(Tables *tables, TableKind kind, const char *name, Matrix matrix) {
    bool taken = false;
    for (int i = 0; i < tables->list.count; i++) {
        const Table *table = tables->list.items[i];
        if (table->kind == kind && same_matrix(table->matrix, matrix))
            return table;
        taken |= strcmp(table->name, name) == 0;
    }
    Table *table = ARENA_NEW(tables->arena, Table, 1);
    *table = (Table){taken ? arena_format(tables->arena, "%s_t%d", name, tables->list.count) : name,
                     kind, matrix, count_nonzeros(matrix)};
    APPEND(tables->arena, tables->list, table);
    return table;
}

const Table *tables_operator(Tables *tables, const char *name, Matrix matrix) {
    const int nonzeros = count_nonzeros(matrix), size = matrix.rows * matrix.columns;
    const bool sparse =
        size <= 16 || (nonzeros <= MOST_UNROLLED_ENTRIES && 3 * nonzeros <= 2 * size);
    return tables_add(tables, sparse ? TABLE_SPARSE : TABLE_DENSE, name, matrix);
}

size_t table_bytes(const Table *table) {
    const size_t size = (size_t)table->matrix.rows * (size_t)table->matrix.columns;
    if (table->kind == TABLE_ORDER)
        return size * sizeof(int32_t);
    return (table->kind == TABLE_SPARSE ? (size_t)table->nonzeros : size) * sizeof(double);
}

Matrix matrix_create(Arena *arena, int rows, int columns) {
    return (Matrix){rows, columns, ARENA_NEW(arena, double, (size_t)rows *(size_t)columns)};
}

double *matrix_entry(Matrix a, int row, int column) {
    return &a.entries[(size_t)row * (size_t)a.columns + (size_t)column];
}

Matrix matrix_transpose(Arena *arena, Matrix a) {
    const Matrix result = matrix_create(arena, a.columns, a.rows);
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < a.columns; j++)
            *matrix_entry(result, j, i) = *matrix_entry(a, i, j);
    return result;
}

/* An entry that cancels to round-off becomes an exact zero, which kernels then skip. */
Matrix matrix_product(Arena *arena, Matrix a, Matrix b) {
    const Matrix result = matrix_create(arena, a.rows, b.columns);
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < b.columns; j++) {
            double sum = 0, size = 0;
            for (int k = 0; k < a.columns; k++) {
                const double term = *matrix_entry(a, i, k) * *matrix_entry(b, k, j);
                sum += term;
                size += fabs(term);
            }
            *matrix_entry(result, i, j) = fabs(sum) > 1e-14 * size ? sum : 0;
        }
    return result;
}
