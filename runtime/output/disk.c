#include "output/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_folder(const char *path) {
    return format_text("%.*s", (int)(path_name(path) - path), path);
}

bool path_ends_with(const char *path, const char *suffix) {
    size_t length = strlen(path), tail = strlen(suffix);
    return length >= tail && !strcmp(path + length - tail, suffix);
}

bool disk_has(const char *path) {
    return access(path, F_OK) == 0;
}

bool disk_has_plain_file(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode);
}

off_t disk_size(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

static bool outcome(int error) {
    errno = error;
    return !error;
}

bool disk_make_folders(const char *path) {
    char *folder = path_folder(path);
    int error = 0;
    for (char *at = folder; *at && !error; at++) {
        if (*at != '/' || at == folder)
            continue;
        *at = '\0';
        if (!disk_has(folder) && mkdir(folder, 0777) != 0 && errno != EEXIST)
            error = errno;
        *at = '/';
    }
    free(folder);
    return outcome(error);
}

bool disk_reserve(const char *path, off_t from, off_t to) {
    int file = open(path, O_RDWR | O_CREAT, 0666);
    if (file < 0)
        return false;
    int error = EINTR;
    while (error == EINTR)
        error = to > from ? posix_fallocate(file, from, to - from) : 0;
    close(file);
    /* Where the file system cannot reserve, the writes themselves will have to tell. */
    return outcome(error == EOPNOTSUPP || error == EINVAL ? 0 : error);
}

bool disk_sync(const char *path) {
    int file = open(path, O_RDONLY);
    if (file < 0)
        return false;
    int error = fsync(file) == 0 || errno == EINVAL ? 0 : errno;
    close(file);
    return outcome(error);
}

bool disk_rename(const char *from, const char *to) {
    if (rename(from, to) != 0)
        return false;
    char *folder = path_folder(to);
    (void)disk_sync(*folder ? folder : "."); /* not every file system syncs folders */
    free(folder);
    return true;
}
