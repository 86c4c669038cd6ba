/* The file system, for one rank at a time. Calls that return bool set errno when they fail. */
#ifndef TIDEFORM_DISK_H
#define TIDEFORM_DISK_H

#include <stdbool.h>
#include <sys/types.h>

/* What follows the last slash. */
const char *path_name(const char *path);
/* The rest, with that slash; "" if there is none. The caller frees it. */
char *path_folder(const char *path);
bool path_ends_with(const char *path, const char *suffix);

/* Whether two paths lead to one file, which need not exist yet. */
bool disk_is_same(const char *a, const char *b);

bool disk_has(const char *path);
bool disk_has_plain_file(const char *path); /* and not a folder, a link or a device */
off_t disk_size(const char *path);          /* 0 if there is no such file */

bool disk_has_folder(const char *path);

/* A plain file of at most so many bytes, with a null after them, or null. The caller frees it. */
char *disk_read(const char *path, size_t most, size_t *size);
/* The same of an open file, which it closes. */
char *disk_read_open(int descriptor, size_t most, size_t *size);
/* A new file that only its owner can read. */
bool disk_write(const char *path, const char *bytes, size_t size);

/* Creates the folders that lead to a file. */
bool disk_make_folders(const char *path);

/* Claims room for a file to grow from `from` to `to` bytes, and creates it if need be. */
bool disk_reserve(const char *path, off_t from, off_t to);

/* Returns once a file or folder would survive a power cut. */
bool disk_sync(const char *path);

/* Renames in one step, and durably. */
bool disk_rename(const char *from, const char *to);

#endif
