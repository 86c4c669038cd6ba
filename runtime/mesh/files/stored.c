#include "mesh/files/stored.h"

#include <stdio.h>

#include "mesh/array.h"

/* An attribute of a mesh file, with the version of its format. */
#define MARK "tideform_mesh"
enum { VERSION = 1 };

static Slab slab_of(Team team, StoreType type, int columns, Local count, void *values) {
    int64_t rows = team_sum(team, count), first = team_before(team, count);
    return (Slab){type, rows, columns, first, count, values};
}

static void write_nodes(Store *store, Team team, const char *name, int columns, Local count,
                        const int32_t *nodes) {
    int64_t *wide = NEW(int64_t, (size_t)count * columns);
    for (size_t i = 0; i < (size_t)count * columns; i++)
        wide[i] = nodes[i];
    Slab slab = slab_of(team, STORE_INTEGER, columns, count, wide);
    store_write(store, name, &slab);
    free(wide);
}

void stored_write(Store *store, Team team, const MeshDescription *mesh) {
    Slab nodes = slab_of(team, STORE_REAL, mesh->dim, mesh->nodes, mesh->x);
    store_write(store, "mesh/nodes", &nodes);
    write_nodes(store, team, "mesh/cells", mesh->dim + 1, mesh->cells, mesh->cell_node);
    store_set_integer(store, "mesh", "periodic",
                      mesh->periodic[0] + 2 * mesh->periodic[1] + 4 * mesh->periodic[2]);
    store_set_integer(store, "mesh", "group_count", mesh->group_count);
    for (int g = 0; g < mesh->group_count; g++) {
        const GroupDescription *group = &mesh->groups[g];
        char *facets = format_text("mesh/groups/%d/facets", g);
        char *name = format_text("mesh/groups/%d/name", g);
        write_nodes(store, team, facets, mesh->dim, group->count, group->nodes);
        store_set_integer(store, facets, "tag", group->tag);
        if (group->name)
            store_write_text(store, name, group->name);
        FREE_ALL(name, facets);
    }
}

/* This rank's range of the rows. With `columns` 0, an array may have any number of them. */
static Slab read_share(Store *store, Team team, const char *name, StoreType type, int columns) {
    Slab slab = store_shape(store, name, type);
    slab.columns = columns ? columns : slab.columns;
    slab.first = team_first(team, (int32_t)slab.rows);
    slab.count = team_count(team, (int32_t)slab.rows);
    slab.values = allocate((size_t)slab.count, (size_t)slab.columns * sizeof(double));
    store_read(store, name, &slab);
    return slab;
}

static int32_t *narrow(Slab slab) {
    const int64_t *wide = slab.values;
    int32_t *nodes = NEW(int32_t, (size_t)slab.count * slab.columns);
    for (size_t i = 0; i < (size_t)slab.count * slab.columns; i++)
        nodes[i] = wide[i] >= 0 && wide[i] <= INT32_MAX ? (int32_t)wide[i] : NONE;
    free(slab.values);
    return nodes;
}

static GroupDescription read_group(Store *store, Team team, int dim, int g) {
    char *facets = format_text("mesh/groups/%d/facets", g);
    char *name = format_text("mesh/groups/%d/name", g);
    Slab slab = read_share(store, team, facets, STORE_INTEGER, dim);
    GroupDescription group = {.count = slab.count, .nodes = narrow(slab)};
    group.tag = (int)store_get_integer(store, facets, "tag");
    if (store_has(store, name))
        group.name = store_read_text(store, name);
    FREE_ALL(name, facets);
    return group;
}

MeshDescription stored_read(Store *store, Team team) {
    Slab nodes = read_share(store, team, "mesh/nodes", STORE_REAL, 0);
    Slab cells = read_share(store, team, "mesh/cells", STORE_INTEGER, nodes.columns + 1);
    MeshDescription mesh = {.dim = nodes.columns, .x = nodes.values, .cell_node = narrow(cells)};
    description_take_ranges(team, (int32_t)nodes.rows, (int32_t)cells.rows, &mesh);
    uint64_t periodic = (uint64_t)store_get_integer(store, "mesh", "periodic");
    for (unsigned axis = 0; axis < 3; axis++)
        mesh.periodic[axis] = (periodic >> axis) & 1U;
    int64_t groups = store_get_integer(store, "mesh", "group_count");
    for (int g = 0; g < groups && !store_problem(store); g++) {
        mesh.groups = array_grow(mesh.groups, g, sizeof *mesh.groups);
        mesh.groups[mesh.group_count++] = read_group(store, team, mesh.dim, g);
    }
    return mesh;
}

void stored_save(const char *path, Team team, const MeshDescription *mesh) {
    Store *store = store_open(team.comm, path, STORE_CREATE_SEALED);
    store_set_integer(store, ".", MARK, VERSION);
    stored_write(store, team, mesh);
    char *problem = store_close(store);
    if (problem && team.rank == 0)
        remove(path);
    if (problem)
        fail(EXIT_RUN_FAILED, NOWHERE, "cannot write the mesh %s: %s", path, problem);
}

MeshDescription stored_load(const char *path, Team team) {
    Where where = {path, 0};
    Store *store = store_open(team.comm, path, STORE_READ);
    int64_t version = store_has(store, MARK) ? store_get_integer(store, ".", MARK) : 0;
    if (version > VERSION)
        fail(EXIT_BAD_INPUT, where,
             "the mesh has format version %lld, and this release reads up to version %d; use a "
             "newer Tideform",
             (long long)version, VERSION);
    if (!store_has(store, "mesh/nodes") && !store_problem(store))
        fail(EXIT_BAD_INPUT, where,
             "this HDF5 file is neither a checkpoint nor a mesh that --save-mesh wrote; convert "
             "it with `meshio convert -o gmsh22 OLD NEW.msh`");
    MeshDescription mesh = stored_read(store, team);
    char *problem = store_close(store);
    if (problem)
        fail(EXIT_BAD_INPUT, where, "the mesh file is damaged (%s); write it again", problem);
    mesh.file = format_text("%s", path);
    return mesh;
}
