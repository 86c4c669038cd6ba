/* The checkpoint files under a prefix, by their names alone: PREFIX_savepoint_STEP.h5, and
 * PREFIX_endpoint_STEP.h5 for the one that closes a finished run. No call is collective. */
#ifndef TIDEFORM_SAVEPOINTS_H
#define TIDEFORM_SAVEPOINTS_H

#include <stdbool.h>

#define UNFINISHED ".part" /* ends the name of a checkpoint while it is being written */

typedef struct {
    char *path;
    int step;
    bool endpoint;
} Savepoint;

typedef struct {
    int count;
    Savepoint *items; /* the latest step first */
} Savepoints;

/* The caller frees it. */
char *savepoint_path(const char *prefix, int step, bool endpoint);

/* How much of a checkpoint's name is the prefix; -1 if it is not such a name. */
int savepoint_prefix_length(const char *name);

Savepoints savepoints_list(const char *prefix);
void savepoints_free(Savepoints *saved);

/* Endpoints stay. */
void savepoints_remove_before(const char *prefix, int step);
void savepoints_remove_unfinished(const char *prefix);

#endif
