/* An entry is the key with its null, the bytes, and a hash of both. */
#include "kernels/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"

/* FNV-1a */
static uint64_t hash(const char *bytes, size_t size) {
    uint64_t h = 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++)
        h = (h ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    return h;
}

static bool is_ours_alone(const struct stat *status) {
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static char *cache_folder(void) {
    static const char *const places[][2] = {
        {"TIDEFORM_CACHE", ""}, {"XDG_CACHE_HOME", "/tideform"}, {"HOME", "/.cache/tideform"}};
    for (int i = 0; i < COUNT(places); i++) {
        const char *start = getenv(places[i][0]);
        if (start && *start)
            return format_text("%s%s/", start, places[i][1]);
    }
    return NULL;
}

char *cache_path(const char *key) {
    char *folder = cache_folder(), *path = NULL;
    struct stat status;
    mode_t mask = umask(S_IRWXG | S_IRWXO);
    if (!folder)
        log_warning(NOWHERE,
                    "compiled forms are not kept, since neither HOME nor TIDEFORM_CACHE is set");
    else if (!disk_make_folders(folder) || stat(folder, &status) != 0)
        log_warning(NOWHERE,
                    "compiled forms are not kept in %s: %s; TIDEFORM_CACHE names another folder",
                    folder, strerror(errno));
    else if (!is_ours_alone(&status))
        log_warning(NOWHERE,
                    "the cache %s is not used, since it is not yours or others may write to it; "
                    "TIDEFORM_CACHE names another folder",
                    folder);
    else
        path = format_text("%s%016" PRIx64 ".kernels", folder, hash(key, strlen(key)));
    umask(mask);
    free(folder);
    return path;
}

/* The file that is judged is the one that is read. */
static char *read_own(const char *path, size_t *size) {
    struct stat status;
    int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0)
        return NULL;
    if (fstat(descriptor, &status) == 0 && is_ours_alone(&status))
        return disk_read_open(descriptor, INT32_MAX, size);
    log_warning(NOWHERE, "%s is not loaded, since it is not yours or others may write to it", path);
    close(descriptor);
    return NULL;
}

char *cache_fetch(const char *path, const char *key, size_t *size) {
    size_t head = strlen(key) + 1, all = 0;
    char *entry = read_own(path, &all);
    if (entry && all >= head + sizeof(uint64_t) && !memcmp(entry, key, head)) {
        *size = all - head - sizeof(uint64_t);
        uint64_t sum = hash(entry, head + *size);
        if (!memcmp(entry + head + *size, &sum, sizeof sum))
            return memmove(entry, entry + head, *size);
    }
    free(entry);
    return NULL;
}

void cache_store(const char *path, const char *key, const char *bytes, size_t size) {
    size_t head = strlen(key) + 1;
    char *entry = NEW(char, head + size + sizeof(uint64_t)), host[256] = "";
    memcpy(entry, key, head);
    memcpy(entry + head, bytes, size);
    uint64_t sum = hash(entry, head + size);
    memcpy(entry + head + size, &sum, sizeof sum);
    gethostname(host, sizeof host - 1);
    char *unfinished = format_text("%s.%s.%ld", path, host, (long)getpid());
    if (!disk_write(unfinished, entry, head + size + sizeof sum) ||
        !disk_rename(unfinished, path)) {
        log_warning(NOWHERE, "cannot keep the compiled forms in %s: %s", path, strerror(errno));
        unlink(unfinished);
    }
    free(unfinished);
    free(entry);
}
