/* Gathers a partitioned mesh into a description. */
#include "mesh/array.h"
#include "mesh/build.h"
#include "mesh/geometry.h"

typedef struct {
    double x[4 * 3];
    int32_t id, node[4];
} GatheredCell;

typedef struct {
    int32_t node[3];
} GatheredFacet;

/* Replaces each rank's items by those of all ranks on rank 0, and by none elsewhere. */
static PetscErrorCode gather(MPI_Comm comm, int size, void **items, int *count) {
    PetscFunctionBeginUser;
    int ranks;
    PetscCallMPI(MPI_Comm_size(comm, &ranks));
    if (ranks == 1)
        PetscFunctionReturn(0);
    int *counts = NEW(int, ranks), *starts = NEW(int, ranks + 1);
    PetscCallMPI(MPI_Gather(count, 1, MPI_INT, counts, 1, MPI_INT, 0, comm));
    for (int rank = 0; rank < ranks; rank++)
        starts[rank + 1] = starts[rank] + counts[rank];
    void *all = allocate((size_t)starts[ranks], (size_t)size);
    MPI_Datatype item;
    PetscCallMPI(MPI_Type_contiguous(size, MPI_BYTE, &item));
    PetscCallMPI(MPI_Type_commit(&item));
    PetscCallMPI(MPI_Gatherv(*items, *count, item, all, counts, starts, item, 0, comm));
    PetscCallMPI(MPI_Type_free(&item));
    free(*items);
    *items = all;
    *count = starts[ranks];
    free(starts);
    free(counts);
    PetscFunctionReturn(0);
}

/* Fills the description's arrays on the rank that has them. */
static PetscErrorCode describe_cells(const Mesh *mesh, MeshDescription *description) {
    PetscFunctionBeginUser;
    size_t dim = (size_t)mesh->dim, corners = dim + 1;
    int count = mesh->owned_cells;
    void *items = NEW(GatheredCell, count);
    for (Local c = 0; c < count; c++) {
        GatheredCell *cell = (GatheredCell *)items + c;
        cell->id = (int32_t)mesh->cell_id[c];
        memcpy(cell->x, mesh_cell_x(mesh, c), corners * dim * sizeof(double));
        for (size_t i = 0; i < corners; i++)
            cell->node[i] = (int32_t)mesh->cell_node[c * corners + i];
    }
    PetscCall(gather(mesh->comm, sizeof(GatheredCell), &items, &count));
    for (int c = 0; c < count && description->x; c++) {
        const GatheredCell *cell = (GatheredCell *)items + c;
        for (size_t i = 0; i < corners; i++) {
            description->cell_node[cell->id * corners + i] = cell->node[i];
            memcpy(description->x + cell->node[i] * dim, cell->x + i * dim, dim * sizeof(double));
        }
    }
    free(items);
    PetscFunctionReturn(0);
}

static PetscErrorCode describe_group(const Mesh *mesh, const FacetGroup *group,
                                     MeshDescription *description) {
    PetscFunctionBeginUser;
    int dim = mesh->dim, count = group->count;
    void *items = NEW(GatheredFacet, count);
    for (Local f = 0; f < count; f++) {
        size_t side = 2 * (size_t)group->facets[f];
        const Global *nodes = mesh->cell_node + (size_t)mesh->facet_cell[side] * (dim + 1);
        for (int i = 0; i < dim; i++)
            ((GatheredFacet *)items)[f].node[i] =
                (int32_t)nodes[i + (i >= mesh->facet_local[side])];
    }
    PetscCall(gather(mesh->comm, sizeof(GatheredFacet), &items, &count));
    if (description->x) {
        qsort(items, (size_t)count, sizeof(GatheredFacet), array_compare_triples);
        description_group(description, group->tag)->name =
            group->name ? format_text("%s", group->name) : NULL;
        for (int f = 0; f < count; f++)
            description_tag_facet(description, group->tag, ((GatheredFacet *)items)[f].node);
    }
    free(items);
    PetscFunctionReturn(0);
}

PetscErrorCode mesh_describe(const Mesh *mesh, MeshDescription *description) {
    PetscFunctionBeginUser;
    int rank;
    PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
    *description = (MeshDescription){0};
    if (rank == 0) {
        description->dim = mesh->dim;
        description->nodes = (int32_t)mesh->global_nodes;
        description->cells = (int32_t)mesh->global_cells;
        description->x = NEW(double, mesh->global_nodes * mesh->dim);
        description->cell_node = NEW(int32_t, mesh->global_cells * (mesh->dim + 1));
        for (int d = 0; d < mesh->dim; d++)
            description->periodic[d] = mesh->period[d] > 0;
    }
    PetscCall(describe_cells(mesh, description));
    for (int g = 0; g < mesh->group_count; g++)
        PetscCall(describe_group(mesh, &mesh->groups[g], description));
    PetscFunctionReturn(0);
}
