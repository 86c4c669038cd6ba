#include "kernels/overlay.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/disk.h"
#include "base/memory.h"
#include "base/world.h"

static const char HEADER[] = "tideform forms 1\n";
enum { MOST_BYTES = 1 << 20, MOST_DEPTH = 4 }; /* of a file, as in formc; of subfolders */

typedef struct {
    char *packed, *problem;
    int count;
    bool skips_stock;
} Packing;

static const char *below_layer(const char *path) {
    return strchr(path, '/') + 1;
}

static bool is_stock(const char *path, const char *text) {
    for (const FormText *stock = catalogue_texts; stock->path; stock++)
        if (!strcmp(below_layer(stock->path), below_layer(path)))
            return !strcmp(stock->text, text);
    return false;
}

/* It may come from a checkpoint, and is going to be written. */
static bool is_safe(const char *path) {
    return (isalnum((unsigned char)*path) || *path == '_') && strchr(path, '/') &&
           !strstr(path, "/.") && !strchr(path, '\n') && path_ends_with(path, ".form");
}

static void pack_file(Packing *p, const char *file, const char *path) {
    size_t size;
    char *text = disk_read(file, MOST_BYTES, &size), *before = p->packed;
    if (!text)
        p->problem = format_text("cannot read %s: %s", file, strerror(errno));
    else if (strlen(text) != size)
        p->problem = format_text("%s is not plain text; save it as UTF-8", file);
    else if (!is_safe(path))
        p->problem = format_text("the name of %s has a line break", file);
    else if (!p->skips_stock || !is_stock(path, text)) {
        p->packed = format_text("%s%zu %s\n%s", before, size, path, text);
        p->count++;
        free(before);
    }
    free(text);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static int by_bytes(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* Files first, since only a subfolder that they name is read: results may lie there too. */
static void pack_folder(Packing *p, const char *folder, const char *as, int depth) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, by_bytes);
    if (count < 0)
        p->problem = format_text("cannot read the folder %s: %s", folder, strerror(errno));
    for (int i = 0; i < 2 * count && !p->problem; i++) {
        const char *name = entries[i < count ? i : i - count]->d_name;
        char *file = format_text("%s/%s", folder, name), *path = format_text("%s/%s", as, name);
        char *mention = format_text("%s/", name);
        if (i < count && path_ends_with(name, ".form"))
            pack_file(p, file, path);
        else if (i >= count && depth < MOST_DEPTH && disk_has_folder(file) &&
                 strstr(p->packed, mention))
            pack_folder(p, file, path, depth + 1);
        free(mention);
        free(path);
        free(file);
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
}

/* Messages name a file by its folder's last name. Those that start with "stock" are taken. */
static char *layer_name(const char *folder, const char *ending) {
    char *real = realpath(folder, NULL);
    const char *name = path_name(real ? real : folder);
    char *layer =
        format_text("%s%s%s", *name && strncmp(name, "stock", 5) ? "" : "my_", name, ending);
    for (char *c = layer; *c; c++)
        *c = (char)(isalnum((unsigned char)*c) || (*c == '-' && c > layer) ? *c : '_');
    free(real);
    return layer;
}

/* A `base` that leads nowhere is that of a folder copied out of the source tree: it meant the
 * stock. */
static void pack_base(Packing *p, const char *folder) {
    char *file = format_text("%s/base", folder);
    size_t size;
    char *text = disk_read(file, MOST_BYTES, &size);
    if (text) {
        text[strcspn(text, "\r\n")] = '\0';
        char *base = *text == '/' ? format_text("%s", text) : format_text("%s/%s", folder, text);
        char *layer = layer_name(folder, "_base");
        p->skips_stock = true;
        if (*text && disk_has_folder(base) && !disk_is_same(base, folder))
            pack_folder(p, base, layer, 0);
        free(layer);
        free(base);
    }
    free(text);
    free(file);
}

char *overlay_read(const char *folder, Where where) {
    Packing p = {.packed = format_text("%s", HEADER)};
    if (world_rank() == 0) {
        char *layer = layer_name(folder, "");
        pack_folder(&p, folder, layer, 0);
        if (!p.problem)
            pack_base(&p, folder);
        if (!p.problem && p.count == 0)
            p.problem = format_text("the folder %s has no .form file", folder);
        free(layer);
    }
    fail_if_any(p.problem, EXIT_BAD_INPUT, where, "%s", p.problem);
    size_t size = strlen(p.packed) + 1;
    return world_share(p.packed, &size);
}

static FormText *append(FormText *files, int *count, char *path, char *text) {
    files = reallocate(files, (size_t)*count + 2, sizeof *files);
    files[(*count)++] = (FormText){path, text};
    files[*count] = (FormText){0};
    return files;
}

FormText *overlay_unpack(const char *packed) {
    FormText *files = NEW(FormText, 1);
    int count = 0;
    bool whole = !packed || !strncmp(packed, HEADER, strlen(HEADER));
    for (const char *at = packed && whole ? packed + strlen(HEADER) : ""; whole && *at;) {
        char *path;
        size_t size = strtoul(at, &path, 10);
        const char *text = strchr(path, '\n');
        whole = *path++ == ' ' && text && size <= strlen(++text);
        if (!whole)
            break;
        files = append(files, &count, format_text("%.*s", (int)(text - 1 - path), path),
                       format_text("%.*s", (int)size, text));
        whole = is_safe(files[count - 1].path);
        at = text + size;
    }
    for (const FormText *stock = catalogue_texts; stock->path; stock++)
        files =
            append(files, &count, format_text("%s", stock->path), format_text("%s", stock->text));
    if (!whole)
        overlay_free(files);
    return whole ? files : NULL;
}

void overlay_free(FormText *files) {
    for (FormText *file = files; file->path; file++) {
        free((char *)file->path);
        free((char *)file->text);
    }
    free(files);
}
