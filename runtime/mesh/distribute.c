/* Sends each rank the records that it owns, and those that share a vertex with them. */
#include "mesh/array.h"
#include "mesh/whole.h"

/* A corner of a cell, as the home of its vertex sees it. */
typedef struct {
    int32_t vertex, owner, place;
} Corner;

/* A rank needs a cell. */
typedef struct {
    int32_t place, rank, unused;
} Need;

Post whole_post_corners(const Whole *whole) {
    int corners = whole->outline.dim + 1;
    int32_t *vertices = NEW(int32_t, (size_t)whole->count * corners);
    for (Local i = 0; i < whole->count * corners; i++)
        vertices[i] = whole->cells[i / corners].vertex[i % corners];
    Post post = post_home(whole->team, whole->outline.vertices, whole->count * corners, vertices);
    free(vertices);
    return post;
}

/* Each owner numbers its cells along the curve, which is the order in which they reach it. */
static void number_cells(Whole *whole) {
    int32_t *owners = NEW(int32_t, whole->count);
    for (Local c = 0; c < whole->count; c++)
        owners[c] = whole->cells[c].owner;
    Post post = post_to(whole->team, whole->count, owners);
    int32_t *answers = NEW(int32_t, post.received);
    for (Local c = 0; c < post.received; c++)
        answers[c] = c;
    int32_t *indices = post_reply(&post, answers, sizeof *answers);
    for (Local c = 0; c < whole->count; c++)
        whole->cells[c].index = indices[c];
    post_clear(&post);
    FREE_ALL(indices, answers, owners);
}

/* All corners at the vertices that are at home here, sorted. */
static Corner *gather_corners(const Whole *whole, Local *count) {
    int per_cell = whole->outline.dim + 1;
    Post post = whole_post_corners(whole);
    Corner *corners = NEW(Corner, post.sent);
    for (Local i = 0; i < post.sent; i++) {
        const CellRecord *cell = &whole->cells[i / per_cell];
        corners[i] = (Corner){cell->vertex[i % per_cell], cell->owner, cell->place};
    }
    Corner *arrived = post_send(&post, corners, sizeof *corners);
    *count = post.received;
    qsort(arrived, (size_t)*count, sizeof *arrived, array_compare_triples);
    post_clear(&post);
    free(corners);
    return arrived;
}

/* Each owner of a cell at a vertex needs the others' cells there. */
static Need *list_ghosts(const Corner *corners, Local corner_count, Local *count) {
    Need *needs = NEW(Need, 0);
    *count = 0;
    for (Local first = 0, end = 0; first < corner_count; first = end) {
        while (end < corner_count && corners[end].vertex == corners[first].vertex)
            end++;
        for (Local i = first; i < end; i++) {
            if (i > first && corners[i].owner == corners[i - 1].owner)
                continue;
            for (Local j = first; j < end; j++)
                if (corners[j].owner != corners[i].owner) {
                    needs = array_grow(needs, *count, sizeof *needs);
                    needs[(*count)++] = (Need){corners[j].place, corners[i].owner, 0};
                }
        }
    }
    return needs;
}

/* Who needs the records that this rank holds, sorted. */
static Need *find_needs(const Whole *whole, Local *count) {
    Local corner_count, ghost_count;
    Corner *corners = gather_corners(whole, &corner_count);
    Need *ghosts = list_ghosts(corners, corner_count, &ghost_count);
    int32_t *places = NEW(int32_t, ghost_count);
    for (Local g = 0; g < ghost_count; g++)
        places[g] = ghosts[g].place;
    Post post = post_home(whole->team, whole->outline.cells, ghost_count, places);
    Need *needs = post_send(&post, ghosts, sizeof *ghosts);
    *count = post.received + whole->count;
    needs = reallocate(needs, (size_t)*count, sizeof *needs);
    for (Local c = 0; c < whole->count; c++)
        needs[post.received + c] = (Need){whole->cells[c].place, whole->cells[c].owner, 0};
    *count = array_sort_unique(needs, *count, sizeof *needs, array_compare_triples);
    post_clear(&post);
    FREE_ALL(places, ghosts, corners);
    return needs;
}

void whole_distribute(Whole *whole) {
    number_cells(whole);
    if (!whole->team.others)
        return;
    Local count;
    Need *needs = find_needs(whole, &count);
    int32_t *to = NEW(int32_t, count), first = team_first(whole->team, whole->outline.cells);
    CellRecord *copies = NEW(CellRecord, count);
    for (Local i = 0; i < count; i++) {
        to[i] = needs[i].rank;
        copies[i] = whole->cells[needs[i].place - first];
    }
    FREE_ALL(whole->cells, needs);
    Post post = post_to(whole->team, count, to);
    whole->cells = post_send(&post, copies, sizeof *copies);
    whole->count = post.received;
    post_clear(&post);
    FREE_ALL(copies, to);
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
