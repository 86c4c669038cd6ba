/* Compiled kernels on the disk, each entry in one file under the key that made it. It holds code
 * that will run, so a folder or a file that another user could have written is not used. For one
 * rank. */
#ifndef TIDEFORM_CACHE_H
#define TIDEFORM_CACHE_H

#include <stddef.h>

/* The entry's path: in $TIDEFORM_CACHE, or else in $XDG_CACHE_HOME/tideform or ~/.cache/tideform.
 * Null, with a warning, if there is no such folder to trust. The caller frees it. */
char *cache_path(const char *key);

/* Null unless the entry is there, whole, and the user's own. The caller frees it. */
char *cache_fetch(const char *path, const char *key, size_t *size);

/* The entry appears in one step, so jobs that store it together do no harm. Warns if it fails. */
void cache_store(const char *path, const char *key, const char *bytes, size_t size);

#endif
