/* Finding and reading the main file and its includes. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "checker.h"

static const Source *source_of(Checker *checker, Span from, const char *path, const char *text,
                               size_t size) {
    if (size > MAX_FILE_BYTES)
        FAIL(checker, from, "split it with include", "%s is too large: the limit is %d bytes", path,
             MAX_FILE_BYTES);
    if (size >= 2 && (memcmp(text, "\xff\xfe", 2) == 0 || memcmp(text, "\xfe\xff", 2) == 0))
        FAIL(checker, from, "save it as UTF-8", "%s is in UTF-16", path);
    const size_t mark = size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    return source_create(checker->context, path, text + mark, (int)(size - mark));
}

static const Source *read_source(Checker *checker, Span from, const char *path,
                                 const struct stat *status) {
    const bool small = S_ISREG(status->st_mode) && status->st_size < MAX_FILE_BYTES;
    const size_t capacity = (small ? (size_t)status->st_size : MAX_FILE_BYTES) + 1;
    char *text = arena_alloc(checker->arena, capacity, 1);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        FAIL(checker, from, NULL, "cannot read %s: %s", path, strerror(errno));
    const size_t size = fread(text, 1, capacity, stream);
    const int error = ferror(stream) ? errno : 0;
    fclose(stream);
    if (error)
        FAIL(checker, from, NULL, "cannot read %s: %s", path, strerror(error));
    return source_of(checker, from, path, text, size);
}

static File *add_file(Checker *checker, const Source *source, const struct stat *status,
                      bool emits) {
    Program *program = checker->program;
    program->sources =
        arena_grow(checker->arena, program->sources, program->source_count, sizeof(Source *));
    program->sources[program->source_count++] = source;
    File *file = ARENA_NEW(checker->arena, File, 1);
    *file = (File){source, status->st_dev, status->st_ino, emits, .next = checker->files};
    return checker->files = file;
}

File *file_open_main(Checker *checker) {
    const FrontOptions *options = checker->options;
    const Span nowhere = {0};
    struct stat status = {0};
    if (!options->text && stat(options->path, &status) != 0)
        FAIL(checker, nowhere, NULL, "cannot read %s: %s", options->path, strerror(errno));
    const Source *source = options->text ? source_of(checker, nowhere, options->path, options->text,
                                                     options->text_size)
                                         : read_source(checker, nowhere, options->path, &status);
    return add_file(checker, source, &status, true);
}

static bool is_file(const File *file, const struct stat *status) {
    return file->device == (uint64_t)status->st_dev && file->inode == (uint64_t)status->st_ino;
}

/* Place i of the search: the folders of the options, that of the including file, that of the main
 * file. */
static const char *candidate(Checker *checker, const char *name, int i) {
    if (name[0] == '/')
        return name;
    if (i < checker->options->folder_count)
        return FORMAT(checker, "%s/%s", checker->options->folders[i], name);
    const char *path =
        i == checker->options->folder_count ? checker->file->source->path : checker->options->path;
    const char *slash = strrchr(path, '/');
    return FORMAT(checker, "%.*s%s", slash ? (int)(slash - path + 1) : 0, path, name);
}

/* The first place from `start` on that holds the file, or -1. */
static int search(Checker *checker, const char *name, int start, struct stat *status) {
    for (int i = start; i <= checker->options->folder_count + 1; i++)
        if (stat(candidate(checker, name, i), status) == 0 && S_ISREG(status->st_mode))
            return i;
    return -1;
}

static bool is_open(const Checker *checker, const struct stat *status) {
    for (const File *file = checker->file; file; file = file->includer)
        if (is_file(file, status))
            return true;
    return false;
}

static _Noreturn void not_found(Checker *checker, const Node *name) {
    const char *tried = candidate(checker, name->text, 0);
    for (int i = 1; i <= checker->options->folder_count && name->text[0] != '/'; i++)
        tried = FORMAT(checker, "%s, %s", tried, candidate(checker, name->text, i));
    FAIL(checker, name->span, FORMAT(checker, "looked for %s; -I adds a folder", tried),
         "cannot find '%s' to include", name->text);
}

static _Noreturn void cycle(Checker *checker, const Node *name, const struct stat *status) {
    const char *chain = name->text;
    for (const File *file = checker->file; file; file = file->includer) {
        chain = FORMAT(checker, "%s -> %s", file->source->path, chain);
        if (is_file(file, status))
            break;
    }
    FAIL(checker, name->span, "move what the files share into one that includes none of them",
         "include cycle: %s", chain);
}

/* A file that includes its own name extends the file that it hides, further along the search. */
static int search_hidden(Checker *checker, const char *name, int place, struct stat *status) {
    struct stat hidden;
    do
        place = search(checker, name, place + 1, &hidden);
    while (place >= 0 && is_open(checker, &hidden));
    if (place >= 0)
        *status = hidden;
    return place;
}

File *file_open_included(Checker *checker, const Node *name) {
    spend(checker, name->span, 10);
    if (checker->options->confined && (name->text[0] == '/' || strstr(name->text, "../")))
        FAIL(checker, name->span, "copy the file into the folder, so that a checkpoint can hold it",
             "'%s' lies outside the folder of forms", name->text);
    struct stat status;
    int place = search(checker, name->text, 0, &status);
    if (place < 0)
        not_found(checker, name);
    const bool extends = is_file(checker->file, &status);
    if (extends)
        place = search_hidden(checker, name->text, place, &status);
    if (is_open(checker, &status))
        cycle(checker, name, &status);
    for (const File *file = checker->files; file; file = file->next)
        if (is_file(file, &status))
            return NULL;
    if (checker->program->source_count == MAX_FILES)
        FAIL(checker, name->span, "merge some of them", "more than %d files are included",
             MAX_FILES);
    const char *path = candidate(checker, name->text, place);
    return add_file(checker, read_source(checker, name->span, path, &status), &status,
                    extends && checker->file->emits);
}
