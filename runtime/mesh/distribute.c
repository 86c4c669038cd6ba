/* Partitions the cells, and has DMPlex send each rank its own with those that share a vertex.
 * The DMPlex holds only cells and vertices: edges and faces would cost several times the time and
 * memory, and the records know their neighbours already. */
#include <petscdmplex.h>

#include "mesh/array.h"
#include "mesh/whole.h"

/* A graph partitioner's result is taken if no part is larger than the mean by more than this. */
static const double IMBALANCE = 1.05;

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
    PetscCall(
        MatCreateMPIAdj(PETSC_COMM_SELF, whole->count, whole->count, start, adjacent, NULL, graph));
    PetscFunctionReturn(0);
}

/* With PETSc's default partitioner, or that of -mat_partitioning_type. */
static PetscErrorCode cut_graph(Whole *whole, int ranks) {
    PetscFunctionBeginUser;
    Mat graph;
    MatPartitioning partitioning;
    IS parts;
    const PetscInt *part;
    /* Scotch's threads would give other parts on each run, and so other round-off. */
    setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);
    PetscCall(create_dual_graph(whole, &graph));
    PetscCall(MatPartitioningCreate(PETSC_COMM_SELF, &partitioning));
    PetscCall(MatPartitioningSetAdjacency(partitioning, graph));
    PetscCall(MatPartitioningSetNParts(partitioning, ranks));
    PetscCall(MatPartitioningSetFromOptions(partitioning));
    PetscBool keeps_all; /* the default of a PETSc that was built without partitioners */
    PetscCall(
        PetscObjectTypeCompare((PetscObject)partitioning, MATPARTITIONINGCURRENT, &keeps_all));
    if (!keeps_all) {
        PetscCall(MatPartitioningApply(partitioning, &parts));
        PetscCall(ISGetIndices(parts, &part));
        for (Local c = 0; c < whole->count; c++)
            whole->cells[c].owner = (int32_t)part[c];
        PetscCall(ISRestoreIndices(parts, &part));
        PetscCall(ISDestroy(&parts));
    }
    PetscCall(MatPartitioningDestroy(&partitioning));
    PetscCall(MatDestroy(&graph));
    PetscFunctionReturn(0);
}

static void cut_curve(Whole *whole, int ranks) {
    for (Local c = 0; c < whole->count; c++)
        whole->cells[c].owner = (int32_t)((Global)c * ranks / whole->count);
}

/* Numbers each rank's cells along the curve. Returns whether the sizes are even. */
static bool number_parts(Whole *whole, int ranks, PetscInt *sizes) {
    memset(sizes, 0, (size_t)ranks * sizeof *sizes);
    for (Local c = 0; c < whole->count; c++)
        whole->cells[c].index = (int32_t)sizes[whole->cells[c].owner]++;
    for (int rank = 0; rank < ranks; rank++)
        if (sizes[rank] == 0 || (double)sizes[rank] > IMBALANCE * whole->count / ranks + 1)
            return false;
    return true;
}

/* Fills sizes[ranks], and lists the cells rank by rank. Where the graph gives uneven parts, as it
 * may with a few cells for each rank, the curve is cut into equal lengths instead. */
static PetscErrorCode partition(Whole *whole, int ranks, PetscInt *sizes, PetscInt *cells) {
    PetscFunctionBeginUser;
    PetscCall(cut_graph(whole, ranks));
    if (!number_parts(whole, ranks, sizes)) {
        cut_curve(whole, ranks);
        number_parts(whole, ranks, sizes);
    }
    PetscInt *start = NEW(PetscInt, ranks);
    for (int rank = 1; rank < ranks; rank++)
        start[rank] = start[rank - 1] + sizes[rank - 1];
    for (Local c = 0; c < whole->count; c++)
        cells[start[whole->cells[c].owner] + whole->cells[c].index] = c;
    free(start);
    PetscFunctionReturn(0);
}

static PetscErrorCode set_partition(DM plex, Whole *whole, int ranks) {
    PetscFunctionBeginUser;
    PetscInt *sizes = NEW(PetscInt, ranks), *cells = NEW(PetscInt, whole->count);
    if (whole->count)
        PetscCall(partition(whole, ranks, sizes, cells));
    PetscPartitioner partitioner;
    PetscCall(DMPlexGetPartitioner(plex, &partitioner));
    PetscCall(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSHELL));
    PetscCall(PetscPartitionerShellSetPartition(partitioner, ranks, sizes, cells));
    free(cells);
    free(sizes);
    PetscFunctionReturn(0);
}

static PetscErrorCode set_topology(DM plex, const Whole *whole) {
    PetscFunctionBeginUser;
    int corners = whole->outline.dim + 1;
    PetscInt *vertices = NEW(PetscInt, (size_t)whole->count * corners);
    for (Local c = 0; c < whole->count; c++)
        for (int i = 0; i < corners; i++)
            vertices[(size_t)c * corners + i] = whole->cells[c].vertex[i];
    PetscCall(DMSetDimension(plex, whole->outline.dim));
    PetscCall(DMPlexBuildFromCellList(
        plex, whole->count, whole->count ? whole->outline.vertices : 0, corners, vertices));
    PetscCall(DMSetBasicAdjacency(plex, PETSC_FALSE, PETSC_TRUE)); /* through any vertex */
    free(vertices);
    PetscFunctionReturn(0);
}

/* The cells among the points that migrate, in the order of the curve. */
static PetscErrorCode select_cells(PetscSF points, const Whole *whole, PetscSF *cells,
                                   Local *count) {
    PetscFunctionBeginUser;
    PetscInt leaves;
    const PetscSFNode *sources;
    PetscCall(PetscSFGetGraph(points, NULL, &leaves, NULL, &sources));
    PetscInt *places = NEW(PetscInt, leaves);
    *count = 0;
    for (PetscInt leaf = 0; leaf < leaves; leaf++)
        if (sources[leaf].index < whole->outline.cells)
            places[(*count)++] = sources[leaf].index;
    PetscCall(PetscSortInt(*count, places));
    PetscSFNode *roots;
    PetscCall(PetscMalloc1(*count, &roots));
    for (Local c = 0; c < *count; c++)
        roots[c] = (PetscSFNode){.rank = 0, .index = places[c]};
    free(places);
    MPI_Comm comm = PetscObjectComm((PetscObject)points);
    PetscCall(whole_create_halo(comm, whole->count, *count, roots, cells));
    PetscFunctionReturn(0);
}

static PetscErrorCode migrate_records(PetscSF points, Whole *whole) {
    PetscFunctionBeginUser;
    PetscSF cells;
    Local count = 0;
    PetscCall(select_cells(points, whole, &cells, &count));
    CellRecord *records = NEW(CellRecord, count);
    MPI_Datatype record;
    PetscCallMPI(MPI_Type_contiguous(sizeof(CellRecord), MPI_BYTE, &record));
    PetscCallMPI(MPI_Type_commit(&record));
    PetscCall(PetscSFBcastBegin(cells, record, whole->cells, records, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(cells, record, whole->cells, records, MPI_REPLACE));
    PetscCall(PetscSFDestroy(&cells));
    PetscCallMPI(MPI_Type_free(&record));
    free(whole->cells);
    whole->cells = records;
    whole->count = count;
    PetscFunctionReturn(0);
}

PetscErrorCode whole_distribute(MPI_Comm comm, Whole *whole) {
    PetscFunctionBeginUser;
    int ranks;
    PetscCallMPI(MPI_Comm_size(comm, &ranks));
    if (ranks == 1)
        PetscFunctionReturn(0);
    DM plex, distributed;
    PetscSF points;
    PetscCall(DMPlexCreate(comm, &plex));
    PetscCall(set_partition(plex, whole, ranks));
    PetscCall(set_topology(plex, whole));
    PetscCall(DMPlexDistribute(plex, 1, &points, &distributed));
    PetscCall(DMDestroy(&distributed));
    PetscCall(DMDestroy(&plex));
    PetscCall(migrate_records(points, whole));
    PetscCall(PetscSFDestroy(&points));
    PetscFunctionReturn(0);
}

PetscErrorCode whole_create_halo(MPI_Comm comm, Local owned, Local ghosts, PetscSFNode *roots,
                                 PetscSF *halo) {
    PetscFunctionBeginUser;
    PetscCall(PetscSFCreate(comm, halo));
    PetscCall(
        PetscSFSetGraph(*halo, owned, ghosts, NULL, PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
    PetscCall(PetscSFSetUp(*halo));
    PetscFunctionReturn(0);
}
