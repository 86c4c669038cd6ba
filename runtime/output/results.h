/* The files of a run: their names, their index PREFIX.files, and what becomes of those that an
 * earlier run left. Only rank 0 touches the disk, but every call must be made on all ranks. */
#ifndef TIDEFORM_RESULTS_H
#define TIDEFORM_RESULTS_H

#include "input/input.h"

typedef struct Results Results;

Results *results_create(const Input *input);
void results_destroy(Results *results);

const char *results_prefix(const Results *results);

/* Enters a file in the index, and refuses one that is there already or that the case reads. */
typedef struct {
    const char *kind, *name;
    Where where;        /* of the input that asks for it */
    const char *fields; /* null, or what each column shows, separated by spaces */
} Label;
void results_add(Results *results, Label label, const char *path);

/* Creates the folders and takes the prefix, which one run can hold at a time. Unless this run
 * `continues` the earlier one, that one's results are moved aside, and so are in any case the
 * checkpoints that do not lead up to `step`, which is -1 for a new run. */
void results_open(Results *results, bool continues, int step);

/* Moves a file, if there is one, into the folder PREFIX.oldN, and returns that folder's name. */
const char *results_set_aside(Results *results, const char *path);

/* Makes all files of the index durable. */
void results_sync(Results *results);

#endif
