#include "mesh/build.h"

#include "base/memory.h"
#include "mesh/basins.h"
#include "mesh/whole.h"

static PetscErrorCode share_group(MPI_Comm comm, FacetGroup *group) {
    PetscFunctionBeginUser;
    int header[] = {group->tag, group->name ? (int)strlen(group->name) + 1 : 0, group->inner};
    PetscCallMPI(MPI_Bcast(header, COUNT(header), MPI_INT, 0, comm));
    group->tag = header[0];
    group->inner = header[2];
    if (header[1]) {
        group->name = group->name ? group->name : NEW(char, header[1]);
        PetscCallMPI(MPI_Bcast(group->name, header[1], MPI_CHAR, 0, comm));
    }
    PetscFunctionReturn(0);
}

/* Everything but the cells. */
static PetscErrorCode share_outline(MPI_Comm comm, int rank, Whole *whole) {
    PetscFunctionBeginUser;
    const Outline *outline = &whole->outline;
    PetscCallMPI(MPI_Bcast(&whole->outline, sizeof(Outline), MPI_BYTE, 0, comm));
    if (rank > 0) {
        whole->groups = NEW(FacetGroup, outline->group_count);
        whole->memberships = NEW(Membership, outline->membership_count);
    }
    PetscCallMPI(
        MPI_Bcast(whole->memberships, 2 * outline->membership_count, MPI_INT32_T, 0, comm));
    for (int g = 0; g < outline->group_count; g++)
        PetscCall(share_group(comm, &whole->groups[g]));
    PetscFunctionReturn(0);
}

static Mesh *empty_mesh(MPI_Comm comm, const Whole *whole) {
    const Outline *outline = &whole->outline;
    Mesh *mesh = NEW(Mesh, 1);
    *mesh = (Mesh){.comm = comm,
                   .dim = outline->dim,
                   .global_cells = outline->cells,
                   .global_nodes = outline->nodes,
                   .global_vertices = outline->vertices,
                   .fingerprint = outline->fingerprint,
                   .group_count = outline->group_count,
                   .groups = NEW(FacetGroup, outline->group_count)};
    for (int g = 0; g < mesh->group_count; g++) {
        const char *name = whole->groups[g].name;
        mesh->groups[g].tag = whole->groups[g].tag;
        mesh->groups[g].inner = whole->groups[g].inner;
        mesh->groups[g].name = name ? format_text("%s", name) : NULL;
    }
    memcpy(mesh->low, outline->low, sizeof mesh->low);
    memcpy(mesh->high, outline->high, sizeof mesh->high);
    memcpy(mesh->period, outline->period, sizeof mesh->period);
    return mesh;
}

PetscErrorCode mesh_build(MPI_Comm comm, MeshDescription *description, Mesh **mesh) {
    PetscFunctionBeginUser;
    int rank, ranks;
    PetscCallMPI(MPI_Comm_rank(comm, &rank));
    PetscCallMPI(MPI_Comm_size(comm, &ranks));
    Whole whole = {0};
    Problem problem = {0};
    if (rank == 0 && whole_create(description, &whole, &problem) && whole.count < ranks)
        problem_set(&problem, description_where(description, NONE),
                    "the mesh has only %d cells, too few for %d ranks; use at most %d, or a finer "
                    "mesh",
                    whole.count, ranks, whole.count);
    description_clear(description);
    if (problem.found)
        whole_clear(&whole);
    problem_raise(&problem);

    PetscCall(share_outline(comm, rank, &whole));
    PetscCall(whole_distribute(comm, &whole));
    *mesh = empty_mesh(comm, &whole);
    PetscCall(whole_lay_out(&whole, *mesh));
    whole_clear(&whole);
    PetscCall(basins_find(*mesh));
    PetscFunctionReturn(0);
}

void mesh_destroy(Mesh *mesh) {
    if (!mesh)
        return;
    PetscCallAbort(mesh->comm, PetscSFDestroy(&mesh->near_halo));
    PetscCallAbort(mesh->comm, PetscSFDestroy(&mesh->full_halo));
    PetscCallAbort(mesh->comm, PetscSFDestroy(&mesh->vertex_halo));
    for (int g = 0; g < mesh->group_count; g++) {
        free(mesh->groups[g].name);
        free(mesh->groups[g].facets);
    }
    free(mesh->groups);
    void *arrays[] = {mesh->cell_id,       mesh->cell_node,      mesh->x,
                      mesh->volume,        mesh->centroid,       mesh->cell_vertex,
                      mesh->cell_facet,    mesh->cell_neighbour, mesh->facet_cell,
                      mesh->facet_local,   mesh->area,           mesh->normal,
                      mesh->vertex_number, mesh->star_start,     mesh->star,
                      mesh->basin,         mesh->x_start};
    for (int i = 0; i < COUNT(arrays); i++)
        free(arrays[i]);
    free(mesh);
}
