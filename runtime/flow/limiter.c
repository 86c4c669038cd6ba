/* Each quantity q of taylor.h (the mean, or a derivative at the centroid) is extended linearly to
 * the cell's vertices, and must stay there within the range of q over the cells round the vertex.
 * The least factor that achieves this for the quantities of order j - 1 is alpha_j. From the top
 * down alpha_j = max(alpha_j, alpha_(j+1)), which spares smooth extrema.
 *
 * Two additions keep smooth flow that the plain rule would flatten.
 * - On a wall the cells lie to one side, so any slope towards it makes the vertex an extremum. Each
 *   cell therefore extends q to the mirror image of its centroid in the vertex, and the range grows
 *   as far as all of them agree. Beside a jump they do not agree.
 * - A derivative that hardly varies, such as one across a plane flow, has a range of mere noise,
 *   and would decide the factor of the others. It gets some slack, in proportion to how much less
 *   it varies than the derivative of its order that varies most. */
#include "flow/limiter.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "flow/taylor.h"
#include "mesh/geometry.h"

static const double SLACK = 0.1;

/* What a vertex collects from its cells, for each quantity of each component. All four are minima,
 * so that one reduction serves: a maximum is stored with its sign turned. */
enum { LOW, MINUS_HIGH, MIRROR_LOW, MIRROR_MINUS_HIGH, PARTS };

struct Limiter {
    const Fem *fem;
    Taylor *taylor;
    bool near_surface;
    int width;              /* the quantities of all components */
    double *ranges;         /* [near vertex][PARTS][width] */
    bool *on_wall;          /* [near vertex] */
    bool *skipped, *active; /* [owned cell] */
};

static double *range_at(const Limiter *limiter, Local vertex, int part) {
    return limiter->ranges + ((size_t)vertex * PARTS + part) * limiter->width;
}

static PetscErrorCode share_minima(const Mesh *mesh, int size, double *values) {
    PetscCall(halo_reduce(mesh->vertex_halo, size, values, MPI_MIN));
    return halo_update(mesh->vertex_halo, size, values);
}

static PetscErrorCode find_walls(const Mesh *mesh, bool *on_wall) {
    double *mark = NEW(double, mesh->near_vertices);
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        for (int v = 0; v < mesh->dim; v++)
            mark[mesh_facet_vertex(mesh, facet, v)] = -1;
    PetscCall(share_minima(mesh, 1, mark));
    for (Local vertex = 0; vertex < mesh->near_vertices; vertex++)
        on_wall[vertex] = mark[vertex] < 0;
    free(mark);
    return 0;
}

PetscErrorCode limiter_create_skipping(Fem *fem, const bool *skipped, bool near_surface,
                                       Limiter **result) {
    const Mesh *mesh = fem->mesh;
    Limiter *limiter = *result = NEW(Limiter, 1);
    limiter->fem = fem;
    limiter->near_surface = near_surface;
    limiter->taylor = taylor_create(fem->elements);
    limiter->width = fem->dim * limiter->taylor->quantities;
    limiter->ranges = NEW(double, (size_t)mesh->near_vertices *PARTS * limiter->width);
    limiter->on_wall = NEW(bool, mesh->near_vertices);
    limiter->skipped = NEW(bool, mesh->owned_cells);
    limiter->active = NEW(bool, mesh->owned_cells);
    if (skipped)
        memcpy(limiter->skipped, skipped, mesh->owned_cells * sizeof *skipped);
    return find_walls(mesh, limiter->on_wall);
}

void limiter_destroy(Limiter *limiter) {
    if (!limiter)
        return;
    taylor_destroy(limiter->taylor);
    free(limiter->ranges);
    free(limiter->on_wall);
    free(limiter->skipped);
    free(limiter->active);
    free(limiter);
}

/* ---- The ranges */

static void take_minima(int n, double *restrict least, const double *restrict values) {
#pragma omp simd
    for (int i = 0; i < n; i++)
        least[i] = values[i] < least[i] ? values[i] : least[i];
}

/* offer[2][width] goes into two parts of the range at vertex v of each cell, or with v = NONE at
 * all its vertices. */
static void offer_to_vertices(Limiter *limiter, const Lanes *lanes, int v, int part,
                              const TfVector *offer) {
    const Mesh *mesh = limiter->fem->mesh;
    int n = 2 * limiter->width;
    double rows[TF_LANES][n];
    Lanes in_order = lanes_of_batch(0, TF_LANES);
    tf_scatter(*rows, in_order.cell, TF_LANES, n, n, offer);
    int first = v == NONE ? 0 : v, last = v == NONE ? mesh->dim : v;
    for (int lane = 0; lane < lanes->count; lane++)
        for (int i = first; i <= last; i++)
            take_minima(n, range_at(limiter, mesh_cell_vertex(mesh, lanes->cell[lane], i), part),
                        rows[lane]);
}

static bool touches_wall(const Limiter *limiter, const Lanes *lanes, int v) {
    bool touches = false;
    for (int lane = 0; lane < lanes->count; lane++)
        touches |= limiter->on_wall[mesh_cell_vertex(limiter->fem->mesh, lanes->cell[lane], v)];
    return touches;
}

/* value[component][quantity] and, unless it is null, rise[component][vertex][quantity]. */
static void expand(Limiter *limiter, const Lanes *lanes, const Jacobian *map, const Function *u,
                   TfVector *value, TfVector *rise) {
    Taylor *t = limiter->taylor;
    TfVector nodal[t->dim][t->terms];
    tf_gather(*nodal, u->values, lanes->cell, u->size, u->size);
    for (size_t c = 0; c < (size_t)t->dim; c++)
        taylor_expand(t, map, nodal[c], value + c * t->quantities,
                      rise ? rise + c * (t->dim + 1) * t->quantities : NULL);
}

static void collect_cells(Limiter *limiter, const Lanes *lanes, const Function *u,
                          const Function *previous) {
    int dim = limiter->fem->dim, n = limiter->taylor->quantities, width = limiter->width;
    TfVector value[width], old[width], rise[dim][dim + 1][n], offer[2][width];
    Jacobian map;
    lanes_jacobian(limiter->fem->mesh, lanes, &map);
    expand(limiter, lanes, &map, u, value, **rise);
    expand(limiter, lanes, &map, previous ? previous : u, old, NULL);
    for (int i = 0; i < width; i++) {
        offer[0][i] = tf_min(value[i], old[i]);
        offer[1][i] = -tf_max(value[i], old[i]);
    }
    offer_to_vertices(limiter, lanes, NONE, LOW, *offer);

    for (int v = 0; v <= dim; v++) {
        if (!touches_wall(limiter, lanes, v))
            continue;
        for (int c = 0, i = 0; c < dim; c++) {
            for (int q = 0; q < n; q++, i++) {
                offer[0][i] = value[i] + 2 * rise[c][v][q];
                offer[1][i] = -offer[0][i];
            }
        }
        offer_to_vertices(limiter, lanes, v, MIRROR_LOW, *offer);
    }
}

static void collect_boundary_values(Limiter *limiter) {
    const Mesh *mesh = limiter->fem->mesh;
    const Function *u_D = fem_find_function(limiter->fem, "u_D");
    const Function *fixed = fem_find_function(limiter->fem, "fixed");
    for (Local facet = 0; u_D && fixed && facet < mesh->boundary_facets; facet++) {
        for (int c = 0; c < mesh->dim; c++) {
            for (int v = 0; v < mesh->dim && function_at(fixed, facet)[c] != 0; v++) {
                double value = function_at(u_D, facet)[c * u_D->space.nodes + v];
                double *low = range_at(limiter, mesh_facet_vertex(mesh, facet, v), LOW) +
                              (size_t)c * limiter->taylor->quantities;
                take_minima(1, low, &value);
                take_minima(1, low + limiter->width, &(double){-value});
            }
        }
    }
}

/* The least of the mirror values may raise the high end, and the greatest lower the low end. */
static void widen_on_walls(Limiter *limiter) {
    for (Local vertex = 0; vertex < limiter->fem->mesh->near_vertices; vertex++) {
        double(*range)[limiter->width] = (void *)range_at(limiter, vertex, LOW);
        for (int i = 0; limiter->on_wall[vertex] && i < limiter->width; i++) {
            take_minima(1, &range[LOW][i], &(double){-range[MIRROR_MINUS_HIGH][i]});
            take_minima(1, &range[MINUS_HIGH][i], &(double){-range[MIRROR_LOW][i]});
        }
    }
}

static PetscErrorCode find_ranges(Limiter *limiter, const Function *u, const Function *previous) {
    const Mesh *mesh = limiter->fem->mesh;
    int size = PARTS * limiter->width;
    for (size_t i = 0; i < (size_t)mesh->near_vertices * size; i++)
        limiter->ranges[i] = INFINITY;
    Lanes lanes;
    for (Local next = 0; lanes_next(mesh, NULL, &next, &lanes);)
        collect_cells(limiter, &lanes, u, previous);
    collect_boundary_values(limiter);
    PetscCall(share_minima(mesh, size, limiter->ranges));
    widen_on_walls(limiter);
    return 0;
}

/* ---- The factors */

/* One component's quantities in a batch of cells. */
typedef struct {
    const TfVector *value;            /* [quantity] */
    const TfVector *rise;             /* [vertex][quantity] */
    const TfVector *low, *minus_high; /* [vertex * stride + quantity] */
    int stride;
} Slopes;

/* The factor for the quantities of one order. It is kept as a fraction, to divide only once. */
static TfVector factor_of_order(const Taylor *t, const Slopes *s, int order) {
    int first = t->order_start[order], end = t->order_start[order + 1];
    TfVector variation[end - first], greatest = {0};
    for (int q = first; q < end; q++) {
        variation[q - first] = tf_splat(0);
        for (int v = 0; v <= t->dim; v++)
            variation[q - first] =
                tf_max(variation[q - first], tf_abs(s->rise[v * t->quantities + q]));
        greatest = tf_max(greatest, variation[q - first]);
    }
    TfVector alpha = tf_splat(1);
    for (int q = first; q < end; q++) {
        TfVector slack = SLACK * (greatest - variation[q - first]);
        TfVector above = tf_splat(1), below = tf_splat(1);
        for (int v = 0; v <= t->dim; v++) {
            TfVector rise = s->rise[v * t->quantities + q];
            int at = v * s->stride + q;
            TfVector room = slack + tf_select(rise > 0, -s->minus_high[at] - s->value[q],
                                              s->value[q] - s->low[at]);
            TfMask tighter = room * below < above * tf_abs(rise);
            above = tf_select(tighter, room, above);
            below = tf_select(tighter, tf_abs(rise), below);
        }
        alpha = tf_min(alpha, above / below);
    }
    return alpha;
}

static void limit_cells(Limiter *limiter, const Lanes *lanes, Function *u) {
    const Mesh *mesh = limiter->fem->mesh;
    Taylor *t = limiter->taylor;
    int dim = t->dim, n = t->quantities, width = limiter->width;
    TfVector ranges[dim + 1][2][dim][n];
    for (int v = 0; v <= dim; v++) {
        Local vertices[TF_LANES];
        for (int lane = 0; lane < TF_LANES; lane++)
            vertices[lane] = mesh_cell_vertex(mesh, lanes->cell[lane], v);
        tf_gather(**ranges[v], limiter->ranges, vertices, PARTS * width, 2 * width);
    }
    Jacobian map;
    lanes_jacobian(mesh, lanes, &map);
    TfVector nodal[dim][t->terms], change[t->terms], value[n], rise[dim + 1][n], alpha[t->degree];
    tf_gather(*nodal, u->values, lanes->cell, u->size, u->size);
    for (int c = 0; c < dim; c++) {
        taylor_expand(t, &map, nodal[c], value, *rise);
        Slopes slopes = {value, *rise, ranges[0][LOW][c], ranges[0][MINUS_HIGH][c], 2 * width};
        TfVector higher = {0};
        for (int order = t->degree - 1; order >= 0; order--)
            alpha[order] = higher = tf_max(higher, factor_of_order(t, &slopes, order));
        taylor_scale(t, alpha, change);
        for (int node = 0; node < t->terms; node++)
            nodal[c][node] += change[node];
    }
    tf_scatter(u->values, lanes->cell, lanes->count, u->size, u->size, *nodal);
}

static bool touches_surface(const Mesh *mesh, const Function *c, Local cell) {
    for (int v = 0; c && v <= mesh->dim; v++) {
        Local vertex = mesh_cell_vertex(mesh, cell, v);
        for (Local i = mesh->star_start[vertex]; i < mesh->star_start[vertex + 1]; i++)
            if ((c->values[mesh->star[i]] > 0.5) != (c->values[cell] > 0.5))
                return true;
    }
    return false;
}

PetscErrorCode limiter_apply(Limiter *limiter, Function *u, const Function *u_previous,
                             const bool *only_cells) {
    if (!limiter)
        return 0;
    const Mesh *mesh = limiter->fem->mesh;
    PetscCall(find_ranges(limiter, u, u_previous));
    const Function *c = fem_find_function(limiter->fem, "c");
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        limiter->active[cell] = !limiter->skipped[cell] && (!only_cells || only_cells[cell]) &&
                                (!limiter->near_surface || touches_surface(mesh, c, cell));
    Lanes lanes;
    for (Local next = 0; lanes_next(mesh, limiter->active, &next, &lanes);)
        limit_cells(limiter, &lanes, u);
    return 0;
}
