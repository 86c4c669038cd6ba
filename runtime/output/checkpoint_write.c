#include <errno.h>
#include <string.h>

#include "base/disk.h"
#include "base/memory.h"
#include "base/world.h"
#include "output/checkpoint.h"
#include "output/checkpoint_format.h"
#include "output/order.h"
#include "output/savepoints.h"

static void set_integer(Store *store, const char *object, const char *name, int64_t value) {
    store_set(store, object, name, STORE_INTEGER, &value);
}

static void write_head(Store *store, const Fem *fem, const Input *input, const Clock *clock) {
    set_integer(store, ".", CHECKPOINT_MARK, CHECKPOINT_VERSION);
    set_integer(store, ".", "degree", fem->degree);
    set_integer(store, ".", "forms_fingerprint", (int64_t)fem->fingerprint);
    set_integer(store, ".", "timestep", clock->it);
    store_set(store, ".", "t", STORE_REAL, &clock->t);
    store_set(store, ".", "dt", STORE_REAL, &clock->dt);
    store_set(store, ".", "dt_previous", STORE_REAL, &clock->dt_previous);
    store_write_text(store, "release", TIDEFORM_VERSION);
    store_write_text(store, "input", input_text(input));
    if (fem->own_forms)
        store_write_text(store, "forms", fem->own_forms);
}

static PetscErrorCode write_in_order(Store *store, const char *name, const Order *order,
                                     StoreType type, int columns, const void *items) {
    Slab slab = order_slab(order, type, columns);
    PetscCall(order_collect(order, items, &slab));
    store_write(store, name, &slab);
    free(slab.values);
    return 0;
}

static PetscErrorCode write_group(Store *store, const Mesh *mesh, int g) {
    const FacetGroup *group = &mesh->groups[g];
    int d = mesh->dim;
    int64_t *nodes = NEW(int64_t, (size_t)group->count * (size_t)d), *node = nodes;
    for (Local i = 0; i < group->count; i++) {
        size_t side = 2 * (size_t)group->facets[i];
        for (int v = 0; v <= d; v++)
            if (v != mesh->facet_local[side])
                *node++ = mesh->cell_node[(size_t)mesh->facet_cell[side] * (size_t)(d + 1) + v];
    }
    Global count = group->count, end, total;
    PetscCallMPI(MPI_Scan(&count, &end, 1, MPI_INT64_T, MPI_SUM, mesh->comm));
    PetscCallMPI(MPI_Allreduce(&count, &total, 1, MPI_INT64_T, MPI_SUM, mesh->comm));
    char *facets = format_text("mesh/groups/%d/facets", g);
    char *name = format_text("mesh/groups/%d/name", g);
    store_write(store, facets, &(Slab){STORE_INTEGER, total, d, end - count, group->count, nodes});
    set_integer(store, facets, "tag", group->tag);
    if (group->name)
        store_write_text(store, name, group->name);
    free(name);
    free(facets);
    free(nodes);
    return 0;
}

static PetscErrorCode write_mesh(Store *store, const Mesh *mesh, const Order *cells) {
    int d = mesh->dim;
    Order nodes;
    PetscCall(order_create(mesh->comm, mesh->global_nodes, mesh->owned_cells * (d + 1),
                           mesh->cell_node, &nodes));
    PetscCall(write_in_order(store, "mesh/nodes", &nodes, STORE_REAL, d,
                             mesh->x_start ? mesh->x_start : mesh->x));
    PetscCall(order_destroy(&nodes));
    PetscCall(write_in_order(store, "mesh/cells", cells, STORE_INTEGER, d + 1, mesh->cell_node));
    set_integer(store, "mesh", "fingerprint", (int64_t)mesh->fingerprint);
    set_integer(store, "mesh", "periodic",
                (mesh->period[0] > 0) + 2 * (mesh->period[1] > 0) + 4 * (mesh->period[2] > 0));
    set_integer(store, "mesh", "group_count", mesh->group_count);
    for (int g = 0; g < mesh->group_count; g++)
        PetscCall(write_group(store, mesh, g));
    return 0;
}

static double *facets_by_cell(const Mesh *mesh, const Function *f) {
    size_t count = (size_t)mesh->owned_cells * (size_t)(mesh->dim + 1), size = (size_t)f->size;
    double *rows = NEW(double, count *size);
    for (size_t i = 0; i < count; i++)
        memcpy(rows + i * size, function_at(f, mesh->cell_facet[i]), size * sizeof *rows);
    return rows;
}

static PetscErrorCode write_state(Store *store, const Fem *fem, const Order *cells) {
    for (int i = 0; i < fem->function_count; i++) {
        const Function *f = fem->functions[i];
        if (!f->persistent)
            continue;
        char *name = format_text("functions/%s", f->name);
        double *copies = f->space.on_facets ? facets_by_cell(fem->mesh, f) : NULL;
        PetscCall(write_in_order(store, name, cells, STORE_REAL, checkpoint_columns(fem, f),
                                 copies ? copies : f->values));
        free(copies);
        free(name);
    }
    for (int i = 0; i < fem->constant_count; i++) {
        const Constant *c = fem->constants[i];
        if (!c->persistent)
            continue;
        char *name = format_text("constants/%s", c->name);
        store_write(store, name, &(Slab){STORE_REAL, 1, c->size, 0, world_rank() == 0, c->values});
        free(name);
    }
    return 0;
}

PetscErrorCode checkpoint_write(const char *path, const Fem *fem, const Input *input,
                                const Clock *clock) {
    const Mesh *mesh = fem->mesh;
    Order cells;
    PetscCall(
        order_create(mesh->comm, mesh->global_cells, mesh->owned_cells, mesh->cell_id, &cells));
    char *unfinished = format_text("%s" UNFINISHED, path);
    Store *store = store_open(mesh->comm, unfinished, STORE_CREATE_SEALED);
    write_head(store, fem, input, clock);
    PetscCall(write_mesh(store, mesh, &cells));
    PetscCall(write_state(store, fem, &cells));
    char *problem = store_close(store);

    if (world_rank() == 0 && !problem && !disk_rename(unfinished, path))
        problem = format_text("%s", strerror(errno));
    if (world_rank() == 0 && problem)
        remove(unfinished);
    fail_if_any(
        problem, EXIT_RUN_FAILED, NOWHERE,
        "cannot write the checkpoint %s: %s; earlier ones are untouched, and --restart goes "
        "on from the newest",
        path, problem);
    free(unfinished);
    return order_destroy(&cells);
}
