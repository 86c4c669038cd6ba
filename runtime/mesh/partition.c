/* Chooses each cell's owner, so that all ranks have the same work and few facets between them. */
#include <petscmat.h>

#include "mesh/array.h"
#include "mesh/whole.h"

/* A graph partitioner's result is taken if no part is larger than the mean by more than this. */
static const double IMBALANCE = 1.05;

/* Null without Scotch. */
extern int SCOTCH_numSizeof(void) __attribute__((weak));

/* The graph whose edges are the interior facets. */
static PetscErrorCode create_dual_graph(const Whole *whole, Mat *graph) {
    PetscFunctionBeginUser;
    int facets = whole->outline.dim + 1;
    PetscInt *start, *adjacent, edges = 0;
    PetscCall(PetscMalloc1(whole->count + 1, &start));
    PetscCall(PetscMalloc1((size_t)whole->count * facets, &adjacent));
    for (Local c = 0; c < whole->count; c++) {
        int32_t neighbours[4];
        memcpy(neighbours, whole->cells[c].neighbour, sizeof neighbours);
        array_sort_few(neighbours, facets);
        start[c] = edges;
        for (int f = 0; f < facets; f++)
            if (neighbours[f] != (f ? neighbours[f - 1] : NONE))
                adjacent[edges++] = neighbours[f];
    }
    start[whole->count] = edges;
    PetscCall(MatCreateMPIAdj(whole->team.comm, whole->count, whole->outline.cells, start, adjacent,
                              NULL, graph));
    PetscFunctionReturn(0);
}

/* A PETSc that was built without partitioners keeps all as it is. Debian's 64-bit PETSc links a
 * 32-bit Scotch, which hangs. */
static PetscErrorCode can_cut(MatPartitioning partitioning, bool *can) {
    PetscFunctionBeginUser;
    MatPartitioningType type;
    PetscCall(MatPartitioningGetType(partitioning, &type));
    bool misfit = SCOTCH_numSizeof && SCOTCH_numSizeof() != (int)sizeof(PetscInt);
    *can = strcmp(type, MATPARTITIONINGCURRENT) != 0 &&
           !(misfit && !strcmp(type, MATPARTITIONINGPTSCOTCH));
    PetscFunctionReturn(0);
}

static PetscErrorCode apply(MatPartitioning partitioning, Whole *whole) {
    PetscFunctionBeginUser;
    IS parts;
    PetscInt *work;
    const PetscInt *part;
    PetscCall(PetscMalloc1(whole->count, &work));
    for (Local c = 0; c < whole->count; c++)
        work[c] = (unsigned char)whole->cells[c].work;
    PetscCall(MatPartitioningSetVertexWeights(partitioning, work));
    PetscCall(MatPartitioningApply(partitioning, &parts));
    PetscCall(ISGetIndices(parts, &part));
    for (Local c = 0; c < whole->count; c++)
        whole->cells[c].owner = (int32_t)part[c];
    PetscCall(ISRestoreIndices(parts, &part));
    PetscCall(ISDestroy(&parts));
    PetscFunctionReturn(0);
}

/* With PETSc's default partitioner, or that of -mat_partitioning_type. */
static PetscErrorCode cut_graph(Whole *whole) {
    PetscFunctionBeginUser;
    Mat graph;
    MatPartitioning partitioning;
    bool can = false;
    /* Scotch's threads would give other parts on each run, and so other round-off. */
    setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);
    PetscCall(create_dual_graph(whole, &graph));
    PetscCall(MatPartitioningCreate(whole->team.comm, &partitioning));
    PetscCall(MatPartitioningSetAdjacency(partitioning, graph));
    PetscCall(MatPartitioningSetFromOptions(partitioning));
    PetscCall(can_cut(partitioning, &can));
    if (can)
        PetscCall(apply(partitioning, whole));
    PetscCall(MatPartitioningDestroy(&partitioning));
    PetscCall(MatDestroy(&graph));
    PetscFunctionReturn(0);
}

static void cut_curve(Whole *whole) {
    int64_t own = 0;
    for (Local c = 0; c < whole->count; c++)
        own += whole->cells[c].work;
    int64_t before = team_before(whole->team, own), total = team_sum(whole->team, own);
    for (Local c = 0; c < whole->count; before += whole->cells[c++].work)
        whole->cells[c].owner = (int32_t)(before * team_size(whole->team) / total);
}

static bool is_even(const Whole *whole) {
    int ranks = team_size(whole->team);
    double *work = NEW(double, ranks), total = 0;
    for (Local c = 0; c < whole->count; c++)
        work[whole->cells[c].owner] += whole->cells[c].work;
    team_reduce(whole->team, work, ranks, MPI_DOUBLE, MPI_SUM);
    for (int r = 0; r < ranks; r++)
        total += work[r];
    bool even = true;
    for (int r = 0; r < ranks; r++)
        even = even && work[r] > 0 &&
               work[r] <= (IMBALANCE / ranks + 1.0 / whole->outline.cells) * total;
    free(work);
    return even;
}

/* Where the graph gives uneven parts, as it may with a few cells for each rank, the curve is cut
 * instead: into equal work, or else into equal lengths, which leaves no rank without a cell. */
PetscErrorCode whole_partition(Whole *whole) {
    PetscFunctionBeginUser;
    if (!whole->team.others)
        PetscFunctionReturn(0);
    PetscCall(cut_graph(whole));
    if (!is_even(whole))
        cut_curve(whole);
    if (!is_even(whole))
        for (Local c = 0; c < whole->count; c++)
            whole->cells[c].owner = whole->team.rank;
    PetscFunctionReturn(0);
}
