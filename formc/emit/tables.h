/* The constant tables of one generated file. Equal tables are stored once.
 *
 * Kernels keep a cell's nodes in the order of the facet view (graph.h), with the nodes of the facet
 * first and in the facet's own order. A function's trace is then just the start of its array. */
#ifndef FORMC_TABLES_H
#define FORMC_TABLES_H

#include "optimise/plan.h"
#include "tabulate/tabulate.h"

typedef struct {
    int rows, columns;
    double *entries; /* [row][column] */
} Matrix;

typedef enum {
    TABLE_DENSE,  /* a matrix to multiply with, as data */
    TABLE_SPARSE, /* the same, as straight-line code without its zeros */
    TABLE_VALUES, /* numbers to look up */
    TABLE_ORDER   /* [local facet][entry in memory]: the entry's place in the kernel's array */
} TableKind;

typedef struct {
    const char *name;
    TableKind kind;
    Matrix matrix;
    int nonzeros;
} Table;

typedef struct {
    Arena *arena;
    LIST(const Table *) list;
    Quadrature rules[4][LATTICE_END]; /* [dim][degree], made at their first use */
} Tables;

const Quadrature *tables_rule(Tables *tables, int dim, int degree);
void tables_free(Tables *tables);

/* The table keeps the matrix. `name` is changed if it is taken. */
const Table *tables_add(Tables *tables, TableKind kind, const char *name, Matrix matrix);
/* Dense or sparse, whichever suits the matrix. */
const Table *tables_operator(Tables *tables, const char *name, Matrix matrix);
size_t table_bytes(const Table *table);

Matrix matrix_create(Arena *arena, int rows, int columns);
Matrix matrix_transpose(Arena *arena, Matrix a);
Matrix matrix_product(Arena *arena, Matrix a, Matrix b);
double *matrix_entry(Matrix a, int row, int column);

/* All that follows is on the site's cell or facet. */

/* [point][node] of P_degree, with each row times the point's weight if `weighted`. */
Matrix basis_at_points(Tables *tables, const Site *site, int degree, int rule, bool weighted);
/* [test node][source node]: the means of the products of two bases. */
Matrix coupling_matrix(Tables *tables, const Site *site, int test_degree, int source_degree,
                       int rule);
/* [point][vertex, and then the weight] of a rule for the site's pieces. */
Matrix rule_matrix(Tables *tables, const Site *site, int rule);
/* [node][vertex] of P_degree: the nodes times the degree. */
Matrix node_indices(const Site *site, int degree);
/* [axis][point] */
Matrix point_coordinates(Tables *tables, const Site *site, int rule);

/* The derivatives of one order are numbered 0 .. derivative_count - 1. */
int derivative_count(int dim, int order);
int derivative_number(int dim, Field field);
/* [derivative][node of P_(degree - order)] by [node of the space].  */
Matrix differentiation_matrix(const Site *site, TfSpace space, int order);

/* The orders of a function in a cell space, and of the vertices. Null where memory's order holds.
 */
const Table *function_order(Tables *tables, const Site *site, TfSpace space);
const Table *vertex_order(Tables *tables, const Site *site);
/* That of a diagonal block, which the kernel keeps as [trial node][test node]. */
const Table *block_order(Tables *tables, const Site *site, TfSpace space);

#endif
