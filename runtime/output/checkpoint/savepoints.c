#include "output/checkpoint/savepoints.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/disk.h"
#include "base/memory.h"

static const char *const kinds[] = {"_savepoint_", "_endpoint_"};

char *savepoint_path(const char *prefix, int step, bool endpoint) {
    return format_text("%s%s%08d.h5", prefix, kinds[endpoint], step);
}

/* Reads what follows the prefix. */
static bool parse(const char *rest, const char *extension, Savepoint *savepoint) {
    for (int k = 0; k < COUNT(kinds); k++) {
        if (strncmp(rest, kinds[k], strlen(kinds[k])) != 0)
            continue;
        const char *number = rest + strlen(kinds[k]);
        size_t digits = strspn(number, "0123456789");
        *savepoint = (Savepoint){.step = (int)strtol(number, NULL, 10), .endpoint = k};
        return digits > 0 && !strcmp(number + digits, extension);
    }
    return false;
}

int savepoint_prefix_length(const char *name) {
    Savepoint savepoint;
    for (const char *rest = name; *rest; rest++)
        if (parse(rest, ".h5", &savepoint))
            return (int)(rest - name);
    return -1;
}

static int latest_first(const void *a, const void *b) {
    const Savepoint *s = a, *t = b;
    return s->step != t->step ? (s->step < t->step ? 1 : -1) : t->endpoint - s->endpoint;
}

static Savepoints list(const char *prefix, const char *extension) {
    Savepoints saved = {0};
    char *folder = path_folder(prefix);
    const char *stem = path_name(prefix);
    DIR *directory = opendir(*folder ? folder : ".");
    for (const struct dirent *entry; directory && (entry = readdir(directory));) {
        Savepoint savepoint;
        if (strncmp(entry->d_name, stem, strlen(stem)) != 0 ||
            !parse(entry->d_name + strlen(stem), extension, &savepoint))
            continue;
        savepoint.path = format_text("%s%s", folder, entry->d_name);
        saved.items = reallocate(saved.items, (size_t)saved.count + 1, sizeof savepoint);
        saved.items[saved.count++] = savepoint;
    }
    if (directory)
        closedir(directory);
    if (saved.items)
        qsort(saved.items, (size_t)saved.count, sizeof *saved.items, latest_first);
    free(folder);
    return saved;
}

Savepoints savepoints_list(const char *prefix) {
    return list(prefix, ".h5");
}

void savepoints_free(Savepoints *saved) {
    for (int i = 0; i < saved->count; i++)
        free(saved->items[i].path);
    free(saved->items);
    *saved = (Savepoints){0};
}

void savepoints_remove_before(const char *prefix, int step) {
    Savepoints saved = savepoints_list(prefix);
    for (int i = 0; i < saved.count; i++)
        if (!saved.items[i].endpoint && saved.items[i].step < step)
            remove(saved.items[i].path);
    savepoints_free(&saved);
}

void savepoints_remove_unfinished(const char *prefix) {
    Savepoints unfinished = list(prefix, ".h5" UNFINISHED);
    for (int i = 0; i < unfinished.count; i++)
        remove(unfinished.items[i].path);
    savepoints_free(&unfinished);
}
