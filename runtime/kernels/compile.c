#include "kernels/compile.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "kernels/child.h"

enum { COMPILERS_AT_ONCE = 4, MOST_LIBRARY_BYTES = 1 << 29 };

/* What becomes one library. Its files are N.c and N.so, with N its place in the list. */
typedef struct {
    const char *name, *path; /* "" and null for the elements */
    bool is_built;           /* the build has the same */
    Child compiler;
} Unit;

typedef struct {
    const FormText *files;
    int dim, degree;
    char *folder, *formc;
    int count;
    Unit *units;
    Compiled result;
} Job;

static void refuse(Job *job, char *problem) {
    if (job->result.problem)
        free(problem);
    else
        job->result.problem = problem;
}

static void write_sources(Job *job) {
    for (const FormText *file = job->files; file->path && !job->result.problem; file++) {
        char *path = format_text("%s/%s", job->folder, file->path);
        if (!disk_make_folders(path) || !disk_write(path, file->text, strlen(file->text)))
            refuse(job, format_text("cannot write %s: %s", path, strerror(errno)));
        free(path);
    }
}

static int place_in_build(const char *name) {
    for (int i = 0; catalogue_names[i]; i++)
        if (!strcmp(catalogue_names[i], name))
            return i;
    return -1;
}

static void add_unit(Job *job, const char *name, const char *path) {
    for (int i = 0; i < job->count; i++)
        if (!strcmp(job->units[i].name, name))
            return;
    job->units = reallocate(job->units, (size_t)job->count + 1, sizeof(Unit));
    job->units[job->count++] = (Unit){.name = name, .path = path};
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const Unit *)a)->name, ((const Unit *)b)->name);
}

/* The build's files and the case's own, each from the first folder that has it, in make's order. */
static void list_units(Job *job) {
    add_unit(job, "", NULL);
    for (const FormText *file = job->files; file->path; file++) {
        const char *name = strchr(file->path, '/') + 1;
        if (!strchr(name, '/') &&
            (strncmp(file->path, "stock", 5) != 0 || place_in_build(name) >= 0))
            add_unit(job, name, file->path);
    }
    qsort(job->units, (size_t)job->count, sizeof(Unit), by_name);
}

static void add_search_path(const Job *job, Child *formc) {
    for (const FormText *file = job->files; file->path; file++) {
        size_t length = strcspn(file->path, "/");
        if (file == job->files || strncmp(file->path, file[-1].path, length + 1) != 0)
            APPEND(formc->words, formc->count, format_text("-I%.*s", (int)length, file->path));
    }
}

/* Returns what it printed, which the caller frees. */
static char *run_formc(Job *job, const Unit *unit, const char *action) {
    char *variant = format_text("--dim %d --degree %d %s", job->dim, job->degree, action), *printed;
    Child formc = {0};
    child_add(&formc, job->formc);
    child_add_each(&formc, variant);
    child_add(&formc, unit->path ? unit->path : "--elements");
    child_add(&formc, "--confined");
    add_search_path(job, &formc);
    if (!child_start(&formc, job->folder))
        refuse(job, format_text("cannot run %s: %s", job->formc, strerror(errno)));
    if (!child_finish(&formc, &printed) && !job->result.problem) {
        job->result.by_formc = strstr(printed, "error: ") != NULL;
        refuse(job, format_text("%s", job->result.by_formc ? printed : "formc was stopped"));
    }
    free(variant);
    return printed;
}

static void translate(Job *job, int i) {
    Unit *unit = &job->units[i];
    const Variant *built = catalogue_find(job->dim, job->degree);
    int place = place_in_build(unit->name);
    unit->is_built = built && !unit->path;
    if (built && place >= 0) {
        char *printed = run_formc(job, unit, "--fingerprint");
        unit->is_built = strtoull(printed, NULL, 16) == built->files[place]->fingerprint;
        free(printed);
    }
    if (unit->is_built || job->result.problem)
        return;
    char *action = format_text("-o %d.c", i), *notices = run_formc(job, unit, action);
    if (*notices && !job->result.problem)
        log_info("%s", notices);
    free(notices);
    free(action);
}

static void start_compiler(Job *job, int i) {
    const char *chosen = getenv("TIDEFORM_CC"),
               *cc = chosen && *chosen ? chosen : catalogue_compiler;
    char *words =
        format_text("%s %s -w -fPIC -shared %d.c -o %d.so -lm", cc, catalogue_flags, i, i);
    child_add_each(&job->units[i].compiler, words);
    if (!child_start(&job->units[i].compiler, job->folder))
        refuse(job,
               format_text("these kernels are not built, and the C compiler '%s' cannot be run: "
                           "%s; run the case with --check on a machine that has it and shares "
                           "your cache, or name another in TIDEFORM_CC",
                           cc, strerror(errno)));
    free(words);
}

static void finish_compiler(Job *job, int i) {
    char *printed;
    bool started = job->units[i].compiler.id > 0;
    if (!child_finish(&job->units[i].compiler, &printed) && started)
        refuse(job, format_text("the C compiler has failed on the kernels of '%s':\n%.1000s",
                                job->units[i].name, printed));
    free(printed);
}

static void compile_all(Job *job) {
    for (int i = 0, running = 0, oldest = 0; oldest < job->count;)
        if (i < job->count && running < COMPILERS_AT_ONCE) {
            if (!job->units[i].is_built && !job->result.problem)
                start_compiler(job, i);
            running += !job->units[i++].is_built;
        } else {
            running -= !job->units[oldest].is_built;
            finish_compiler(job, oldest++);
        }
}

static void append(Compiled *result, const void *bytes, size_t size) {
    result->archive = reallocate(result->archive, result->size + size, 1);
    memcpy(result->archive + result->size, bytes, size);
    result->size += size;
}

static void collect(Job *job, int i) {
    char *path = format_text("%s/%d.so", job->folder, i);
    size_t size = 0;
    char *library =
        job->units[i].is_built ? NEW(char, 1) : disk_read(path, MOST_LIBRARY_BYTES, &size);
    if (library) {
        append(&job->result, job->units[i].name, strlen(job->units[i].name) + 1);
        append(&job->result, &size, sizeof size);
        append(&job->result, library, size);
    } else {
        refuse(job, format_text("cannot read %s: %s", path, strerror(errno)));
    }
    free(library);
    free(path);
}

/* It is built and installed beside the solver. */
static char *find_formc(void) {
    char *self = realpath("/proc/self/exe", NULL), *folder = path_folder(self ? self : "");
    char *beside = format_text("%sformc", folder);
    free(folder);
    free(self);
    return beside;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

Compiled compile_forms(const FormText *files, int dim, int degree) {
    const char *scratch = getenv("TMPDIR");
    char *folder = format_text("%s/tideform-XXXXXX", scratch && *scratch == '/' ? scratch : "/tmp");
    Job job = {files, dim, degree, folder, .formc = find_formc()};
    if (mkdtemp(folder)) {
        write_sources(&job);
        list_units(&job);
        for (int i = 0; i < job.count && !job.result.problem; i++)
            translate(&job, i);
        compile_all(&job);
        for (int i = 0; i < job.count && !job.result.problem; i++)
            collect(&job, i);
        nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    } else {
        refuse(&job, format_text("cannot make the folder %s: %s", folder, strerror(errno)));
    }
    free(job.units);
    free(job.formc);
    free(folder);
    return job.result;
}
