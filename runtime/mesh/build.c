#include "mesh/build.h"

#include "base/log.h"
#include "base/memory.h"
#include "mesh/basins.h"
#include "mesh/whole.h"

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

/* Volumes that touch but were meshed apart leave a wall that the user did not mean to draw. */
static void doubt_basins(const Mesh *mesh, const MeshDescription *description, Problem *problem) {
    enum { MOST_BASINS = 1000 }; /* each takes a pass over the mesh in every step */
    if (mesh->basins > 1)
        log_warning(description_where(description, NONE),
                    "the mesh is in %d pieces that share no facet, so nothing flows between them, "
                    "and the pressure solver may fail unless each has an open boundary; "
                    "join parts that touch with BooleanFragments or Coherence in Gmsh",
                    mesh->basins);
    if (mesh->basins > MOST_BASINS)
        problem_set(problem, description->origin,
                    "the mesh falls into %d parts that share no facet; merge the nodes that "
                    "coincide",
                    mesh->basins);
}

PetscErrorCode mesh_build(MPI_Comm comm, MeshDescription *description, Mesh **mesh) {
    PetscFunctionBeginUser;
    Whole whole = {.team = team_of(comm)};
    Problem problem = {0};
    int ranks = team_size(whole.team);
    if (whole_create(description, &whole, &problem) && whole.outline.cells < ranks)
        problem_set(&problem, description_where(description, NONE),
                    "the mesh has only %d cells, too few for %d ranks; use at most %d, or a finer "
                    "mesh",
                    whole.outline.cells, ranks, whole.outline.cells);
    if (team_agree(whole.team, &problem)) {
        PetscCall(whole_partition(&whole));
        whole_distribute(&whole);
        *mesh = empty_mesh(comm, &whole);
        (*mesh)->stand_in = description->stand_in;
        PetscCall(whole_lay_out(&whole, *mesh));
        PetscCall(basins_find(*mesh));
        doubt_basins(*mesh, description, &problem);
    }
    whole_clear(&whole);
    description_clear(description);
    problem_raise(&problem);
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
