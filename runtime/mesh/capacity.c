#include "mesh/capacity.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"

/* Both are below what runs are measured to take, so a case that is refused would not have run. */
static const double SET_UP_BYTES_PER_CELL = 250;
static const double BYTES_PER_UNKNOWN = 200;

static double limit_in_file(const char *folder, const char *group, const char *name) {
    char *path = format_text("%s%s/%s", folder, group, name), text[32];
    FILE *file = fopen(path, "r");
    free(path);
    if (!file)
        return INFINITY;
    double limit = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : INFINITY;
}

/* The least limit of a control group and of those above it. */
static double limit_of_group(const char *folder, char *group, const char *name) {
    double limit = limit_in_file(folder, group, name);
    for (char *slash; (slash = strrchr(group, '/'));) {
        *slash = '\0';
        limit = fmin(limit, limit_in_file(folder, group, name));
    }
    return limit;
}

static double control_group_limit(void) {
    double limit = INFINITY;
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file)
        return limit;
    for (char line[1024]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0)
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup", line + 3, "memory.max"));
        else if (version_1)
            limit =
                fmin(limit, limit_of_group("/sys/fs/cgroup/memory", strchr(version_1 + 1, ':') + 1,
                                           "memory.limit_in_bytes"));
    }
    fclose(file);
    return limit;
}

static double node_memory(int ranks_on_node) {
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = fmin(physical > 0 ? physical : INFINITY, control_group_limit());
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)space.rlim_cur * ranks_on_node);
    return bytes;
}

PetscErrorCode capacity_measure(MPI_Comm comm, Capacity *capacity) {
    PetscFunctionBeginUser;
    MPI_Comm node;
    int ranks_on_node;
    PetscCallMPI(MPI_Comm_size(comm, &capacity->ranks));
    PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    PetscCallMPI(MPI_Comm_size(node, &ranks_on_node));
    PetscCallMPI(MPI_Comm_free(&node));
    capacity->first_node = node_memory(ranks_on_node);
    double share = capacity->first_node / ranks_on_node;
    PetscCallMPI(MPI_Allreduce(&share, &capacity->all_nodes, 1, MPI_DOUBLE, MPI_SUM, comm));
    PetscCallMPI(MPI_Bcast(&capacity->first_node, 1, MPI_DOUBLE, 0, comm));
    PetscFunctionReturn(0);
}

/* dim components, each with (degree + dim choose dim) nodes. */
static double unknowns_per_cell(int dim, int degree) {
    double unknowns = dim;
    for (int d = 1; d <= dim; d++)
        unknowns = unknowns * (degree + d) / d;
    return unknowns;
}

bool capacity_check(const Capacity *capacity, double cells, int dim, int degree, Where where,
                    Problem *problem) {
    double unknowns = cells * unknowns_per_cell(dim, degree);
    if (cells > MAX_CELLS)
        return problem_set(problem, where,
                           "the mesh has %.3g cells, too large for the index type, which allows "
                           "%d; use a coarser mesh",
                           cells, MAX_CELLS);
    if (sizeof(PetscInt) < sizeof(int64_t) && unknowns > INT32_MAX)
        return problem_set(problem, where,
                           "the mesh has %.0f cells and %.3g unknowns, too large for PETSc's "
                           "32-bit index type; use a coarser mesh, or a PETSc configured "
                           "--with-64-bit-indices",
                           cells, unknowns);
    if (unknowns / capacity->ranks > INT32_MAX)
        return problem_set(problem, where,
                           "the mesh has %.0f cells, too large for the index type of %d ranks; "
                           "use more ranks",
                           cells, capacity->ranks);
    if (unknowns * BYTES_PER_UNKNOWN > capacity->all_nodes)
        return problem_set(problem, where,
                           "the mesh has %.0f cells, too large for the memory: they need more than "
                           "%.3g GB, and there are %.3g GB; use more nodes or a coarser mesh",
                           cells, 1e-9 * unknowns * BYTES_PER_UNKNOWN, 1e-9 * capacity->all_nodes);
    if (cells * SET_UP_BYTES_PER_CELL > capacity->first_node)
        return problem_set(problem, where,
                           "the mesh has %.0f cells, too large for the memory of rank 0, which "
                           "needs more than %.3g GB to partition them and has %.3g GB; use a "
                           "larger first node or a coarser mesh",
                           cells, 1e-9 * cells * SET_UP_BYTES_PER_CELL,
                           1e-9 * capacity->first_node);
    return true;
}
