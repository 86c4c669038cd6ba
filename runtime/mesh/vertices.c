/* Numbers one rank's vertices, and finds their stars and owners. A vertex belongs to the owner of
 * the first of its cells along the curve; every rank that needs it sees all of those. */
#include "mesh/array.h"
#include "mesh/whole.h"

typedef struct {
    int32_t vertex, place;
    Local slot; /* in cell_vertex */
} Corner;

typedef enum { OWNED, NEAR, FAR } Kind;

/* The corners that meet at one vertex. */
typedef struct {
    Local first, count;
    Kind kind;
    Local number;
} Star;

typedef struct {
    Corner *corners; /* by vertex, then along the curve */
    Star *stars;
    Local *by_number; /* [vertex]: its star */
} Stars;

static Corner *sort_corners(const CellRecord *const *records, const Mesh *mesh) {
    int per_cell = mesh->dim + 1;
    Local slots = mesh->cells * per_cell;
    Corner *corners = NEW(Corner, slots);
    for (Local slot = 0; slot < slots; slot++) {
        const CellRecord *record = records[slot / per_cell];
        corners[slot] = (Corner){record->vertex[slot % per_cell], record->place, slot};
    }
    qsort(corners, (size_t)slots, sizeof *corners, array_compare_triples);
    return corners;
}

/* Leaves the index of each corner's star in cell_vertex. */
static Star *find_stars(const Corner *corners, Mesh *mesh) {
    Local slots = mesh->cells * (mesh->dim + 1), owned = mesh->owned_cells * (mesh->dim + 1);
    Star *stars = NULL;
    for (Local first = 0, end = 0; first < slots; first = end) {
        Kind kind = corners[first].slot < owned ? OWNED : FAR;
        for (; end < slots && corners[end].vertex == corners[first].vertex; end++) {
            mesh->cell_vertex[corners[end].slot] = mesh->vertices;
            if (kind == FAR && corners[end].slot < owned)
                kind = NEAR;
        }
        stars = array_grow(stars, mesh->vertices, sizeof *stars);
        stars[mesh->vertices++] = (Star){first, end - first, kind, NONE};
        mesh->owned_vertices += kind == OWNED;
        mesh->near_vertices += kind != FAR;
    }
    return stars;
}

/* Within each kind, in the order in which the cells come to them. */
static Local *number_stars(Star *stars, Mesh *mesh) {
    Local *by_number = NEW(Local, mesh->vertices);
    Local next[] = {[OWNED] = 0, [NEAR] = mesh->owned_vertices, [FAR] = mesh->near_vertices};
    for (Local slot = 0; slot < mesh->cells * (mesh->dim + 1); slot++) {
        Star *star = &stars[mesh->cell_vertex[slot]];
        if (star->number == NONE) {
            star->number = next[star->kind]++;
            by_number[star->number] = mesh->cell_vertex[slot];
        }
        mesh->cell_vertex[slot] = star->number;
    }
    return by_number;
}

/* A star lists its cells along the curve, so a sum over it is the same on any partition. */
static void fill_stars(const Stars *all, Mesh *mesh) {
    mesh->star_start = NEW(Local, mesh->near_vertices + 1);
    for (Local v = 0; v < mesh->near_vertices; v++)
        mesh->star_start[v + 1] = mesh->star_start[v] + all->stars[all->by_number[v]].count;
    mesh->star = NEW(Local, mesh->star_start[mesh->near_vertices]);
    for (Local v = 0; v < mesh->near_vertices; v++) {
        const Star *star = &all->stars[all->by_number[v]];
        for (Local i = 0; i < star->count; i++)
            mesh->star[mesh->star_start[v] + i] =
                all->corners[star->first + i].slot / (mesh->dim + 1);
    }
}

/* The ghost cells bring the numbers that their owners have given to their vertices. */
static PetscErrorCode create_halo(const CellRecord *const *records, const Stars *all, Mesh *mesh) {
    PetscFunctionBeginUser;
    int per_cell = mesh->dim + 1;
    Local *theirs = NEW(Local, (size_t)(mesh->cells - mesh->owned_cells) * per_cell);
    MPI_Datatype cell;
    PetscCallMPI(MPI_Type_contiguous(per_cell, MPI_INT32_T, &cell));
    PetscCallMPI(MPI_Type_commit(&cell));
    PetscCall(PetscSFBcastBegin(mesh->full_halo, cell, mesh->cell_vertex, theirs, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(mesh->full_halo, cell, mesh->cell_vertex, theirs, MPI_REPLACE));
    PetscCallMPI(MPI_Type_free(&cell));

    Local ghosts = mesh->near_vertices - mesh->owned_vertices;
    PetscSFNode *roots;
    PetscCall(PetscMalloc1(ghosts, &roots));
    for (Local g = 0; g < ghosts; g++) {
        Local slot = all->corners[all->stars[all->by_number[mesh->owned_vertices + g]].first].slot;
        roots[g] = (PetscSFNode){.rank = records[slot / per_cell]->owner,
                                 .index = theirs[slot - mesh->owned_cells * per_cell]};
    }
    free(theirs);
    PetscCall(
        whole_create_halo(mesh->comm, mesh->owned_vertices, ghosts, roots, &mesh->vertex_halo));
    PetscFunctionReturn(0);
}

static PetscErrorCode number_globally(Mesh *mesh) {
    PetscFunctionBeginUser;
    Global owned = mesh->owned_vertices, end;
    PetscCallMPI(MPI_Scan(&owned, &end, 1, MPI_INT64_T, MPI_SUM, mesh->comm));
    Global *number = mesh->vertex_number = NEW(Global, mesh->near_vertices);
    for (Local v = 0; v < owned; v++)
        number[v] = end - owned + v;
    PetscSF halo = mesh->vertex_halo;
    PetscCall(PetscSFBcastBegin(halo, MPI_INT64_T, number, number + owned, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(halo, MPI_INT64_T, number, number + owned, MPI_REPLACE));
    PetscFunctionReturn(0);
}

PetscErrorCode whole_number_vertices(const CellRecord *const *records, Mesh *mesh) {
    PetscFunctionBeginUser;
    mesh->cell_vertex = NEW(Local, (size_t)mesh->cells * (mesh->dim + 1));
    Stars all = {.corners = sort_corners(records, mesh)};
    all.stars = find_stars(all.corners, mesh);
    all.by_number = number_stars(all.stars, mesh);
    fill_stars(&all, mesh);
    PetscCall(create_halo(records, &all, mesh));
    PetscCall(number_globally(mesh));
    free(all.by_number);
    free(all.stars);
    free(all.corners);
    PetscFunctionReturn(0);
}
