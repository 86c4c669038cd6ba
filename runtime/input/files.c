/* Only rank 0 looks at the file system, so all ranks come to the same verdict. */
#include <errno.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/world.h"
#include "input/limits.h"
#include "input/node.h"

static bool exists(const char *path) {
    return world_any(world_rank() == 0 && access(path, F_OK) == 0);
}

static const char *beside(Arena *arena, const char *name, const char *neighbour) {
    const char *slash = strrchr(neighbour, '/');
    if (!slash || *name == '/')
        return name;
    return arena_format(arena, "%.*s/%s", (int)(slash - neighbour), neighbour, name);
}

const char *file_find(Arena *arena, const char *name, const char *neighbour) {
    char *portable = arena_text(arena, name, strlen(name)); /* for a path written on Windows */
    for (char *c = portable; (c = strchr(c, '\\'));)
        *c = '/';
    const char *paths[] = {name, beside(arena, name, neighbour), portable,
                           beside(arena, portable, neighbour)};
    for (int i = 0; i < COUNT(paths); i++)
        if (exists(paths[i]))
            return paths[i];
    return NULL;
}

/* Reads one byte more than the limit at most, and returns the size or minus the error. */
static int read_bytes(const char *path, int limit, char *bytes) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return -errno;
    int size = (int)fread(bytes, 1, (size_t)limit + 1, file);
    if (ferror(file))
        size = -errno;
    fclose(file);
    return size;
}

const char *file_read(Arena *arena, const char *path, Where named_at, int limit, size_t *size) {
    char *buffer = reallocate(NULL, (size_t)limit + 1, 1);
    int length = world_rank() == 0 ? read_bytes(path, limit, buffer) : 0;
    if (world_is_running())
        MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    *size = length > 0 ? (size_t)length : 0;
    if (world_is_running())
        MPI_Bcast(buffer, (int)*size, MPI_CHAR, 0, MPI_COMM_WORLD);
    const char *bytes = arena_text(arena, buffer, *size);
    free(buffer);
    if (length < 0)
        fail(EXIT_BAD_INPUT, named_at, "cannot read %s: %s", path, strerror(-length));
    if (length > limit)
        fail(EXIT_BAD_INPUT, (Where){path, 0},
             "the file is too large: the limit for its kind is %d MB", limit >> 20);
    return bytes;
}
