#include "flow/hybrid/hybrid.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/phase.h"
#include "base/world.h"
#include "flow/hybrid/condensed.h"
#include "mesh/basins.h"
#include "mesh/geometry.h"
#include "mesh/simplex.h"
#include "solve/stacks.h"
#include "solve/two_level.h"

/* Beyond this spread of a cell's eigenvalues, single precision may lose the least: at 5e5 it has.
 */
static const double WIDEST_SPREAD = 1e5;

/* A bilinear form and its right-hand side. */
typedef struct {
    Form *A, *rhs;
    double *given;
    size_t size;
} Leak;

struct Hybrid {
    const Fem *fem;
    const Mass *mass;
    Function *p_facet;
    Leak on_facets, in_cells;
    Form *gradient;
    Condensed *S;
    Yielding *yielding;
    int moves;
    Galerkin *entries;   /* of the coarse operator, or else of S */
    Galerkin *stacked;   /* S within stacks of flat cells, if there are such */
    TwoLevel *two_level; /* null if the user has chosen a preconditioner */
    Local *vertices;     /* [owned place][dim] */
    Krylov *krylov;
    double accuracy;    /* a solve is right to this share of its result */
    const bool *closed; /* [basin] */
    int *basin;         /* [place] */
    double *leak;       /* [facet][node] */
    double *b, *x;      /* [place][node] */
};

static Leak leak_create(Fem *fem, const char *name, const char *rhs, TfSpace test, Local count) {
    size_t size = (size_t)count * (size_t)test.nodes;
    return (Leak){fem_bilinear_form(fem, name, test, fem->V), fem_linear_form(fem, rhs, test),
                  NEW(double, size), size};
}

Hybrid *hybrid_create(Fem *fem, const Mass *mass) {
    TfSpace F = fem_facet_space(fem, fem->degree, 1);
    Hybrid *h = NEW(Hybrid, 1);
    *h = (Hybrid){.fem = fem, .mass = mass, .p_facet = fem_function(fem, "p_facet", F)};
    h->p_facet->persistent = h->p_facet->derivable = true;
    h->on_facets = leak_create(fem, "facet_leak", "facet_leak_rhs", F, fem->mesh->facets);
    h->in_cells = leak_create(fem, "cell_leak", "cell_leak_rhs", fem->Q, fem->mesh->near_cells);
    h->gradient = fem_linear_form(fem, "facet_pressure_gradient", fem->V);
    h->leak = NEW(double, h->on_facets.size);
    h->b = NEW(double, h->on_facets.size);
    h->x = NEW(double, h->on_facets.size);
    return h;
}

PetscErrorCode hybrid_destroy(Hybrid *h) {
    if (!h)
        return 0;
    PetscCall(two_level_destroy(h->two_level));
    PetscCall(galerkin_destroy(h->entries));
    PetscCall(galerkin_destroy(h->stacked));
    PetscCall(condensed_destroy(h->S));
    free(h->on_facets.given);
    free(h->in_cells.given);
    free(h->vertices);
    free(h->basin);
    free(h->leak);
    free(h->b);
    free(h->x);
    free(h);
    return 0;
}

static PetscErrorCode apply(void *context, double *x, double *y) {
    const Hybrid *h = context;
    TIMED(PHASE_PRESSURE_ACTION, condensed_apply(h->S, x, y));
    yielding_apply(h->yielding, h->S->facets.place, x, y);
    return 0;
}

static PetscErrorCode precondition(void *context, double *r, double *z) {
    const Hybrid *h = context;
    TIMED(PHASE_PRESSURE_BLOCKS, two_level_apply(h->two_level, r, z));
    condensed_close(h->S, z);
    return 0;
}

/* The eigenvalues of a cut cell's S_K spread by the ratio of the densities times the square of the
 * cell's stretch. */
static bool needs_double_precision(const Fem *fem) {
    const Mesh *mesh = fem->mesh;
    double thinnest = 1, light = *fem_find_constant(fem, "rho_light")->values;
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        thinnest = fmin(thinnest, simplex_thickness(mesh->dim, mesh_cell_x(mesh, cell)));
    thinnest = world_min(thinnest);
    return *fem_find_constant(fem, "rho_heavy")->values / light >
           WIDEST_SPREAD * thinnest * thinnest;
}

PetscErrorCode hybrid_take_over(Hybrid *h, Yielding *yielding, KrylovSetup *setup) {
    h->yielding = yielding;
    if (!h->S)
        PetscCall(condensed_create(h->mass, needs_double_precision(h->fem), &h->S));
    setup->halo = h->S->facets.halo;
    setup->size = h->p_facet->size;
    setup->type = KSPCG;
    setup->action = apply;
    setup->precondition = precondition;
    setup->context = h;
    /* A factorisation gets to the rounding errors at once, and conjugate gradients break down on
     * those. It loses nothing by starting again from a fresh residual. */
    h->accuracy = h->S->all_wide && !stacks_are_needed(h->fem->mesh) ? 1e-9 : 1e-5;
    setup->most_reduction = 3 / h->accuracy;
    return 0;
}

/* They are those on which the form asks nothing of the velocity. */
static void find_open_facets(Hybrid *h) {
    const Fem *fem = h->fem;
    size_t m = (size_t)h->p_facet->size;
    double *u = near_array(fem, fem->V);
    array_randomise(fem->mesh, space_size(fem->V), 1, u);
    form_apply(h->on_facets.A, u, h->leak);
    for (Local facet = 0; facet < fem->mesh->boundary_facets; facet++)
        if (array_dot(m, h->leak + (size_t)facet * m, h->leak + (size_t)facet * m) == 0)
            condensed_open(h->S, facet);
    free(u);
}

static PetscErrorCode create_two_level(Hybrid *h) {
    const Mesh *mesh = h->fem->mesh;
    const FacetHalo *facets = &h->S->facets;
    h->vertices = NEW(Local, (size_t)facets->owned * (size_t)mesh->dim);
    for (Local facet = 0; facet < mesh->facets; facet++)
        for (int v = 0; facets->place[facet] < facets->owned && v < mesh->dim; v++)
            h->vertices[facets->place[facet] * mesh->dim + v] = mesh_facet_vertex(mesh, facet, v);
    PetscCall(galerkin_on_vertices(mesh, h->closed, &h->entries));
    if (stacks_are_needed(mesh))
        PetscCall(condensed_on_facets(h->S, true, h->closed, &h->stacked));
    FineSpace fine = {fem_element(h->fem, h->p_facet->space), facets->owned, h->vertices,
                      h->stacked};
    return two_level_create(fine, h->entries, &h->two_level);
}

static PetscErrorCode set_up(Hybrid *h) {
    find_open_facets(h);
    h->basin = NEW(int, h->fem->mesh->facets);
    for (Local facet = 0; facet < h->fem->mesh->facets; facet++)
        h->basin[h->S->facets.place[facet]] = basin_of_facet(h->fem->mesh, facet);
    return h->krylov->wants_entries ? condensed_on_facets(h->S, false, h->closed, &h->entries)
                                    : create_two_level(h);
}

PetscErrorCode hybrid_assemble(Hybrid *h, Krylov *krylov, const bool *closed) {
    h->krylov = krylov;
    h->closed = closed;
    if (mesh_has_moved(h->fem->mesh, &h->moves) || !h->entries) {
        form_prepare(h->on_facets.A);
        form_prepare(h->in_cells.A);
    }
    if (!h->entries)
        PetscCall(set_up(h));
    form_vector(h->on_facets.rhs, h->on_facets.given);
    form_vector(h->in_cells.rhs, h->in_cells.given);
    if (!h->two_level) {
        PetscCall(condensed_update(h->S, NULL, h->entries, NULL));
        PetscCall(galerkin_assemble(h->entries, NULL));
        return KSPSetOperators(krylov->ksp, krylov->A, h->entries->matrix);
    }
    double *diagonal = h->stacked ? NULL : NEW(double, h->on_facets.size *(size_t)h->p_facet->size);
    PetscCall(condensed_update(h->S, h->entries, h->stacked, diagonal));
    PetscCall(galerkin_assemble(h->entries, NULL));
    if (h->stacked)
        PetscCall(galerkin_assemble(h->stacked, NULL));
    PetscCall(two_level_update(h->two_level, diagonal));
    free(diagonal);
    return 0;
}

void hybrid_forget_boundaries(Hybrid *h) {
    memset(h->on_facets.given, 0, h->on_facets.size * sizeof(double));
    memset(h->in_cells.given, 0, h->in_cells.size * sizeof(double));
}

void hybrid_forget_pressure(Hybrid *h) {
    function_zero(h->p_facet);
}

static size_t owned_unknowns(const Hybrid *h) {
    return (size_t)h->S->facets.owned * (size_t)h->p_facet->size;
}

/* r = minus the divergence in the cells, from r = e - C u. Then b = the leak between them + Z^T r.
 */
static PetscErrorCode find_residuals(Hybrid *h, const double *u, double *r, double *spare) {
    const FacetHalo *facets = &h->S->facets;
    size_t nQ = owned_size(h->fem, h->fem->Q), m = (size_t)h->p_facet->size;
    form_apply(h->in_cells.A, u, spare);
    for (size_t i = 0; i < nQ; i++)
        r[i] += h->in_cells.given[i] - spare[i];
    PetscCall(condensed_restrict(h->S, r, h->b));
    form_apply(h->on_facets.A, u, h->leak);
    for (size_t facet = 0; facet < (size_t)h->fem->mesh->facets; facet++)
        for (size_t i = 0; i < m; i++)
            h->b[(size_t)facets->place[facet] * m + i] +=
                h->leak[facet * m + i] - h->on_facets.given[facet * m + i];
    return 0;
}

static double norm_of_pressure(const Hybrid *h) {
    double square = 0;
    for (Local facet = 0; facet < h->fem->mesh->facets; facet++) {
        const double *p = function_at(h->p_facet, facet);
        for (int i = 0; h->S->facets.place[facet] < h->S->facets.owned && i < h->p_facet->size; i++)
            square += p[i] * p[i];
    }
    return sqrt(world_sum(square));
}

static void remove_means(const Hybrid *h, double *x) {
    basins_remove_means(h->fem->mesh, h->closed, h->basin, h->S->facets.owned, h->p_facet->size, x);
}

PetscErrorCode hybrid_solve(Hybrid *h, Tolerance tolerance, const double *u, double *b, double *dp,
                            Tally *tally, Correction *done) {
    size_t m = (size_t)h->p_facet->size, n = owned_unknowns(h);
    double size = norm_of_pressure(h);
    PetscCall(find_residuals(h, u, b, dp));
    yielding_yield(h->yielding, h->p_facet->values, h->S->facets.place, h->b);
    remove_means(h, h->b);
    TIMED(PHASE_PRESSURE_KRYLOV,
          krylov_solve_correction(h->krylov, tolerance, size, h->b, h->x, tally));
    remove_means(h, h->x);
    PetscCall(condensed_recover(h->S, b, h->x, dp));
    for (Local facet = 0; facet < h->fem->mesh->facets; facet++)
        for (size_t i = 0; i < m; i++)
            function_at(h->p_facet, facet)[i] += h->x[(size_t)h->S->facets.place[facet] * m + i];
    double change = array_norm(n, h->x);
    *done = (Correction){h->accuracy * change, fmax(size, change)};
    return 0;
}

void hybrid_add_force(Hybrid *h, double *force) {
    form_add_vector(h->gradient, force);
}

void hybrid_follow(Hybrid *h, const double *dp) {
    const Fem *fem = h->fem;
    const Mesh *mesh = fem->mesh;
    size_t m = (size_t)h->p_facet->size, own = (size_t)fem->Q.nodes, corners = (size_t)fem->dim + 1;
    double phi[corners * m][own];
    for (size_t i = 0; i < corners * m; i++)
        fem_element(fem, fem->Q)
            ->evaluate(fem_element(fem, fem->V)->points +
                           (size_t)fem->elements->facet_nodes[i] * corners,
                       phi[i]);
    for (Local facet = 0; facet < mesh->facets; facet++) {
        int sides = facet < mesh->boundary_facets ? !h->S->open[h->S->facets.place[facet]] : 2;
        for (size_t side = 2 * (size_t)facet; side < 2 * (size_t)facet + (size_t)sides; side++)
            for (size_t i = 0; i < m; i++)
                function_at(h->p_facet, facet)[i] +=
                    array_dot(own, phi[(size_t)mesh->facet_local[side] * m + i],
                              dp + (size_t)mesh->facet_cell[side] * own) /
                    sides;
    }
}
