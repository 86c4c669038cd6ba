#include "mesh/capacity.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"

/* Bytes for each velocity unknown. The least is below what any run is measured to take, so a case
 * that is refused would not have run. The others span the schemes and degrees that were measured.
 */
static const double LEAST_BYTES = 200, CHECK_BYTES = 240, USUAL_BYTES = 500, MOST_BYTES = 700;

static const double BUILD_BYTES_PER_CELL = 700;
static const double BYTES_PER_RANK = 60e6; /* the program and its libraries */

/* A login node is shared. */
static const double CHECK_SHARE = 0.5;

/* Below this a rank waits for messages more than it should. */
static const double UNKNOWNS_PER_RANK = 600e3;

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

PetscErrorCode capacity_measure(MPI_Comm comm, Capacity *capacity) {
    PetscFunctionBeginUser;
    MPI_Comm node;
    int ranks_on_node;
    PetscCallMPI(MPI_Comm_size(comm, &capacity->ranks));
    PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    PetscCallMPI(MPI_Comm_size(node, &ranks_on_node));
    PetscCallMPI(MPI_Comm_free(&node));
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double shared = fmin(physical > 0 ? physical : INFINITY, control_group_limit());
    struct rlimit space;
    bool limited = getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY;
    capacity->first_rank = fmin(shared, limited ? (double)space.rlim_cur : INFINITY);
    double share = fmin(shared / ranks_on_node, capacity->first_rank);
    PetscCallMPI(MPI_Allreduce(&share, &capacity->all_ranks, 1, MPI_DOUBLE, MPI_SUM, comm));
    PetscCallMPI(MPI_Bcast(&capacity->first_rank, 1, MPI_DOUBLE, 0, comm));
    capacity->only_check = fail_is_gathering();
    PetscFunctionReturn(0);
}

/* A cell has dim components, each with (degree + dim choose dim) nodes. */
static double count_unknowns(Size size) {
    double unknowns = size.cells * size.dim;
    for (int d = 1; d <= size.dim; d++)
        unknowns = unknowns * ((double)size.degree + d) / d;
    return unknowns;
}

bool capacity_check(const Capacity *capacity, Size size, Where where, Problem *problem) {
    double cells = size.cells, unknowns = count_unknowns(size);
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
    if (capacity->only_check)
        return true;
    if (unknowns / capacity->ranks > INT32_MAX)
        return problem_set(problem, where,
                           "the mesh has %.0f cells, too large for the index type of %d ranks; "
                           "use more ranks",
                           cells, capacity->ranks);
    if (unknowns * LEAST_BYTES > capacity->all_ranks)
        return problem_set(problem, where,
                           "the mesh has %.0f cells, too large for the memory: they need more than "
                           "%.3g GB, and there are %.3g GB; use more nodes or a coarser mesh",
                           cells, 1e-9 * unknowns * LEAST_BYTES, 1e-9 * capacity->all_ranks);
    return true;
}

bool capacity_holds_case(const Capacity *capacity, Size size) {
    return count_unknowns(size) * CHECK_BYTES <= CHECK_SHARE * capacity->all_ranks;
}

bool capacity_holds_mesh(const Capacity *capacity, Size size) {
    return size.cells * BUILD_BYTES_PER_CELL <= CHECK_SHARE * capacity->all_ranks;
}

void capacity_log_needs(const Capacity *capacity, Size size) {
    double unknowns = count_unknowns(size), ranks = ceil(unknowns / UNKNOWNS_PER_RANK);
    double most = unknowns * MOST_BYTES + ranks * BYTES_PER_RANK;
    log_info("The mesh has %.0f cells, too many to check in full in the %.3g GB here.", size.cells,
             1e-9 * capacity->all_ranks);
    log_info("The run needs %.1f to %.1f GB. It suits %.0f ranks, of %.0f cells and %.2f GB each, "
             "or fewer with more memory each.",
             1e-9 * (unknowns * USUAL_BYTES + ranks * BYTES_PER_RANK), 1e-9 * most, ranks,
             size.cells / ranks, 1e-9 * most / ranks);
}
