/* The ranks of the run. Without MPI, as in unit tests and fuzzers, there is one. */
#ifndef TIDEFORM_WORLD_H
#define TIDEFORM_WORLD_H

#include <stdbool.h>
#include <stddef.h>

bool world_is_running(void);
int world_rank(void);
int world_size(void);

/* Collective reductions of one value. */
double world_sum(double value);
double world_max(double value);
double world_min(double value);
bool world_any(bool value);

/* Collective. Returns rank 0's bytes and sets their number; the other ranks' own are freed. */
char *world_share(char *bytes, size_t *size);

#endif
