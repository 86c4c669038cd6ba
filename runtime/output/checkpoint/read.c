#include <string.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "mesh/build.h"
#include "mesh/create.h"
#include "mesh/files/stored.h"
#include "output/checkpoint/checkpoint.h"
#include "output/checkpoint/format.h"
#include "output/checkpoint/savepoints.h"
#include "output/order.h"
#include "output/results.h"

#define REFUSE(path, ...) fail(EXIT_BAD_INPUT, (Where){path, 0}, __VA_ARGS__)

/* The history that the scheme cannot do without. Other persistent values are first guesses, or were
 * added by a later release, and may be missing from a file. */
static const char *const essential[] = {"u", "u_n", "w", "w_n", "p", "c"};

bool checkpoint_recognise(const char *path) {
    return path_ends_with(path, ".h5") || world_any(world_rank() == 0 && store_recognise(path));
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

static void refuse_if_damaged(const Store *store, const char *path) {
    if (store_problem(store))
        REFUSE(path, "the checkpoint is damaged (%s); restart from an earlier one",
               store_problem(store));
}

static Store *open_checkpoint(const char *path) {
    fail_if_any(!disk_has(path), EXIT_BAD_INPUT, (Where){path, 0}, "there is no such checkpoint");
    if (world_any(world_rank() == 0 && !store_recognise(path)))
        REFUSE(path,
               "this is damaged, unreadable or not a checkpoint: it does not start as an HDF5 "
               "file does");
    Store *store = store_open(PETSC_COMM_WORLD, path, STORE_READ);
    bool marked = store_has(store, CHECKPOINT_MARK);
    int64_t version = marked ? store_get_integer(store, ".", CHECKPOINT_MARK) : 0;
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

/* A cell that a sharp surface cuts takes about this many times the work of another, as measured
 * in 3D at degree 2: in its transport, and in the momentum's set-up and action. */
enum { CUT_CELL_WORK = 2 };

/* The surface will be near where it was, so the ranks can share its cells. A checkpoint that does
 * not fit is refused later. */
static void weigh_cells(Store *store, MeshDescription *mesh) {
    if (world_size() == 1 || !store_has(store, "functions/cut_level") ||
        !store_has(store, "functions/c"))
        return;
    Slab colour = store_shape(store, "functions/c", STORE_REAL);
    if (colour.rows != mesh->all_cells || colour.columns != 1)
        return;
    double *c = colour.values = NEW(double, mesh->cells);
    colour.first = team_first(team_of(PETSC_COMM_WORLD), mesh->all_cells);
    colour.count = mesh->cells;
    store_read(store, "functions/c", &colour);
    mesh->work = NEW(int8_t, mesh->cells);
    for (Local i = 0; i < mesh->cells; i++)
        mesh->work[i] = c[i] > 0 && c[i] < 1 ? CUT_CELL_WORK : 1;
    free(c);
}

PetscErrorCode checkpoint_read_mesh(const char *path, Mesh **mesh) {
    Store *store = open_checkpoint(path);
    MeshDescription description = stored_read(store, team_of(PETSC_COMM_WORLD));
    int64_t degree = store_get_integer(store, ".", "degree");
    weigh_cells(store, &description);
    close_checkpoint(store, path);
    if (description.dim != 2 && description.dim != 3)
        REFUSE(path, "the checkpoint is damaged (its mesh has %d dimensions)", description.dim);
    description.file = format_text("%s", path);
    for (int g = 0; g < description.group_count; g++)
        description.groups[g].inner = INNER_PLATES; /* only boundary facets are stored */
    PetscCall(mesh_admit(PETSC_COMM_WORLD, &description, (int)degree));
    return mesh_build(PETSC_COMM_WORLD, &description, mesh);
}

PetscErrorCode checkpoint_create_mesh(const char *path, const Input *input, Mesh **mesh) {
    MeshDescription description;
    PetscCall(mesh_describe(PETSC_COMM_WORLD, input, &description));
    Store *store = open_checkpoint(path);
    weigh_cells(store, &description);
    close_checkpoint(store, path);
    return mesh_build(PETSC_COMM_WORLD, &description, mesh);
}

/* ---- The state */

static void refuse_misfit(Store *store, const char *path, const Fem *fem) {
    Global cells = store_shape(store, "mesh/cells", STORE_INTEGER).rows;
    uint64_t fingerprint = (uint64_t)store_get_integer(store, "mesh", "fingerprint");
    int degree = (int)store_get_integer(store, ".", "degree");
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
    if (fem->mesh->stand_in)
        return 0;
    Store *store = open_checkpoint(path);
    refuse_misfit(store, path, fem);
    clock->it = (int)store_get_integer(store, ".", "timestep");
    store_get(store, ".", "t", STORE_REAL, &clock->t);
    store_get(store, ".", "dt", STORE_REAL, &clock->dt);
    store_get(store, ".", "dt_previous", STORE_REAL, &clock->dt_previous);
    PetscCall(restore_functions(store, path, fem));
    PetscCall(restore_constants(store, path, fem));
    bool same_forms =
        (uint64_t)store_get_integer(store, ".", "forms_fingerprint") == fem->fingerprint;
    close_checkpoint(store, path);
    if (!same_forms)
        log_info("The forms have changed since %s was written", path);
    return 0;
}
