#include "output/results.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "output/checkpoint/savepoints.h"

#define INDEX_HEADER "# Tideform files, version 1: kind, name, fields, path\n"

typedef struct {
    char *kind, *name, *fields, *path;
} Entry;

struct Results {
    const Input *input;
    char *prefix, *folder;
    Where where;
    int count;
    Entry *entries;
    FILE *index;   /* open and locked for as long as the run lasts */
    char *aside;   /* the folder for earlier results, once one is needed */
    char *problem; /* the first thing that went wrong on this rank */
};

/* Without output/prefix, the name of the case: that of the file, or of the run that saved it. */
static char *default_prefix(const char *path) {
    const char *name = path_name(path), *dot = strrchr(name, '.');
    int length = savepoint_prefix_length(name);
    if (length < 0)
        length = dot && dot > name ? (int)(dot - name) : (int)strlen(name);
    return format_text("%.*s", length, name);
}

static bool has_checkpoints(const char *prefix) {
    Savepoints saved = world_rank() == 0 ? savepoints_list(prefix) : (Savepoints){0};
    bool any = world_any(saved.count > 0);
    savepoints_free(&saved);
    return any;
}

/* In a prefix that is only a folder the files get the case's name, or some would be hidden. A run
 * that has checkpoints without that name must still find them. */
static char *choose_prefix(const Input *input) {
    const char *given = input_string(input_root(input), "output/prefix"), *name = path_name(given);
    if (*given && ((*name && !name_among(name, ". ..")) || has_checkpoints(given)))
        return format_text("%s", given);
    char *stem = default_prefix(input_path(input));
    char *prefix = format_text("%s%s%s", given, *name ? "/" : "", stem);
    free(stem);
    return prefix;
}

Results *results_create(const Input *input) {
    Results *results = NEW(Results, 1);
    results->input = input;
    results->prefix = choose_prefix(input);
    results->folder = path_folder(results->prefix);
    results->where = input_where(input_root(input), "output/prefix");
    return results;
}

void results_destroy(Results *results) {
    if (!results)
        return;
    for (int i = 0; i < results->count; i++) {
        free(results->entries[i].kind);
        free(results->entries[i].name);
        free(results->entries[i].fields);
        free(results->entries[i].path);
    }
    if (results->index)
        fclose(results->index);
    free(results->entries);
    free(results->prefix);
    free(results->folder);
    free(results->aside);
    free(results);
}

const char *results_prefix(const Results *results) {
    return results->prefix;
}

static bool is_same_file(const char *a, const char *b) {
    return world_any(world_rank() == 0 && disk_is_same(a, b));
}

static void refuse_taken_path(const Results *results, Label label, const char *path) {
    const char *source;
    for (int i = 0; (source = input_source_file(results->input, i)); i++)
        if (is_same_file(path, source))
            fail(EXIT_BAD_INPUT, label.where,
                 "%s '%s' would write over %s, which is an input of this run; give it another name "
                 "or file_name",
                 label.kind, label.name, source);
    char *index = format_text("%s.files", results->prefix);
    if (is_same_file(path, index))
        fail(EXIT_BAD_INPUT, label.where,
             "%s '%s' would write to %s, which is the index of the run's files", label.kind,
             label.name, path);
    free(index);
    for (const Entry *e = results->entries; e < results->entries + results->count; e++)
        if (!strcmp(path_name(e->path), path_name(path)) && is_same_file(e->path, path))
            fail(EXIT_BAD_INPUT, label.where,
                 "%s '%s' would write to %s, as %s '%s' does; give it another name or file_name",
                 label.kind, label.name, path, e->kind, e->name);
}

void results_add(Results *results, Label label, const char *path) {
    if (strpbrk(path, "\t\r\n") || strpbrk(label.name, "\t\r\n"))
        fail(EXIT_BAD_INPUT, label.where, "the name of an output holds a tab or a line break");
    if (strlen(path_name(path)) > NAME_MAX || !*path_name(path))
        fail(EXIT_BAD_INPUT, label.where, "'%s' cannot be the name of a file", path);
    fail_if_any(world_rank() == 0 && disk_has(path) && !disk_has_plain_file(path), EXIT_BAD_INPUT,
                label.where, "cannot write %s: it is a folder, a link or a device", path);
    refuse_taken_path(results, label, path);
    Entry entry = {format_text("%s", label.kind), format_text("%s", label.name),
                   format_text("%s", label.fields ? label.fields : ""), format_text("%s", path)};
    results->entries = reallocate(results->entries, (size_t)results->count + 1, sizeof entry);
    results->entries[results->count++] = entry;
}

static void note_problem(Results *results, const char *verb, const char *path) {
    if (!results->problem)
        results->problem = format_text("cannot %s %s: %s", verb, path, strerror(errno));
}

static void end_on_problem(const Results *results, Status status) {
    fail_if_any(results->problem, status, status == EXIT_BAD_INPUT ? results->where : NOWHERE, "%s",
                results->problem);
}

/* ---- Moving aside */

static void choose_aside(Results *results) {
    for (int n = 1; !results->aside; n++) {
        results->aside = format_text("%s.old%d", results->prefix, n);
        if (disk_has(results->aside)) {
            free(results->aside);
            results->aside = NULL;
        }
    }
}

static void move_aside(Results *results, const char *path) {
    if (!disk_has_plain_file(path) || results->problem)
        return;
    choose_aside(results);
    char *to = format_text("%s/%s", results->aside, path_name(path));
    bool moved = disk_make_folders(to) && !disk_has(to) && rename(path, to) == 0;
    free(to);
    /* A probe's own file_name may lie on another disk, or share its last part with another. */
    for (int n = 1; !moved && n < 1000; n++) {
        to = format_text("%s.old%d", path, n);
        moved = !disk_has(to) && rename(path, to) == 0;
        free(to);
    }
    if (!moved)
        note_problem(results, "move aside", path);
}

const char *results_set_aside(Results *results, const char *path) {
    if (world_rank() == 0)
        move_aside(results, path);
    end_on_problem(results, EXIT_RUN_FAILED);
    return results->aside ? results->aside : "";
}

/* The earlier run's index also names the probes that this run lacks. */
static void move_indexed_aside(Results *results) {
    char *line = NULL;
    size_t size = 0;
    while (getline(&line, &size, results->index) > 0) {
        char *tab = strrchr(line, '\t');
        if (!tab || line[0] == '#')
            continue;
        tab[strcspn(tab, "\n")] = '\0';
        char *path = format_text("%s%s", tab[1] == '/' ? "" : results->folder, tab + 1);
        move_aside(results, path);
        free(path);
    }
    free(line);
}

static void move_checkpoints_aside(Results *results, int first_kept, int last_kept) {
    Savepoints saved = savepoints_list(results->prefix);
    for (int i = 0; i < saved.count; i++)
        if (saved.items[i].step < first_kept || saved.items[i].step > last_kept)
            move_aside(results, saved.items[i].path);
    savepoints_free(&saved);
}

static void copy_index_aside(Results *results) {
    char *path = format_text("%s/%s.files", results->aside, path_name(results->prefix));
    FILE *copy = fopen(path, "w");
    rewind(results->index);
    for (int c; copy && (c = fgetc(results->index)) != EOF;)
        fputc(c, copy);
    if (copy)
        fclose(copy);
    free(path);
}

/* Checkpoints go first, so that a kill on the way leaves none without its results. */
static void clear_the_way(Results *results, bool continues, int step) {
    move_checkpoints_aside(results, continues ? 0 : step, step);
    if (!continues) {
        move_indexed_aside(results);
        for (int i = 0; i < results->count; i++)
            move_aside(results, results->entries[i].path);
    }
    savepoints_remove_unfinished(results->prefix);
    if (!results->aside || results->problem)
        return;
    if (!continues)
        copy_index_aside(results);
    log_info("Moved %s aside, to %s/",
             continues ? "the later checkpoints" : "the results of an earlier run", results->aside);
}

/* ---- The index */

/* The ranks of a killed job can outlive mpiexec by a moment, so this waits a little. A file system
 * without locks lets everyone in. */
static bool take_lock(FILE *file) {
    const struct timespec pause = {.tv_nsec = 100000000};
    for (int attempt = 0; attempt < 40; attempt++) {
        if (flock(fileno(file), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            return true;
        nanosleep(&pause, NULL);
    }
    return false;
}

static void open_index(Results *results, const char *path) {
    if (!disk_make_folders(path) || !(results->index = fopen(path, "a+")))
        note_problem(results, "write results under the prefix", results->prefix);
    else if (!take_lock(results->index))
        results->problem = format_text("another run is still writing under the prefix %s; wait for "
                                       "it, or choose another output/prefix",
                                       results->prefix);
    else if (fseek(results->index, 0, SEEK_SET) != 0)
        note_problem(results, "read", path);
}

/* Paths are relative to the index where they can be, so that the folder may be moved. */
static bool write_index(const Results *results) {
    char here[PATH_MAX];
    if (!getcwd(here, sizeof here) || ftruncate(fileno(results->index), 0) != 0 ||
        fseek(results->index, 0, SEEK_SET) != 0)
        return false;
    fputs(INDEX_HEADER, results->index);
    size_t common = strlen(results->folder);
    for (const Entry *e = results->entries; e < results->entries + results->count; e++) {
        fprintf(results->index, "%s\t%s\t%s\t", e->kind, e->name, e->fields);
        if (!strncmp(e->path, results->folder, common))
            fprintf(results->index, "%s\n", e->path + common);
        else if (e->path[0] == '/')
            fprintf(results->index, "%s\n", e->path);
        else
            fprintf(results->index, "%s/%s\n", here, e->path);
    }
    return fflush(results->index) == 0;
}

static void open_on_root(Results *results, bool continues, int step) {
    char *index = format_text("%s.files", results->prefix);
    open_index(results, index);
    for (int i = 0; i < results->count && !results->problem; i++)
        if (!disk_make_folders(results->entries[i].path))
            note_problem(results, "create the folder of", results->entries[i].path);
    if (!results->problem)
        clear_the_way(results, continues, step);
    if (!results->problem && !write_index(results))
        note_problem(results, "write", index);
    free(index);
}

/* ROMIO, the MPI-IO of the MPICH family, takes what stands before a colon for the name of a file
 * system. Others do not, so this tries, rather than let the first checkpoint find out. */
static void refuse_unusable_colon(const Results *results) {
    if (world_size() == 1 || !strchr(results->prefix, ':'))
        return;
    char *path = format_text("%s" UNFINISHED, results->prefix);
    FILE *made = world_rank() == 0 && disk_make_folders(path) ? fopen(path, "w") : NULL;
    bool refused = false; /* a prefix that cannot be written at all gets its own message */
    MPI_File file;
    if (world_any(made)) {
        refused = MPI_File_open(MPI_COMM_WORLD, path, MPI_MODE_RDWR, MPI_INFO_NULL, &file);
        if (!(refused = world_any(refused)))
            MPI_File_close(&file);
    }
    if (made) {
        fclose(made);
        remove(path);
    }
    free(path);
    if (refused)
        fail(EXIT_BAD_INPUT, results->where,
             "this MPI cannot write under the prefix %s, because of its colon; choose an "
             "output/prefix without one",
             results->prefix);
}

void results_open(Results *results, bool continues, int step) {
    refuse_unusable_colon(results);
    const char *name = path_name(results->prefix);
    if (!*name || *name == '.')
        log_warning(results->where, "under the prefix '%s' some of the results are hidden files",
                    results->prefix);
    else if (!input_is(input_root(results->input), "output/prefix", results->prefix) &&
             *results->folder)
        log_info("The prefix is a folder, so the results start with %s", results->prefix);
    if (world_rank() == 0)
        open_on_root(results, continues, step);
    end_on_problem(results, EXIT_BAD_INPUT);
}

/* Each node has its own share of a parallel file in its cache. */
void results_sync(Results *results) {
    for (const Entry *e = results->entries; e < results->entries + results->count; e++)
        if (world_rank() == 0 || path_ends_with(e->path, ".h5"))
            if (!disk_sync(e->path) && errno != ENOENT)
                note_problem(results, "write", e->path);
    end_on_problem(results, EXIT_RUN_FAILED);
}
