#define _GNU_SOURCE /* NOLINT: for fallocate */
#include "base/disk.h"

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

/* Without the slashes and the `.` that it ends in. */
static char *trimmed(const char *path) {
    char *text = format_text("%s", *path ? path : ".");
    for (size_t n = strlen(text); n > 1 && (text[n - 1] == '/' || path_ends_with(text, "/."));)
        text[--n] = '\0';
    return text;
}

bool disk_is_same(const char *a, const char *b) {
    char *path[] = {trimmed(a), trimmed(b)};
    struct stat status[2];
    int found = (stat(path[0], &status[0]) == 0) + (stat(path[1], &status[1]) == 0);
    bool same = !strcmp(path[0], path[1]) || (found == 2 && status[0].st_dev == status[1].st_dev &&
                                              status[0].st_ino == status[1].st_ino);
    if (!same && found == 0 && !strcmp(path_name(path[0]), path_name(path[1]))) {
        for (int i = 0; i < 2; i++)
            path[i][path_name(path[i]) - path[i]] = '\0';
        same = disk_is_same(path[0], path[1]);
    }
    free(path[0]);
    free(path[1]);
    return same;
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
    /* Not posix_fallocate, which glibc emulates by writing a byte to every block. */
    int error = EINTR;
    while (error == EINTR)
        error = to > from && fallocate(file, 0, from, to - from) != 0 ? errno : 0;
    close(file);
    /* Where the file system cannot reserve, the writes themselves will have to tell. */
    return outcome(error == EOPNOTSUPP || error == ENOSYS || error == EINVAL ? 0 : error);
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

bool disk_has_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *disk_read_open(int descriptor, size_t most, size_t *size) {
    struct stat status;
    FILE *file = descriptor < 0 || fstat(descriptor, &status) ? NULL : fdopen(descriptor, "rb");
    if (!file)
        return NULL;
    *size = (size_t)status.st_size;
    int error = !S_ISREG(status.st_mode) ? EINVAL : *size > most ? EFBIG : 0;
    char *bytes = error ? NULL : NEW(char, *size + 1);
    if (bytes && fread(bytes, 1, *size, file) != *size) {
        free(bytes);
        bytes = NULL;
        error = EIO;
    }
    fclose(file);
    errno = error;
    return bytes;
}

char *disk_read(const char *path, size_t most, size_t *size) {
    return disk_read_open(open(path, O_RDONLY | O_NONBLOCK), most,
                          size); /* a pipe must not hang it */
}

bool disk_write(const char *path, const char *bytes, size_t size) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    bool written = file && fwrite(bytes, 1, size, file) == size;
    return file && fclose(file) == 0 && written;
}
