/* Lays out one rank's records as the cells, facets and groups of a Mesh. */
#include <math.h>

#include "mesh/array.h"
#include "mesh/geometry.h"
#include "mesh/simplex.h"
#include "mesh/whole.h"

typedef struct {
    const Whole *whole;
    const CellRecord **records; /* [cell] */
    Local *cell;                /* [record] */
} Layout;

static int compare_places(const void *place, const void *record) {
    return ORDER(*(const int32_t *)place, ((const CellRecord *)record)->place);
}

/* Where the record is in this rank's list, which holds every neighbour of an owned cell. */
static Local find_record(const Whole *whole, int32_t place) {
    if (whole->count == whole->outline.cells)
        return place;
    const CellRecord *record =
        bsearch(&place, whole->cells, (size_t)whole->count, sizeof *record, compare_places);
    return (Local)(record - whole->cells);
}

/* Owned cells, then near ghosts, then far ones. The ghosts of each kind are in their owners' order,
 * so that a message fills one stretch of an array. */
static void order_cells(Layout *layout, int rank, Mesh *mesh) {
    enum { OWNED, NEAR, FAR };
    const Whole *whole = layout->whole;
    struct {
        int32_t kind, owner, record;
    } *keys = allocate((size_t)whole->count, sizeof *keys);
    for (Local r = 0; r < whole->count; r++) {
        keys[r].owner = whole->cells[r].owner;
        keys[r].kind = keys[r].owner == rank ? OWNED : FAR;
        keys[r].record = r;
    }
    for (Local r = 0; r < whole->count; r++)
        for (int f = 0; f <= mesh->dim && keys[r].kind == OWNED; f++) {
            int32_t place = whole->cells[r].neighbour[f];
            Local other = place == NONE ? r : find_record(whole, place);
            if (keys[other].kind == FAR)
                keys[other].kind = NEAR;
        }
    qsort(keys, (size_t)whole->count, sizeof *keys, array_compare_triples);
    mesh->cells = whole->count;
    for (Local c = 0; c < mesh->cells; c++) {
        layout->records[c] = &whole->cells[keys[c].record];
        layout->cell[keys[c].record] = c;
        mesh->owned_cells += keys[c].kind == OWNED;
        mesh->near_cells += keys[c].kind != FAR;
    }
    free(keys);
}

static void fill_cells(const Layout *layout, Mesh *mesh) {
    int dim = mesh->dim;
    size_t cells = (size_t)mesh->cells, corners = (size_t)dim + 1, coordinates = corners * dim;
    mesh->cell_id = NEW(Global, cells);
    mesh->cell_node = NEW(Global, cells * corners);
    mesh->x = NEW(double, (cells * coordinates));
    mesh->volume = NEW(double, cells);
    mesh->centroid = NEW(double, (cells * dim));
    for (size_t c = 0; c < cells; c++) {
        const CellRecord *record = layout->records[c];
        mesh->cell_id[c] = record->id;
        for (size_t i = 0; i < corners; i++)
            mesh->cell_node[c * corners + i] = record->node[i];
        memcpy(mesh->x + c * coordinates, record->x, coordinates * sizeof(double));
        mesh->volume[c] = fabs(simplex_signed_volume(dim, record->x));
        simplex_centre(dim, dim + 1, record->x, mesh->centroid + c * dim);
    }
}

/* Also counts the facets. Each is made by the first of its cells, which is an owned one. */
static void fill_neighbours(const Layout *layout, Mesh *mesh) {
    int corners = mesh->dim + 1;
    mesh->cell_neighbour = NEW(Local, (size_t)mesh->owned_cells * corners);
    for (Local c = 0; c < mesh->owned_cells; c++)
        for (int f = 0; f < corners; f++) {
            int32_t place = layout->records[c]->neighbour[f];
            Local other = place == NONE ? NONE : layout->cell[find_record(layout->whole, place)];
            mesh->cell_neighbour[c * corners + f] = other;
            mesh->boundary_facets += other == NONE;
            mesh->facets += other == NONE || other > c;
        }
}

static void set_side(Mesh *mesh, Local facet, int side, Local cell, int local) {
    mesh->facet_cell[2 * facet + side] = cell;
    mesh->facet_local[2 * facet + side] = (int8_t)local;
    if (cell != NONE && cell < mesh->owned_cells)
        mesh->cell_facet[cell * (mesh->dim + 1) + local] = facet;
}

static void fill_facets(const Layout *layout, Mesh *mesh) {
    int corners = mesh->dim + 1;
    size_t facets = (size_t)mesh->facets;
    mesh->cell_facet = NEW(Local, (size_t)mesh->owned_cells * corners);
    mesh->facet_cell = NEW(Local, 2 * facets);
    mesh->facet_local = NEW(int8_t, 2 * facets);
    mesh->area = NEW(double, facets);
    mesh->normal = NEW(double, (facets * mesh->dim));
    Local boundary = 0, interior = mesh->boundary_facets;
    for (Local c = 0; c < mesh->owned_cells; c++)
        for (int f = 0; f < corners; f++) {
            Local other = mesh->cell_neighbour[c * corners + f];
            if (other != NONE && other < c)
                continue;
            Local facet = other == NONE ? boundary++ : interior++;
            int facing = other == NONE ? NONE : layout->records[c]->facing[f];
            int side = other != NONE &&
                       (facing != f ? facing < f : mesh->cell_id[other] < mesh->cell_id[c]);
            set_side(mesh, facet, side, c, f);
            set_side(mesh, facet, 1 - side, other, facing);
            mesh_measure_facet(mesh, facet);
        }
}

static void fill_groups(const Layout *layout, Mesh *mesh) {
    const Membership *memberships = layout->whole->memberships;
    for (Local facet = 0; facet < mesh->boundary_facets; facet++) {
        const CellRecord *record = layout->records[mesh->facet_cell[2 * (size_t)facet]];
        int32_t first = record->membership[mesh->facet_local[2 * (size_t)facet]];
        for (int32_t m = first; m != NONE; m = memberships[m].rest) {
            FacetGroup *group = &mesh->groups[memberships[m].group];
            group->facets = array_grow(group->facets, group->count, sizeof(Local));
            group->facets[group->count++] = facet;
        }
    }
}

static PetscErrorCode create_halo(const Layout *layout, const Mesh *mesh, Local end,
                                  PetscSF *halo) {
    PetscFunctionBeginUser;
    Local ghosts = end - mesh->owned_cells;
    PetscSFNode *roots;
    PetscCall(PetscMalloc1(ghosts, &roots));
    for (Local g = 0; g < ghosts; g++) {
        const CellRecord *record = layout->records[mesh->owned_cells + g];
        roots[g] = (PetscSFNode){.rank = record->owner, .index = record->index};
    }
    PetscCall(whole_create_halo(mesh->comm, mesh->owned_cells, ghosts, roots, halo));
    PetscFunctionReturn(0);
}

PetscErrorCode whole_lay_out(const Whole *whole, Mesh *mesh) {
    PetscFunctionBeginUser;
    int rank;
    PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
    Layout layout = {whole, NEW(const CellRecord *, whole->count), NEW(Local, whole->count)};
    order_cells(&layout, rank, mesh);
    PetscCall(create_halo(&layout, mesh, mesh->near_cells, &mesh->near_halo));
    PetscCall(create_halo(&layout, mesh, mesh->cells, &mesh->full_halo));
    PetscCall(whole_number_vertices(layout.records, mesh));
    fill_cells(&layout, mesh);
    fill_neighbours(&layout, mesh);
    fill_facets(&layout, mesh);
    fill_groups(&layout, mesh);
    free(layout.cell);
    free(layout.records);
    PetscFunctionReturn(0);
}
