#include <errno.h>
#include <string.h>

#include "base/disk.h"
#include "base/memory.h"
#include "base/world.h"
#include "mesh/files/stored.h"
#include "output/checkpoint/checkpoint.h"
#include "output/checkpoint/format.h"
#include "output/checkpoint/savepoints.h"
#include "output/order.h"

static void write_head(Store *store, const Fem *fem, const Input *input, const Clock *clock) {
    store_set_integer(store, ".", CHECKPOINT_MARK, CHECKPOINT_VERSION);
    store_set_integer(store, ".", "degree", fem->degree);
    store_set_integer(store, ".", "forms_fingerprint", (int64_t)fem->fingerprint);
    store_set_integer(store, ".", "timestep", clock->it);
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

static GroupDescription describe_group(const Mesh *mesh, const FacetGroup *group) {
    int d = mesh->dim;
    int32_t *nodes = NEW(int32_t, (size_t)group->count * (size_t)d), *node = nodes;
    for (Local i = 0; i < group->count; i++) {
        size_t side = 2 * (size_t)group->facets[i];
        for (int v = 0; v <= d; v++)
            if (v != mesh->facet_local[side])
                *node++ = (int32_t)mesh->cell_node[(size_t)mesh->facet_cell[side] * (d + 1) + v];
    }
    char *name = group->name ? format_text("%s", group->name) : NULL;
    return (GroupDescription){group->tag, name, group->count, nodes, INNER_PLATES};
}

static void write_mesh(Store *store, const Mesh *mesh) {
    Team team = team_of(mesh->comm);
    int d = mesh->dim;
    Local corners = mesh->owned_cells * (d + 1);
    int32_t *nodes = NEW(int32_t, corners), *ids = NEW(int32_t, mesh->owned_cells);
    for (Local i = 0; i < corners; i++) {
        nodes[i] = (int32_t)mesh->cell_node[i];
        ids[i / (d + 1)] = (int32_t)mesh->cell_id[i / (d + 1)];
    }
    MeshDescription out = {.dim = d, .groups = NEW(GroupDescription, mesh->group_count)};
    description_take_ranges(team, (int32_t)mesh->global_nodes, (int32_t)mesh->global_cells, &out);
    out.x = team_settle(team, out.all_nodes, mesh->x_start ? mesh->x_start : mesh->x,
                        d * sizeof(double), corners, nodes);
    out.cell_node =
        team_settle(team, out.all_cells, nodes, (d + 1) * sizeof *nodes, mesh->owned_cells, ids);
    for (int axis = 0; axis < d; axis++)
        out.periodic[axis] = mesh->period[axis] > 0;
    for (; out.group_count < mesh->group_count; out.group_count++)
        out.groups[out.group_count] = describe_group(mesh, &mesh->groups[out.group_count]);
    stored_write(store, team, &out);
    store_set_integer(store, "mesh", "fingerprint", (int64_t)mesh->fingerprint);
    description_clear(&out);
    free(ids);
    free(nodes);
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
    write_mesh(store, mesh);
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
