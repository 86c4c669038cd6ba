/* An HDF5 file of checksummed two-dimensional arrays, shared by the ranks of a communicator.
 *
 * All calls are collective, with the same arguments but for each rank's own rows. The first failure
 * on any rank is kept, on all of them, and makes later calls do nothing; store_close tells of it.
 * Room on the disk is claimed before HDF5 needs it, so that a full disk is such a failure too, and
 * leaves whole what the file held before. */
#ifndef TIDEFORM_STORE_H
#define TIDEFORM_STORE_H

#include <petscsys.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum { STORE_REAL, STORE_INTEGER, STORE_BYTE } StoreType; /* double, int64_t, char */

/* One rank's rows of an array[rows][columns]. The slabs of all ranks cover it once. */
typedef struct {
    StoreType type;
    int64_t rows;
    int columns;
    int64_t first;
    int32_t count;
    void *values;
} Slab;

typedef enum {
    STORE_CREATE,        /* in the format that every reader knows */
    STORE_CREATE_SEALED, /* with checksums on HDF5's own structures, and synced on closing */
    STORE_APPEND,
    STORE_READ
} StoreMode;

typedef struct Store Store;

/* Call once, before MPI starts; not collective. */
void store_initialise(void);

/* Whether a file starts as HDF5 files do; not collective. */
bool store_recognise(const char *path);

Store *store_open(MPI_Comm comm, const char *path, StoreMode mode);
/* Returns null, or why something failed, which the caller frees. */
char *store_close(Store *store);
const char *store_problem(const Store *store);

/* Names are paths in the file, such as "mesh/cells"; groups appear as needed. */
void store_write(Store *store, const char *name, const Slab *slab);
void store_write_text(Store *store, const char *name, const char *text);
/* An attribute of an array or a group; "." is the file. */
void store_set(Store *store, const char *object, const char *name, StoreType type,
               const void *value);
void store_set_integer(Store *store, const char *object, const char *name, int64_t value);

/* Removes the entries of the top group for which `unwanted` holds. */
void store_prune(Store *store, bool (*unwanted)(const char *name, const void *context),
                 const void *context);

/* `name` may also be that of an attribute of the file. */
bool store_has(Store *store, const char *name);

/* A slab with the array's shape and no rows of its own. */
Slab store_shape(Store *store, const char *name, StoreType type);
/* Fills slab->values, and verifies the checksum. */
void store_read(Store *store, const char *name, const Slab *slab);
/* Never null. The caller frees it. */
char *store_read_text(Store *store, const char *name);
void store_get(Store *store, const char *object, const char *name, StoreType type, void *value);
int64_t store_get_integer(Store *store, const char *object, const char *name); /* 0 on failure */

#endif
