#include "surface/sharp/parcels.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/array.h"
#include "mesh/pieces.h"
#include "surface/sharp/deformation.h"

/* A piece of the surface that is much narrower than this share of its cell does not turn: the
 * velocity's gradient there is the air's, and may be wild. */
static const double NARROW = 0.03;

static const TfLagrange *facet_element(const Fem *fem) {
    return &fem->elements->facet[fem->degree];
}

static double *linear_projection(const Fem *fem) {
    const TfLagrange *element = facet_element(fem);
    const double *inverse = fem->elements->facet[1].inverse_mass,
                 *mass = fem->elements->bdm.facet_mass;
    int dim = fem->dim, m = element->nodes;
    double *P = NEW(double, dim *m);
    for (int v = 0; v < dim; v++)
        for (int i = 0; i < m; i++) {
            double dual = array_dot((size_t)dim, inverse + v * dim, element->points + i * dim);
            array_add((size_t)m, dual, mass + i * m, P + v * m);
        }
    return P;
}

Parcels *parcels_create(Fem *fem, const Transport *transport, const Function *level) {
    const Mesh *mesh = fem->mesh;
    Parcels *parcels = NEW(Parcels, 1);
    *parcels =
        (Parcels){.fem = fem,
                  .transport = transport,
                  .level = level,
                  .w_n = fem_function(fem, "w_n", fem->V),
                  .w_star = fem_function(fem, "w_star", fem->V),
                  .absorbs = fem_find_function(fem, "waves/absorbs"),
                  .to_linear = linear_projection(fem),
                  .inlets = NEW(double, mesh->boundary_facets * mesh->dim),
                  .leaving = NEW(Crossing, (size_t)mesh->near_cells * (size_t)(mesh->dim + 1)),
                  .entering = NEW(Crossing, mesh->boundary_facets)};
    return parcels;
}

void parcels_destroy(Parcels *parcels) {
    free(parcels->to_linear);
    free(parcels->inlets);
    free(parcels->leaving);
    free(parcels->entering);
    free(parcels);
}

void parcels_velocity(const Parcels *parcels, Local cell, double *w) {
    const double *start = function_at(parcels->w_n, cell),
                 *end = function_at(parcels->w_star, cell);
    double middle = parcels->transport->middle;
#pragma omp simd
    for (int i = 0; i < parcels->w_n->size; i++)
        w[i] = start[i] + middle * (end[i] - start[i]);
}

Vec3 parcels_velocity_at(const Parcels *parcels, const double *w, const double *lambda) {
    const Fem *fem = parcels->fem;
    int n = fem->V.nodes;
    const double *last = w + (fem->dim - 1) * n;
    double phi[n];
    Vec3 sum = {0};
    fem->elements->cell[fem->degree].evaluate(lambda, phi);
    for (int i = 0; i < n; i++)
        sum = vec_add(sum, phi[i], (Vec3){w[i], w[n + i], last[i]});
    sum.z = fem->dim == 3 ? sum.z : 0;
    return sum;
}

/* ---- The drift of a plane */

/* Where the plane crosses the edges. Returns their number. */
static int find_corners(int dim, const double *level, double corners[][MOST_VERTICES]) {
    int count = 0;
    for (int a = 0; a <= dim; a++)
        for (int b = 0; b <= dim && level[a] > 0; b++)
            if (level[b] <= 0) {
                corners[count][a] = level[b] / (level[b] - level[a]);
                corners[count++][b] = level[a] / (level[a] - level[b]);
            }
    return count;
}

/* The level at the end of the sub-cycle. Its fall is fitted, as a linear function, to the velocity
 * on the plane alone. Further into the air the polynomial is held by no more than the air's
 * inertia. */
static void drift(const Parcels *parcels, Local cell, const Deformation *moved, const double *w,
                  double *after) {
    int dim = parcels->fem->dim;
    const double *level = function_at(parcels->level, cell);
    double corners[4][MOST_VERTICES] = {{0}}, centre[MOST_VERTICES] = {0};
    int count = find_corners(dim, level, corners);
    for (int i = 0; i < count; i++)
        for (int v = 0; v < MOST_VERTICES; v++)
            centre[v] += corners[i][v] / count;
    double reach = transport_reach(parcels->transport, cell);
    Vec3 rise = deformation_sum(dim, level, moved->gradients[0]);
    Vec3 middle = vec_load(3, centre + 1), b = {0};
    Sym3 A = {NARROW * NARROW, NARROW * NARROW, NARROW * NARROW, 0, 0, 0};
    for (int i = 0; i < count; i++) {
        Vec3 d = vec_add(vec_load(3, corners[i] + 1), -1, middle);
        sym_add(&A, 1, d, d);
        Vec3 way = vec_add(deformation_sum(dim, corners[i], moved->shift), reach,
                           parcels_velocity_at(parcels, w, corners[i]));
        b = vec_add(b, vec_dot(rise, way), d);
    }
    Sym3 inverse = sym_inverse(A, 0);
    Vec3 slope = sym_apply(&inverse, b);
    Vec3 way = vec_add(deformation_sum(dim, centre, moved->shift), reach,
                       parcels_velocity_at(parcels, w, centre));
    double fall = vec_dot(rise, way) - vec_dot(slope, middle);
    const double along_edges[] = {0, slope.x, slope.y, slope.z};
    for (int v = 0; v <= dim; v++)
        after[v] = level[v] - fall - along_edges[v] + vec_dot(rise, moved->shift[v]);
}

/* ---- The flux through a facet */

typedef struct {
    Vec3 w;     /* times the sub-cycle's length */
    double out; /* the volume that would cross the whole facet at this speed */
} FacetNode;

/* A facet as the fluid that crosses it one way sees it. */
typedef struct {
    const Fem *fem;
    const FacetNode *nodes;
    Patch patch;        /* where it goes that way */
    Vec3 turn;          /* the change of its area times its normal that way */
    double level[2][3]; /* at the start and at the end */
} Passage;

/* The share of the time for which a point is wet, and the mean share that is left after that. */
static double wet_time(double before, double after, double *left) {
    double from = 0, to = 1;
    if ((before > 0) != (after > 0))
        *(before > 0 ? &to : &from) = before / (before - after);
    *left = 1 - (from + to) / 2;
    return to - from;
}

static Parcel integrate(const Passage *passage, const Simplex *pieces, int count) {
    const Fem *fem = passage->fem;
    const TfLagrange *element = facet_element(fem);
    Vec3 before = vec_load(3, passage->level[0]), after = vec_load(3, passage->level[1]);
    double phi[element->nodes], lambda[MOST_VERTICES];
    Parcel parcel = {0};
    for (const Simplex *piece = pieces; piece < pieces + count; piece++) {
        bool changes = piece->wet[0] != piece->wet[1];
        const TfQuadrature *rule = &fem->elements->facet_rules[fem->degree + 1 + changes];
        for (int q = 0; q < rule->count; q++) {
            simplex_point(piece, fem->dim, rule->points + q * fem->dim, lambda);
            element->evaluate(lambda, phi);
            FacetNode at = {0};
            for (int i = 0; i < element->nodes; i++)
                at = (FacetNode){vec_add(at.w, phi[i], passage->nodes[i].w),
                                 at.out + phi[i] * passage->nodes[i].out};
            Vec3 point = vec_load(3, lambda);
            double left = 0.5, volume = piece->share * rule->weights[q] * at.out;
            if (changes) {
                double time = wet_time(vec_dot(before, point), vec_dot(after, point), &left);
                volume = time * (volume + piece->share * rule->weights[q] * (0.5 - left) *
                                              vec_dot(at.w, passage->turn));
            }
            for (int i = 0; i < 3; i++)
                parcel.moments[i] += volume * lambda[i];
            parcel.travel = vec_add(parcel.travel, volume * left, at.w);
        }
    }
    return parcel;
}

static Parcel all_of(const Passage *passage) {
    Simplex pieces[MOST_POLYGON_PIECES];
    return integrate(passage, pieces, pieces_of_patch(&passage->patch, pieces));
}

/* Sets the patch, and returns all that crosses it. The facet is divided where the linear part of
 * the flux changes sign. That is the same line from both sides, so what crosses one way less what
 * crosses the other is exactly the net flux. If either would be negative, the facet is not divided.
 */
static Parcel find_patch(const Parcels *parcels, Passage *passage) {
    const TfLagrange *element = facet_element(parcels->fem);
    int dim = parcels->fem->dim, outward = 0;
    double linear[3] = {0}, net = 0;
    for (int v = 0; v < dim; v++) {
        for (int i = 0; i < element->nodes; i++)
            linear[v] += parcels->to_linear[v * element->nodes + i] * passage->nodes[i].out;
        net += linear[v] / dim;
        outward += linear[v] > 0;
    }
    Patch whole = patch_whole(dim);
    if (outward > 0 && outward < dim) {
        passage->patch = patch_clip(&whole, linear, 1);
        Parcel all = all_of(passage);
        if (parcel_volume(&all) >= fmax(net, 0))
            return all;
    }
    passage->patch = whole;
    return net > 0 ? all_of(passage) : (Parcel){0};
}

/* c is the colour of what crosses, unless the levels say otherwise. */
static Crossing cross(const Parcels *parcels, Passage *passage, double c) {
    Crossing crossing = {.all = find_patch(parcels, passage)};
    int dim = parcels->fem->dim, wet = 0, dry = 0;
    for (int i = 0; i < 2 * dim; i++) {
        wet += passage->level[i / dim][i % dim] > 0;
        dry += passage->level[i / dim][i % dim] < 0;
    }
    if (!wet || !dry || parcel_volume(&crossing.all) <= 0) {
        parcel_add(&crossing.wet, wet ? 1 : dry ? 0 : c, &crossing.all);
        return crossing;
    }
    Simplex pieces[MOST_POLYGON_PIECES];
    int count = pieces_wet_by_either(&passage->patch, passage->level[0], passage->level[1], pieces);
    crossing.wet = integrate(passage, pieces, count);
    /* The flux may turn within the patch. */
    if (!(parcel_volume(&crossing.wet) > 0))
        crossing.wet = (Parcel){0};
    else if (parcel_volume(&crossing.wet) > parcel_volume(&crossing.all))
        crossing.wet = crossing.all;
    return crossing;
}

/* The flux is that of side 0, as for the forms of transport.h. */
static void load_facet(const Parcels *parcels, Local cell, int f, FacetNode *nodes) {
    const Fem *fem = parcels->fem;
    const Transport *transport = parcels->transport;
    const Mesh *mesh = fem->mesh;
    size_t facet = (size_t)transport_facet(transport, cell, f);
    int dim = fem->dim, m = facet_element(fem)->nodes;
    const int *node = fem->elements->facet_nodes + mesh->facet_local[2 * facet] * m;
    const double *start = function_at(parcels->w_n, mesh->facet_cell[2 * facet]);
    const double *end = function_at(parcels->w_star, mesh->facet_cell[2 * facet]);
    bool far_side = transport_side(transport, cell, f);
    Vec3 area = vec_scale(far_side ? -mesh->area[facet] : mesh->area[facet],
                          vec_load(dim, mesh->normal + facet * (size_t)dim));
    for (int i = 0; i < m; i++) {
        double w[3] = {0};
        for (int c = 0, j = node[i]; c < dim; c++, j += fem->V.nodes)
            w[c] = start[j] + transport->middle * (end[j] - start[j]);
        nodes[i].out = transport->dt * vec_dot(vec_load(3, w), area);
    }
}

/* Beyond a WaveBoundary the surface is level with the middle of the cell's plane. Were it that
 * plane itself, the inflow would feed the plane's own tilt. */
static void level_beyond(const Parcels *parcels, Local cell, int f, double *level) {
    int dim = parcels->fem->dim;
    const double *x = mesh_cell_x(parcels->fem->mesh, cell) + dim - 1;
    Section section = cut_section(dim, function_at(parcels->level, cell));
    double height = 0;
    for (int v = 0; v <= dim; v++)
        height += section.centroid[v] * x[v * dim];
    for (int v = 0; v < dim && section.rate > 0; v++)
        level[v] = height - x[(v + (v >= f)) * dim];
}

static void send_through(Parcels *parcels, Local cell, int f, Vec3 turn, const double *w,
                         const double *after) {
    const Fem *fem = parcels->fem;
    const Transport *transport = parcels->transport;
    int dim = fem->dim, m = facet_element(fem)->nodes, n = fem->V.nodes;
    FacetNode nodes[m];
    load_facet(parcels, cell, f, nodes);
    for (int i = 0; i < m; i++) {
        const double *at = w + fem->elements->facet_nodes[f * m + i];
        nodes[i].w = vec_scale(transport->dt, (Vec3){at[0], at[n], dim == 3 ? at[2 * n] : 0});
    }
    Passage passage = {.fem = fem, .nodes = nodes, .turn = turn};
    for (int i = 0; i < m && transport_is_sealed(transport, transport_facet(transport, cell, f));
         i++)
        nodes[i].out = 0;
    for (int v = 0; v < dim; v++) {
        passage.level[0][v] = function_at(parcels->level, cell)[v + (v >= f)];
        passage.level[1][v] = after[v + (v >= f)];
    }
    double c = transport->c->values[cell];
    *parcels_leaving(parcels, cell, f) = cross(parcels, &passage, c);
    Local facet = transport_facet(transport, cell, f);
    if (facet >= fem->mesh->boundary_facets)
        return;
    /* What comes in from outside has the given colours, or those that the facet has now. */
    bool given = transport_inflow_is_given(transport, facet);
    if (parcels->absorbs && parcels->absorbs->values[facet] != 0 && is_cut(c))
        level_beyond(parcels, cell, f, passage.level[0]);
    for (int v = 0; v < dim; v++)
        passage.level[0][v] = passage.level[1][v] =
            given ? parcels->inlets[facet * dim + v] : passage.level[0][v];
    for (int i = 0; i < m; i++)
        nodes[i].out = -nodes[i].out;
    passage.turn = vec_scale(-1, turn);
    parcels->entering[facet] = cross(parcels, &passage, given ? transport->inflow[facet] : c);
}

void parcels_send(Parcels *parcels) {
    const Transport *transport = parcels->transport;
    double w[parcels->w_n->size];
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        double after[MOST_VERTICES] = {0};
        parcels_velocity(parcels, cell, w);
        bool cut = is_cut(transport->c->values[cell]);
        Deformation moved = cut ? deformation_of(transport, cell) : (Deformation){0};
        if (cut)
            drift(parcels, cell, &moved, w, after);
        for (int f = 0; f <= parcels->fem->dim; f++)
            send_through(parcels, cell, f, moved.turn[f], w, after);
    }
}
