#include <string.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "mesh/build.h"
#include "output/checkpoint.h"
#include "output/checkpoint_format.h"
#include "output/order.h"
#include "output/results.h"
#include "output/savepoints.h"

#define REFUSE(path, ...) fail(EXIT_BAD_INPUT, (Where){path, 0}, __VA_ARGS__)

/* The history that the scheme cannot do without. Other persistent values are first guesses, or were
 * added by a later release, and may be missing from a file. */
static const char *const essential[] = {"u", "u_n", "w", "w_n", "p", "c"};

static bool has_hdf5_signature(const char *path) {
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t length = fread(start, 1, strlen(signature), file);
    fclose(file);
    return length > 0 && !strcmp(start, signature);
}

bool checkpoint_recognise(const char *path) {
    return path_ends_with(path, ".h5") ||
           world_any(world_rank() == 0 && disk_size(path) > 0 && has_hdf5_signature(path));
}

char *checkpoint_find_newest(const Input *input) {
    Results *results = results_create(input);
    Savepoints saved =
        world_rank() == 0 ? savepoints_list(results_prefix(results)) : (Savepoints){0};
    int length = (int)world_max(saved.count ? (double)strlen(saved.items[0].path) : 0);
    char *path = length ? NEW(char, length + 1) : NULL;
    if (path && saved.count)
        memcpy(path, saved.items[0].path, (size_t)length + 1);
    if (path)
        (void)MPI_Bcast(path, length, MPI_CHAR, 0, PETSC_COMM_WORLD);
    savepoints_free(&saved);
    results_destroy(results);
    return path;
}

static int64_t get_integer(Store *store, const char *object, const char *name) {
    int64_t value = 0;
    store_get(store, object, name, STORE_INTEGER, &value);
    return value;
}

static void refuse_if_damaged(const Store *store, const char *path) {
    if (store_problem(store))
        REFUSE(path, "the checkpoint is damaged (%s); restart from an earlier one",
               store_problem(store));
}

static Store *open_checkpoint(const char *path) {
    fail_if_any(!disk_has(path), EXIT_BAD_INPUT, (Where){path, 0}, "there is no such checkpoint");
    if (world_any(world_rank() == 0 && !has_hdf5_signature(path)))
        REFUSE(path,
               "this is damaged, unreadable or not a checkpoint: it does not start as an HDF5 "
               "file does");
    Store *store = store_open(PETSC_COMM_WORLD, path, STORE_READ);
    bool marked = store_has(store, CHECKPOINT_MARK);
    int64_t version = marked ? get_integer(store, ".", CHECKPOINT_MARK) : 0;
    refuse_if_damaged(store, path);
    if (!marked)
        REFUSE(path, "this HDF5 file is not a checkpoint of Tideform, which are named "
                     "PREFIX_savepoint_STEP.h5 and PREFIX_endpoint_STEP.h5");
    if (version > CHECKPOINT_VERSION)
        REFUSE(
            path,
            "the checkpoint has format version %lld, and this release reads up to version %d; use "
            "a newer Tideform",
            (long long)version, CHECKPOINT_VERSION);
    return store;
}

static void close_checkpoint(Store *store, const char *path) {
    refuse_if_damaged(store, path);
    free(store_close(store));
}

PetscErrorCode checkpoint_read_input(const char *path, const char *const *overrides, int count,
                                     Input **input) {
    Store *store = open_checkpoint(path);
    char *text = store_read_text(store, "input");
    close_checkpoint(store, path);
    *input = input_from_text(text, path, overrides, count);
    free(text);
    return 0;
}

char *checkpoint_read_forms(const char *path) {
    Store *store = open_checkpoint(path);
    char *text = store_has(store, "forms") ? store_read_text(store, "forms") : NULL;
    close_checkpoint(store, path);
    return text;
}

/* ---- The mesh */

/* Rank 0 gets all the rows, and the others none. */
static Slab read_on_root(Store *store, const char *name, StoreType type, int columns) {
    Slab slab = store_shape(store, name, type);
    slab.columns = columns ? columns : slab.columns;
    slab.count = world_rank() == 0 ? (Local)slab.rows : 0;
    slab.values = allocate((size_t)slab.count, (size_t)slab.columns * sizeof(double));
    store_read(store, name, &slab);
    return slab;
}

static int32_t *read_node_lists(Store *store, const char *name, int length, int32_t *count) {
    Slab slab = read_on_root(store, name, STORE_INTEGER, length);
    size_t size = (size_t)slab.count * (size_t)length;
    int32_t *nodes = NEW(int32_t, size);
    for (size_t i = 0; i < size; i++)
        nodes[i] = (int32_t)((const int64_t *)slab.values)[i];
    free(slab.values);
    *count = slab.count;
    return nodes;
}

static void read_group(Store *store, int g, MeshDescription *description) {
    char *facets = format_text("mesh/groups/%d/facets", g);
    char *name = format_text("mesh/groups/%d/name", g);
    int tag = (int)get_integer(store, facets, "tag");
    int32_t count;
    int32_t *nodes = read_node_lists(store, facets, description->dim, &count);
    GroupDescription *group = description_group(description, tag);
    group->inner = INNER_PLATES; /* only boundary facets are stored */
    if (store_has(store, name))
        group->name = store_read_text(store, name);
    for (int32_t i = 0; i < count; i++)
        description_tag_facet(description, tag, nodes + (size_t)i * (size_t)description->dim);
    free(nodes);
    free(name);
    free(facets);
}

PetscErrorCode checkpoint_read_mesh(const char *path, Mesh **mesh) {
    Store *store = open_checkpoint(path);
    Slab nodes = read_on_root(store, "mesh/nodes", STORE_REAL, 0);
    MeshDescription description = {.dim = nodes.columns, .nodes = nodes.count, .x = nodes.values};
    refuse_if_damaged(store, path);
    if (description.dim != 2 && description.dim != 3)
        REFUSE(path, "the checkpoint is damaged (its mesh has %d dimensions)", description.dim);
    description.file = format_text("%s", path);
    description.cell_node =
        read_node_lists(store, "mesh/cells", description.dim + 1, &description.cells);
    uint64_t periodic = (uint64_t)get_integer(store, "mesh", "periodic");
    for (unsigned axis = 0; axis < 3; axis++)
        description.periodic[axis] = (periodic >> axis) & 1U;
    int64_t groups = get_integer(store, "mesh", "group_count");
    for (int g = 0; g < groups && !store_problem(store); g++)
        read_group(store, g, &description);
    close_checkpoint(store, path);
    PetscCall(mesh_build(PETSC_COMM_WORLD, &description, mesh));
    description_clear(&description);
    return 0;
}

/* ---- The state */

static void refuse_misfit(Store *store, const char *path, const Fem *fem) {
    Global cells = store_shape(store, "mesh/cells", STORE_INTEGER).rows;
    uint64_t fingerprint = (uint64_t)get_integer(store, "mesh", "fingerprint");
    int degree = (int)get_integer(store, ".", "degree");
    refuse_if_damaged(store, path);
    if (cells != fem->mesh->global_cells)
        REFUSE(path, "the checkpoint is from another mesh, with %lld cells where this one has %lld",
               (long long)cells, (long long)fem->mesh->global_cells);
    if (fingerprint != fem->mesh->fingerprint)
        REFUSE(path,
               "the checkpoint is from another mesh, with as many cells but other coordinates "
               "or connections");
    if (degree != fem->degree)
        REFUSE(path, "the checkpoint has velocity degree %d, and this run has degree %d", degree,
               fem->degree);
}

static bool is_stored(Store *store, const char *path, const char *array, int columns) {
    const char *name = path_name(array);
    bool found =
        store_has(store, array) && store_shape(store, array, STORE_REAL).columns == columns;
    refuse_if_damaged(store, path);
    if (found)
        return true;
    for (int i = 0; i < COUNT(essential); i++)
        if (!strcmp(name, essential[i]))
            REFUSE(path, "the checkpoint is from another kind of run: it lacks '%s'", name);
    log_warning((Where){path, 0}, "the checkpoint lacks '%s', which starts afresh", name);
    return false;
}

static PetscErrorCode restore_function(Store *store, const char *name, const Fem *fem,
                                       const Order *cells, Function *f) {
    const Mesh *mesh = fem->mesh;
    size_t size = (size_t)f->size, corners = (size_t)mesh->dim + 1;
    Slab slab = order_slab(cells, STORE_REAL, checkpoint_columns(fem, f));
    double *copies = f->space.on_facets ? NEW(double, (size_t)mesh->cells *corners *size) : NULL;
    store_read(store, name, &slab);
    PetscCall(order_spread(cells, &slab, copies ? copies : f->values));
    for (size_t i = 0; copies && i < (size_t)mesh->owned_cells * corners; i++)
        memcpy(function_at(f, mesh->cell_facet[i]), copies + i * size, size * sizeof *copies);
    free(copies);
    free(slab.values);
    f->restored = true;
    return 0;
}

static PetscErrorCode restore_functions(Store *store, const char *path, const Fem *fem) {
    const Mesh *mesh = fem->mesh;
    Order cells;
    PetscCall(order_create(mesh->comm, mesh->global_cells, mesh->cells, mesh->cell_id, &cells));
    for (int i = 0; i < fem->function_count; i++) {
        Function *f = fem->functions[i];
        char *name = format_text("functions/%s", f->name);
        bool sought = f->persistent && (!f->derivable || store_has(store, name));
        if (sought && is_stored(store, path, name, checkpoint_columns(fem, f)))
            PetscCall(restore_function(store, name, fem, &cells, f));
        free(name);
    }
    return order_destroy(&cells);
}

static PetscErrorCode restore_constants(Store *store, const char *path, const Fem *fem) {
    for (int i = 0; i < fem->constant_count; i++) {
        Constant *c = fem->constants[i];
        char *name = format_text("constants/%s", c->name);
        if (c->persistent && is_stored(store, path, name, c->size)) {
            store_read(store, name,
                       &(Slab){STORE_REAL, 1, c->size, 0, world_rank() == 0, c->values});
            PetscCallMPI(MPI_Bcast(c->values, c->size, MPI_DOUBLE, 0, fem->mesh->comm));
        }
        free(name);
    }
    return 0;
}

PetscErrorCode checkpoint_restore(const char *path, Fem *fem, Clock *clock) {
    Store *store = open_checkpoint(path);
    refuse_misfit(store, path, fem);
    clock->it = (int)get_integer(store, ".", "timestep");
    store_get(store, ".", "t", STORE_REAL, &clock->t);
    store_get(store, ".", "dt", STORE_REAL, &clock->dt);
    store_get(store, ".", "dt_previous", STORE_REAL, &clock->dt_previous);
    PetscCall(restore_functions(store, path, fem));
    PetscCall(restore_constants(store, path, fem));
    bool same_forms = (uint64_t)get_integer(store, ".", "forms_fingerprint") == fem->fingerprint;
    close_checkpoint(store, path);
    if (!same_forms)
        log_info("The forms have changed since %s was written", path);
    return 0;
}
