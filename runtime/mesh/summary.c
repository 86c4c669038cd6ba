#include <math.h>
#include <sys/resource.h>

#include "base/log.h"
#include "mesh/create.h"
#include "mesh/geometry.h"
#include "mesh/problem.h"
#include "mesh/simplex.h"

/* Below this thickness a cell sets the time step of the whole mesh, and slows its solvers. */
static const double SLIVER = 1e-3;

static PetscErrorCode reduce(const Mesh *mesh, double *values, int count, MPI_Op operation) {
    PetscFunctionBeginUser;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, mesh->comm));
    PetscFunctionReturn(0);
}

static PetscErrorCode log_size(const Mesh *mesh) {
    PetscFunctionBeginUser;
    int dim = mesh->dim;
    double sums[2] = {0, mesh->boundary_facets};
    for (Local c = 0; c < mesh->owned_cells; c++)
        sums[0] += mesh->volume[c];
    PetscCall(reduce(mesh, sums, 2, MPI_SUM));
    log_info("Mesh: %lld %s, %lld vertices, %.0f boundary facets", (long long)mesh->global_cells,
             dim == 2 ? "triangles" : "tetrahedra", (long long)mesh->global_vertices, sums[1]);
    log_info("  from %s to %s, %s %.10g", point_text(dim, mesh->low).text,
             point_text(dim, mesh->high).text, dim == 2 ? "area" : "volume", sums[0]);
    if (mesh->basins > 1)
        log_info("  in %d separate parts: no fluid passes from one to another", mesh->basins);
    for (int d = 0; d < dim; d++)
        if (mesh->period[d] > 0)
            log_info("  periodic in %c, with period %.10g", "xyz"[d], mesh -> period[d]);
    PetscFunctionReturn(0);
}

static PetscErrorCode log_quality(const Mesh *mesh) {
    PetscFunctionBeginUser;
    int dim = mesh->dim;
    struct {
        double thickness;
        int rank;
    } thinnest = {INFINITY, 0};
    double least[2] = {INFINITY, INFINITY}, centre[3] = {0};
    for (Local c = 0; c < mesh->owned_cells; c++) {
        double size = simplex_longest_edge(dim, mesh_cell_x(mesh, c));
        double thickness = simplex_thickness(dim, mesh_cell_x(mesh, c));
        least[0] = fmin(least[0], size);
        least[1] = fmin(least[1], -size);
        if (thickness < thinnest.thickness) {
            thinnest.thickness = thickness;
            simplex_centre(dim, dim + 1, mesh_cell_x(mesh, c), centre);
        }
    }
    PetscCall(reduce(mesh, least, 2, MPI_MIN));
    PetscCallMPI(MPI_Comm_rank(mesh->comm, &thinnest.rank));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &thinnest, 1, MPI_DOUBLE_INT, MPI_MINLOC, mesh->comm));
    PetscCallMPI(MPI_Bcast(centre, 3, MPI_DOUBLE, thinnest.rank, mesh->comm));
    log_info("  cells are %.3g to %.3g long; the thinnest, at %s, has height / length = %.2g",
             least[0], -least[1], point_text(dim, centre).text, thinnest.thickness);
    if (thinnest.thickness < SLIVER)
        log_warning(NOWHERE, "the cell at %s is a sliver, which may force short time steps",
                    point_text(dim, centre).text);
    PetscFunctionReturn(0);
}

static PetscErrorCode log_partition(const Mesh *mesh) {
    PetscFunctionBeginUser;
    int ranks;
    PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
    double most[3] = {-mesh->owned_cells, mesh->owned_cells, mesh->cells - mesh->owned_cells};
    PetscCall(reduce(mesh, most, 3, MPI_MAX));
    if (ranks > 1)
        log_info("  each of %d ranks has %.0f to %.0f cells, and at most %.0f ghosts", ranks,
                 -most[0], most[1], most[2]);
    PetscFunctionReturn(0);
}

static PetscErrorCode log_memory(const Mesh *mesh) {
    PetscFunctionBeginUser;
    int ranks;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    double most = 1024e-6 * (double)usage.ru_maxrss, sum = most;
    PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
    PetscCall(reduce(mesh, &most, 1, MPI_MAX));
    PetscCall(reduce(mesh, &sum, 1, MPI_SUM));
    if (ranks > 1)
        log_info("  set-up has so far taken %.0f MB on the mean rank, and at most %.0f MB",
                 sum / ranks, most);
    PetscFunctionReturn(0);
}

static PetscErrorCode log_group(const Mesh *mesh, const FacetGroup *group) {
    PetscFunctionBeginUser;
    double sums[2] = {group->count, 0};
    for (Local f = 0; f < group->count; f++)
        sums[1] += mesh->area[group->facets[f]];
    PetscCall(reduce(mesh, sums, 2, MPI_SUM));
    const char *name = group->name ? group->name : "no name";
    if (sums[0] > 0)
        log_info("  group %d (%s): %.0f boundary facets, %s %.10g", group->tag, name, sums[0],
                 mesh->dim == 2 ? "length" : "area", sums[1]);
    else
        log_info("  group %d (%s): no facets on the boundary", group->tag, name);
    if (group->inner > 0)
        log_info("    it has %d facets inside the mesh, which are no walls", group->inner);
    PetscFunctionReturn(0);
}

PetscErrorCode mesh_log_summary(const Mesh *mesh) {
    PetscFunctionBeginUser;
    PetscCall(log_size(mesh));
    PetscCall(log_quality(mesh));
    PetscCall(log_partition(mesh));
    PetscCall(log_memory(mesh));
    for (int g = 0; g < mesh->group_count; g++)
        PetscCall(log_group(mesh, &mesh->groups[g]));
    PetscFunctionReturn(0);
}
