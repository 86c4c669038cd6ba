/* Small dense arrays for the tabulate stage. */
#ifndef FORMC_TABULATE_DENSE_H
#define FORMC_TABULATE_DENSE_H

#include <stddef.h>

/* A zeroed array [rows][columns], for free(). Ends the program when memory runs out. */
void *dense_allocate(int rows, int columns, size_t size);

/* Replaces the regular matrix a[n][n] by its inverse. */
void dense_invert(int n, double *a);

/* Sets to zero the entries that are only round-off beside the largest. */
void dense_drop_round_off(int count, double *a);

#endif
