/* The BDM projection and the slope limiter, on distorted meshes, for every degree that is built. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <petscsys.h>

#include "base/memory.h"
#include "fem/fem.h"
#include "flow/bdm.h"
#include "flow/limiter.h"
#include "kernels/catalogue.h"
#include "mesh/build.h"
#include "mesh/generate.h"

#include <cmocka.h>

typedef struct {
    Mesh *mesh;
    Fem *fem;
    Function *u, *w;
    Bdm *bdm;
    Limiter *limiter;
} Bench;

static double noise(void) {
    return 2 * drand48() - 1;
}

static Mesh *distorted_box(int dim, int n) {
    const double low[] = {0, 0, 0}, high[] = {1, 1, 1};
    const int counts[] = {n, n, n};
    MeshDescription box = dim == 2 ? generate_rectangle(low, high, counts, DIAGONAL_RIGHT_LEFT)
                                   : generate_box(low, high, counts);
    for (int i = 0; i < box.nodes * dim; i++)
        if (box.x[i] > 0.5 / n && box.x[i] < 1 - 0.5 / n)
            box.x[i] += 0.1 / n * noise();
    Mesh *mesh = NULL;
    assert_int_equal(mesh_build(PETSC_COMM_WORLD, &box, &mesh), 0);
    return mesh;
}

/* The first `closed` share of the boundary is a wall, and the rest is open. */
static void set_boundary(Bench *b, double closed) {
    bool *inside = NEW(bool, b->mesh->facets);
    for (Local facet = 0; facet < b->mesh->boundary_facets; facet++)
        inside[facet] = facet < closed * b->mesh->boundary_facets;
    fem_set_domain(b->fem, TF_BOUNDARY_FACET, "closed", inside);
    for (Local facet = 0; facet < b->mesh->boundary_facets; facet++)
        inside[facet] = !inside[facet];
    fem_set_domain(b->fem, TF_BOUNDARY_FACET, "open", inside);
    free(inside);
}

static Bench bench_create(const TfElements *elements) {
    int dim = elements->dim, k = elements->degree;
    Bench b = {.mesh = distorted_box(dim, dim == 2 ? 12 : 5)};
    b.fem = fem_create(b.mesh, catalogue_find(dim, k));
    b.u = fem_function(b.fem, "u", b.fem->V);
    b.w = fem_function(b.fem, "w", b.fem->V);
    fem_boundary_function(b.fem, "u_D", fem_facet_space(b.fem, k, dim));
    fem_boundary_function(b.fem, "flux_D", fem_facet_space(b.fem, k, 1));
    fem_boundary_function(b.fem, "fixed", fem_facet_space(b.fem, 0, dim));
    fem_function(b.fem, "flux_tilt", fem_facet_space(b.fem, 1, 1));
    fem_set_domain(b.fem, TF_INTERIOR_FACET, "surface", NULL);
    Function *rho = fem_function(b.fem, "rho_mean", b.fem->P0);
    for (Local cell = 0; cell < b.mesh->cells; cell++)
        rho->values[cell] = 1;
    set_boundary(&b, 0);
    assert_int_equal(bdm_create(b.fem, &b.bdm), 0);
    assert_int_equal(limiter_create_skipping(b.fem, NULL, false, &b.limiter), 0);
    return b;
}

static void bench_destroy(Bench *b) {
    limiter_destroy(b->limiter);
    bdm_destroy(b->bdm);
    fem_destroy(b->fem);
    mesh_destroy(b->mesh);
}

static void randomise(Function *f) {
    for (int i = 0; i < f->count * f->size; i++)
        f->values[i] = noise();
}

/* Component c is profile(a_c . x, degree), for directions a_c that follow no axis. */
static void interpolate(Bench *b, double (*profile)(double s, int degree)) {
    const double directions[3][3] = {{0.5, 0.3, 0.2}, {0.2, 0.7, 0.1}, {0.4, 0.25, 0.35}};
    int dim = b->fem->dim, nodes = b->fem->V.nodes;
    double x[nodes][dim];
    for (Local cell = 0; cell < b->mesh->cells; cell++) {
        fem_node_points(b->fem, b->fem->V, cell, *x);
        for (int i = 0; i < b->u->size; i++) {
            double s = 0;
            for (int j = 0; j < dim; j++)
                s += directions[i / nodes][j] * x[i % nodes][j];
            function_at(b->u, cell)[i] = profile(s, b->fem->degree);
        }
    }
}

/* It has an extremum inside the box if the degree is even. */
static double polynomial(double s, int degree) {
    return pow(s - 0.43, degree);
}

/* Not an exact step: its nodal values would make some derivatives zero but for rounding, which then
 * decides their factors. */
static double step(double s, int degree) {
    (void)degree;
    return tanh((s - 0.43) / 0.01);
}

static double distance(const Function *f, const Function *g) {
    double largest = 0;
    for (int i = 0; i < f->count * f->size; i++) {
        assert_true(isfinite(f->values[i] - g->values[i]));
        largest = fmax(largest, fabs(f->values[i] - g->values[i]));
    }
    return largest;
}

static double mean(const Bench *b, const Function *f, Local cell, int component) {
    const TfLagrange *element = fem_element(b->fem, f->space);
    double sum = 0;
    for (int node = 0; node < element->nodes; node++)
        sum += element->means[node] * function_at(f, cell)[component * element->nodes + node];
    return sum;
}

static void assert_same_means(const Bench *b) {
    for (Local cell = 0; cell < b->mesh->cells; cell++)
        for (int c = 0; c < b->fem->dim; c++)
            assert_true(fabs(mean(b, b->u, cell, c) - mean(b, b->w, cell, c)) < 1e-12);
}

static double normal_velocity(const Bench *b, const Function *f, Local facet, int side) {
    int dim = b->fem->dim;
    const double on_facet[2][4] = {{0.3, 0.7}, {0.15, 0.3, 0.55}};
    double lambda[4], value[3], sum = 0;
    for (int v = 0, i = 0; v <= dim && v < 4; v++)
        lambda[v] = v == b->mesh->facet_local[2 * facet + side] ? 0 : on_facet[dim == 3][i++];
    fem_evaluate(b->fem, f, b->mesh->facet_cell[2 * facet + side], lambda, value);
    for (int i = 0; i < dim; i++)
        sum += value[i] * b->mesh->normal[facet * dim + i];
    return sum;
}

static void projection_keeps_polynomials(Bench *b) {
    interpolate(b, polynomial);
    assert_int_equal(bdm_project(b->bdm, b->w), 0);
    assert_true(distance(b->u, b->w) < 1e-12);
}

static void projection_has_the_central_flux(Bench *b) {
    set_boundary(b, 1);
    randomise(b->u);
    assert_int_equal(bdm_project(b->bdm, b->w), 0);
    for (Local facet = 0; facet < b->mesh->facets; facet++) {
        int sides = facet < b->mesh->boundary_facets ? 1 : 2;
        double flux = 0;
        if (sides == 2)
            flux = (normal_velocity(b, b->u, facet, 0) + normal_velocity(b, b->u, facet, 1)) / 2;
        for (int side = 0; side < sides; side++)
            assert_true(fabs(normal_velocity(b, b->w, facet, side) - flux) < 1e-11);
    }
    if (b->fem->degree > 1)
        assert_same_means(b);
}

static double dot(const Function *f, const Function *g) {
    double sum = 0;
    for (int i = 0; i < f->count * f->size; i++)
        sum += f->values[i] * g->values[i];
    return sum;
}

/* Limits u, and leaves what it was in w. */
static void limit(Bench *b, const Function *previous, const bool *only_cells) {
    function_copy(b->w, b->u);
    assert_int_equal(limiter_apply(b->limiter, b->u, previous, only_cells), 0);
}

static void limiter_keeps_polynomials_up_to_the_walls(Bench *b) {
    interpolate(b, polynomial);
    limit(b, NULL, NULL);
    assert_true(distance(b->u, b->w) < 1e-12);
}

/* How far the first component leaves the range of its cell means, as a mean in each cell, summed.
 */
static double overshoot(const Bench *b, const Function *f) {
    const TfQuadrature *rule = &b->fem->elements->cell_rules[2 * b->fem->degree + 2];
    double low = INFINITY, high = -INFINITY, sum = 0, value[3];
    for (Local cell = 0; cell < b->mesh->cells; cell++) {
        low = fmin(low, mean(b, f, cell, 0));
        high = fmax(high, mean(b, f, cell, 0));
    }
    for (Local cell = 0; cell < b->mesh->cells; cell++) {
        for (int q = 0; q < rule->count; q++) {
            fem_evaluate(b->fem, f, cell, rule->points + (size_t)q * (b->fem->dim + 1), value);
            sum += rule->weights[q] * fmax(0, fmax(value[0] - high, low - value[0]));
        }
    }
    return sum;
}

/* A step whose cut cells have three times their slopes, as if Gibbs waves had grown. */
static void limiter_removes_oscillations_at_a_jump(Bench *b) {
    interpolate(b, step);
    for (Local cell = 0; cell < b->mesh->cells; cell++) {
        double middle = mean(b, b->u, cell, 0), *u = function_at(b->u, cell);
        for (int node = 0; node < b->fem->V.nodes; node++)
            u[node] = middle + 3 * (u[node] - middle);
    }
    limit(b, NULL, NULL);
    assert_same_means(b);
    assert_true(overshoot(b, b->u) < 0.1 * overshoot(b, b->w));
}

/* One cell has a slope, and all means are zero. */
static void limiter_obeys_selection_and_previous_values(Bench *b) {
    Local cell = b->mesh->cells / 2;
    int dim = b->fem->dim, nodes = b->fem->V.nodes;
    const double *lambda = fem_element(b->fem, b->fem->V)->points;
    for (int node = 0; node < nodes; node++, lambda += dim + 1)
        function_at(b->u, cell)[node] = pow(lambda[0], b->fem->degree) + lambda[1];
    double middle = mean(b, b->u, cell, 0);
    for (int node = 0; node < nodes; node++)
        function_at(b->u, cell)[node] -= middle;

    bool *others = NEW(bool, b->mesh->cells);
    for (Local i = 0; i < b->mesh->cells; i++)
        others[i] = i != cell;
    limit(b, NULL, others);
    assert_true(distance(b->u, b->w) == 0);
    free(others);

    Function *previous = fem_function(b->fem, "previous", b->fem->V);
    limit(b, previous, NULL);
    assert_true(distance(b->u, previous) < 1e-13);

    function_copy(b->u, b->w);
    for (int i = 0; i < previous->count * previous->size; i++)
        previous->values[i] = i / previous->size == cell ? 10 : -10;
    limit(b, previous, NULL);
    assert_true(sqrt(dot(b->u, b->u)) > 0.1);
}

typedef struct {
    void (*check)(Bench *);
} Property;

static void on_every_variant(void **state) {
    const Property *property = *state;
    for (const Variant *variant = catalogue; variant->elements; variant++) {
        srand48(1);
        Bench bench = bench_create(variant->elements);
        property->check(&bench);
        bench_destroy(&bench);
    }
}

#define PROPERTY(check)                                                                            \
    {                                                                                              \
#check, on_every_variant, NULL, NULL, &(Property) {                                        \
            check                                                                                  \
        }                                                                                          \
    }

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        PROPERTY(projection_keeps_polynomials),
        PROPERTY(projection_has_the_central_flux),
        PROPERTY(limiter_keeps_polynomials_up_to_the_walls),
        PROPERTY(limiter_removes_oscillations_at_a_jump),
        PROPERTY(limiter_obeys_selection_and_previous_values),
    };
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    PetscCall(PetscFinalize());
    return failed;
}
