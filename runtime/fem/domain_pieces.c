/* The pieces of cut cells and facets, laid out in lanes for the kernels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/domain.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"

/* The level at the vertices of a cell other than `left_out`. */
static void level_of(const Fem *fem, Local cell, int left_out, double *level) {
    const double *values = function_at(fem->cut, cell);
    for (int v = 0; v <= fem->dim; v++)
        if (v != left_out)
            *level++ = fem->cut_sign * values[v];
}

static int surface_pieces(const Fem *fem, Local cell, const double *level, Simplex *pieces) {
    double gradients[MOST_VERTICES * 3], square = 0;
    mesh_barycentric_gradients(fem->mesh, cell, gradients);
    for (int i = 0; i < fem->dim; i++) {
        double slope = 0;
        for (int v = 0; v <= fem->dim; v++)
            slope += level[v] * gradients[v * fem->dim + i];
        square += slope * slope;
    }
    int count = pieces_of_plane(fem->dim, level, pieces);
    for (int i = 0; i < count; i++)
        pieces[i].share *= sqrt(square);
    return count;
}

static int pieces_of_lane(const Fem *fem, const Domain *domain, const TfBatch *batch, int lane,
                          Simplex *pieces) {
    double level[2][MOST_VERTICES] = {{0}};
    if (domain->measure == TF_CELL) {
        level_of(fem, batch->cell[0][lane], NONE, level[0]);
        return domain->part == TF_SURFACE
                   ? surface_pieces(fem, batch->cell[0][lane], level[0], pieces)
                   : pieces_wet(fem->dim, level[0], pieces);
    }
    for (int side = 0; side <= (domain->measure == TF_INTERIOR_FACET); side++)
        level_of(fem, batch->cell[side][lane], batch->local[side], level[side]);
    Patch facet = patch_whole(fem->dim);
    return pieces_wet_by_either(&facet, level[0], level[1], pieces);
}

static void put_in_lane(const Simplex *from, int lane, TfPiece *to) {
    for (int v = 0; v < MOST_VERTICES; v++)
        for (int axis = 0; axis < 3; axis++)
            to->vertex[v][axis][lane] = from->vertex[v][axis + 1];
    to->share[lane] = from->share;
    to->inside[0][lane] = from->wet[0];
    to->inside[1][lane] = from->wet[1];
}

/* Returns the count of the lane that has most. Spare places repeat a piece, with no share: an
 * integrand that is finite on the pieces then stays so. */
static int fill_batch(const Fem *fem, const Domain *domain, const TfBatch *batch, TfPiece *to) {
    Simplex pieces[TF_LANES][MOST_POLYGON_PIECES];
    int count[TF_LANES] = {0}, most = 1;
    for (int lane = 0; lane < batch->count; lane++) {
        count[lane] = pieces_of_lane(fem, domain, batch, lane, pieces[lane]);
        most = PetscMin(PetscMax(most, count[lane]), TF_MOST_PIECES);
        if (count[lane] == 0)
            pieces[lane][0] = (Simplex){.share = 0};
    }
    for (int lane = 0; lane < TF_LANES && batch->count > 0; lane++) {
        int from = PetscMin(lane, batch->count - 1);
        for (int i = 0; i < most; i++) {
            put_in_lane(&pieces[from][i < count[from] ? i : 0], lane, &to[i]);
            if (i >= count[from])
                to[i].share[lane] = 0;
        }
    }
    return most;
}

static void reserve(Domain *domain, size_t used, size_t wanted) {
    if (wanted <= domain->room)
        return;
    domain->room = wanted + wanted / 2;
    TfPiece *store = NEW(TfPiece, domain->room);
    if (used)
        memcpy(store, domain->store, used * sizeof *store);
    free(domain->store);
    domain->store = store;
}

void domain_fill_pieces(const Fem *fem, Domain *domain) {
    free(domain->pieces);
    domain->pieces = NEW(TfPieces, domain->count);
    size_t used = 0;
    for (int b = 0; b < domain->count; b++) {
        reserve(domain, used, used + TF_MOST_PIECES);
        domain->pieces[b].count =
            fill_batch(fem, domain, &domain->batches[b], domain->store + used);
        used += (size_t)domain->pieces[b].count;
    }
    for (int b = domain->count - 1; b >= 0; b--) {
        used -= (size_t)domain->pieces[b].count;
        domain->pieces[b].piece = domain->store + used;
    }
}
