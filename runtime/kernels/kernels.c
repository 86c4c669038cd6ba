#define _GNU_SOURCE /* NOLINT: for memfd_create */
#include "kernels/kernels.h"

#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "kernels/cache.h"
#include "kernels/compile.h"
#include "kernels/overlay.h"

struct Kernels {
    Variant variant;
    int file_count, library_count;
    const TfFormFile **files;
    void **libraries;
};

/* All that the archive depends on. */
static char *key_of(const FormText *files, int dim, int degree) {
    char *key = format_text("tideform kernels 1\n%dD, degree %d, %s\n%s%s\n", dim, degree,
                            catalogue_find(dim, degree) ? "built" : "not built", catalogue_formc,
                            catalogue_flags);
    for (const FormText *file = files; file->path; file++) {
        char *before = key;
        key = format_text("%s%zu %s\n%s", before, strlen(file->text), file->path, file->text);
        free(before);
    }
    return key;
}

static Compiled obtain(const FormText *files, int dim, int degree) {
    char *key = key_of(files, dim, degree), *path = cache_path(key);
    Compiled compiled = {0};
    compiled.archive = path ? cache_fetch(path, key, &compiled.size) : NULL;
    if (compiled.archive) {
        log_info("The kernels are those of %s", path);
    } else {
        log_info("Compiling the forms for %dD and degree %d ...", dim, degree);
        compiled = compile_forms(files, dim, degree);
        if (path && !compiled.problem)
            cache_store(path, key, compiled.archive, compiled.size);
    }
    free(path);
    free(key);
    return compiled;
}

/* From memory. The file stays open, or the next would get its name and be taken for it. */
static void *open_library(const char *bytes, size_t size, const char **problem) {
    int descriptor = memfd_create("tideform-kernels", MFD_CLOEXEC);
    bool written = descriptor >= 0 && write(descriptor, bytes, size) == (ssize_t)size;
    *problem = strerror(errno);
    char *path =
        format_text("/proc/%ld/fd/%d", (long)getpid(), descriptor); /* debuggers read it too */
    void *library = written ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    if (written && !library)
        *problem = dlerror();
    free(path);
    return library;
}

/* As abi/kernel.h and abi/elements.h name it. */
static const void *symbol_of(void *library, const char *name, int dim, int degree) {
    int stem = (int)strlen(name) - (int)strlen(".form");
    char *symbol = *name ? format_text("tf_forms_%.*s_%dd_p%d", stem, name, dim, degree)
                         : format_text("tf_elements_%dd_p%d", dim, degree);
    for (char *c = symbol; *c; c++)
        *c = (char)(isascii(*c) && isalnum((unsigned char)*c) ? *c : '_');
    const void *found = dlsym(library, symbol);
    free(symbol);
    return found;
}

static const void *from_build(const char *name, int dim, int degree) {
    const Variant *built = catalogue_find(dim, degree);
    for (int i = 0; built && catalogue_names[i]; i++)
        if (!strcmp(catalogue_names[i], name))
            return built->files[i];
    return built && !*name ? built->elements : NULL;
}

/* Returns null, or what went wrong. */
static const char *load(Kernels *k, const char *archive, const char *end, int dim, int degree) {
    for (const char *name = archive; name < end;) {
        const char *bytes = name + strlen(name) + 1 + sizeof(size_t), *problem = NULL;
        size_t size;
        memcpy(&size, bytes - sizeof size, sizeof size);
        void *library = size ? open_library(bytes, size, &problem) : NULL;
        if (size && !library)
            return problem;
        if (library)
            APPEND(k->libraries, k->library_count, library);
        const void *found =
            library ? symbol_of(library, name, dim, degree) : from_build(name, dim, degree);
        if (!found || (*name && ((const TfFormFile *)found)->lanes != TF_LANES))
            return "they were compiled for another build or another processor";
        if (*name)
            APPEND(k->files, k->file_count, found);
        else
            k->variant.elements = found;
        name = bytes + size;
    }
    APPEND(k->files, k->file_count, NULL);
    k->variant.files = k->files;
    return NULL;
}

Kernels *kernels_load(int dim, int degree, const char *own_forms, Where where) {
    Kernels *k = NEW(Kernels, 1);
    if (!own_forms && catalogue_find(dim, degree)) {
        k->variant = *catalogue_find(dim, degree);
        return k;
    }
    FormText *files = overlay_unpack(own_forms);
    if (!files)
        fail(EXIT_BAD_INPUT, where, "the checkpoint's forms are damaged, or of a newer Tideform");
    Compiled compiled = world_rank() == 0 ? obtain(files, dim, degree) : (Compiled){0};
    overlay_free(files);
    fail_if_any(compiled.problem, EXIT_BAD_INPUT, compiled.by_formc ? VERBATIM : where, "%s",
                compiled.problem);
    char *archive = world_share(compiled.archive, &compiled.size);
    const char *problem = load(k, archive, archive + compiled.size, dim, degree);
    fail_if_any(problem, EXIT_RUN_FAILED, where, "cannot load the kernels: %s", problem);
    free(archive);
    k->variant.own_forms = own_forms ? format_text("%s", own_forms) : NULL;
    return k;
}

void kernels_unload(Kernels *k) {
    for (int i = 0; i < k->library_count; i++)
        dlclose(k->libraries[i]);
    free(k->libraries);
    free(k->files);
    free((char *)k->variant.own_forms);
    free(k);
}

const Variant *kernels_variant(const Kernels *k) {
    return &k->variant;
}
