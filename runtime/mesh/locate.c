/* Finding points in the mesh. The points go into the bins of a grid and each cell looks through the
 * bins that it overlaps, so the work grows with points plus cells and no search tree is kept. */
#include <math.h>

#include "base/memory.h"
#include "mesh/geometry.h"

/* How far below 0 a barycentric coordinate may be for a point to be in a cell, and near it. */
static const double INSIDE = 1e-12, NEAR = 1e-6;

/* The lowest claim wins: a cell's id, behind all cells that hold the point if it is only near. */
static const Global ONLY_NEAR = INT64_MAX / 2, UNCLAIMED = INT64_MAX;

typedef struct {
    int bins[3];
    double low[3], high[3];
    int *first; /* [bin]: the start of a list of points, linked by ... */
    int *next;  /* ... [point] */
} Grid;

typedef struct {
    const Mesh *mesh;
    const double *points;
    Grid grid;
    Global *claim; /* [point] */
    Local *cell;   /* [point] */
} Search;

static int bin_along(const Grid *grid, int d, double x) {
    double place = (x - grid->low[d]) / (grid->high[d] - grid->low[d]) * grid->bins[d];
    return place > 0 ? (int)fmin(place, grid->bins[d] - 1) : 0;
}

static size_t bin_at(const Grid *grid, int i, int j, int k) {
    return ((size_t)k * (size_t)grid->bins[1] + (size_t)j) * (size_t)grid->bins[0] + (size_t)i;
}

static Grid grid_create(int dim, int count, const double *points) {
    Grid grid = {.bins = {1, 1, 1}};
    for (int d = 0; d < dim; d++) {
        grid.low[d] = INFINITY;
        grid.high[d] = -INFINITY;
        for (int p = 0; p < count; p++) {
            grid.low[d] = fmin(grid.low[d], points[(size_t)p * dim + d]);
            grid.high[d] = fmax(grid.high[d], points[(size_t)p * dim + d]);
        }
        if (grid.high[d] > grid.low[d])
            grid.bins[d] = (int)ceil(pow(count, 1.0 / dim));
    }
    size_t bins = bin_at(&grid, 0, 0, grid.bins[2]);
    grid.first = NEW(int, bins);
    grid.next = NEW(int, count);
    for (size_t bin = 0; bin < bins; bin++)
        grid.first[bin] = NONE;
    for (int p = 0; p < count; p++) {
        int at[3] = {0};
        for (int d = 0; d < dim; d++)
            at[d] = bin_along(&grid, d, points[(size_t)p * dim + d]);
        int *first = &grid.first[bin_at(&grid, at[0], at[1], at[2])];
        grid.next[p] = *first;
        *first = p;
    }
    return grid;
}

static void claim_point(Search *search, Local cell, int p) {
    const Mesh *mesh = search->mesh;
    double lambda[4];
    mesh_barycentric(mesh, cell, search->points + (size_t)p * mesh->dim, lambda);
    bool inside = true;
    for (int i = 0; i <= mesh->dim; i++) {
        if (!(lambda[i] >= -NEAR))
            return;
        inside = inside && lambda[i] >= -INSIDE;
    }
    Global claim = mesh->cell_id[cell] + (inside ? 0 : ONLY_NEAR);
    if (claim < search->claim[p]) {
        search->claim[p] = claim;
        search->cell[p] = cell;
    }
}

static void search_cell(Search *search, Local cell) {
    const Grid *grid = &search->grid;
    int dim = search->mesh->dim, from[3] = {0}, to[3] = {0};
    const double *x = mesh_cell_x(search->mesh, cell);
    for (int d = 0; d < dim; d++) {
        double low = x[d], high = x[d];
        for (int i = 1; i <= dim; i++) {
            low = fmin(low, x[i * dim + d]);
            high = fmax(high, x[i * dim + d]);
        }
        double margin = (dim + 1) * NEAR * (high - low);
        if (high + margin < grid->low[d] || low - margin > grid->high[d])
            return;
        from[d] = bin_along(grid, d, low - margin);
        to[d] = bin_along(grid, d, high + margin);
    }
    for (int k = from[2]; k <= to[2]; k++)
        for (int j = from[1]; j <= to[1]; j++)
            for (int i = from[0]; i <= to[0]; i++)
                for (int p = grid->first[bin_at(grid, i, j, k)]; p != NONE; p = grid->next[p])
                    claim_point(search, cell, p);
}

PetscErrorCode mesh_locate(const Mesh *mesh, int count, const double *points, Local *cells,
                           bool *found) {
    PetscFunctionBeginUser;
    Search search = {mesh, points, grid_create(mesh->dim, count, points), NEW(Global, count),
                     cells};
    for (int p = 0; p < count; p++) {
        search.claim[p] = UNCLAIMED;
        cells[p] = NONE;
    }
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        search_cell(&search, cell);

    Global *winner = NEW(Global, count);
    PetscCallMPI(MPI_Allreduce(search.claim, winner, count, MPI_INT64_T, MPI_MIN, mesh->comm));
    for (int p = 0; p < count; p++) {
        if (search.claim[p] != winner[p])
            cells[p] = NONE;
        if (found)
            found[p] = winner[p] != UNCLAIMED;
    }
    free(winner);
    free(search.claim);
    free(search.grid.first);
    free(search.grid.next);
    PetscFunctionReturn(0);
}
