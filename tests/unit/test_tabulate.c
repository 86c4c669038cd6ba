/* The tabulate stage against closed forms. */
#include "tabulate/matrices.h"
#include "tabulate/tabulate.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

enum { MAX_DEGREE = 6, MAX_NODES = 84 };

static void assert_near(double actual, double expected, double tolerance) {
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", actual, tolerance, expected);
}

/* The mean of lambda^a is dim! a! / (|a| + dim)!. */
static void assert_exact(const Quadrature *rule) {
    int dim = rule->dim;
    int count = lagrange_count(dim, rule->degree);
    int(*a)[dim + 1] = calloc(count, sizeof *a);
    lagrange_indices(dim, rule->degree, *a);
    for (int m = 0; m < count; m++) {
        double exact = tgamma(dim + 1) / tgamma(rule->degree + dim + 1);
        for (int v = 0; v <= dim; v++)
            exact *= tgamma(a[m][v] + 1);
        double sum = 0;
        for (int q = 0; q < rule->count; q++) {
            double term = rule->weights[q];
            for (int v = 0; v <= dim; v++)
                term *= pow(rule->points[q * (dim + 1) + v], a[m][v]);
            sum += term;
        }
        assert_near(sum, exact, 1e-14 * exact);
    }
    free(a);
}

static void rules_are_exact_positive_and_interior(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        for (int degree = 0; degree <= (dim == 3 ? 14 : 40); degree++) {
            Quadrature rule = quadrature_create(dim, degree);
            assert_true(rule.degree >= degree);
            for (int q = 0; q < rule.count; q++)
                assert_true(rule.weights[q] > 0);
            for (int i = 0; i < rule.count * (dim + 1); i++)
                assert_true(rule.points[i] > 0);
            assert_exact(&rule);
            quadrature_free(&rule);
        }
    }
}

/* The counts of Witherden and Vincent, Comput. Math. Appl. 69 (2015). */
static void symmetric_rules_have_the_published_sizes(void **state) {
    (void)state;
    const int counts[2][10] = {{1, 1, 3, 6, 6, 7, 12, 15, 16, 19},
                               {1, 1, 4, 8, 14, 14, 24, 35, 46, 59}};
    for (int dim = 2; dim <= 3; dim++) {
        for (int degree = 0; degree < 10; degree++) {
            Quadrature rule = quadrature_create(dim, degree);
            assert_true(rule.symmetric);
            assert_int_equal(rule.count, counts[dim - 2][degree]);
            quadrature_free(&rule);
        }
    }
}

static void basis_is_exactly_nodal(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    double points[MAX_NODES * 4];
    double values[MAX_NODES * MAX_NODES];
    lagrange_points(dim, degree, points);
    lagrange_values(dim, degree, n, points, values);
    for (int i = 0; i < n * n; i++)
        assert_true(values[i] == (i / n == i % n));
    for (int v = 0; v <= dim && degree > 0; v++)
        assert_true(points[v * (dim + 1) + v] == 1);
}

/* The test polynomial is ridge(X)^degree. */
static const double slope[] = {0.7, -1.3, 0.4};

static double ridge(int dim, const double *lambda) {
    double sum = 0.5;
    for (int i = 0; i < dim && i < 3; i++)
        sum += slope[i] * lambda[i + 1];
    return sum;
}

static double apply_to_polynomial(int dim, int degree, const double *row) {
    double points[MAX_NODES * 4];
    lagrange_points(dim, degree, points);
    double sum = 0;
    for (int n = 0; n < lagrange_count(dim, degree); n++)
        sum += row[n] * pow(ridge(dim, points + (size_t)n * (dim + 1)), degree);
    return sum;
}

static void derivatives_are_exact(int dim, int degree) {
    const double lambda[][4] = {{0.7, 0.3}, {0.5, 0.3, 0.2}, {0.37, 0.3, 0.2, 0.13}};
    for (int code = 0; code < 27; code++) {
        const int orders[] = {code % 3, code / 3 % 3, code / 9};
        double exact = 1;
        int power = degree;
        for (int i = 0; i < dim && i < 3; i++)
            for (int r = 0; r < orders[i]; r++)
                exact *= slope[i] * power--;
        exact *= pow(ridge(dim, lambda[dim - 1]), power);
        double row[MAX_NODES];
        lagrange_derivatives(dim, degree, orders, 1, lambda[dim - 1], row);
        assert_near(apply_to_polynomial(dim, degree, row), exact, 1e-14 * pow(10, degree - power));
    }
}

static void facets_carry_their_own_basis(int dim, int degree) {
    const double on_facet[][3] = {{1}, {0.3, 0.7}, {0.15, 0.3, 0.55}};
    for (int f = 0; f <= dim; f++) {
        double lambda[4];
        double cell[MAX_NODES];
        double facet[MAX_NODES];
        int nodes[MAX_NODES];
        facet_to_cell_points(dim, f, 1, on_facet[dim - 1], lambda);
        lagrange_values(dim, degree, 1, lambda, cell);
        lagrange_values(dim - 1, degree, 1, on_facet[dim - 1], facet);
        lagrange_facet_nodes(dim, degree, f, nodes);
        for (int i = 0; i < lagrange_count(dim - 1, degree); i++)
            cell[nodes[i]] -= facet[i];
        for (int n = 0; n < lagrange_count(dim, degree); n++)
            assert_near(cell[n], 0, 1e-15);
    }
}

static void permutations_move_nodes_with_vertices(int dim, int degree) {
    int vertices[4];
    int images[MAX_NODES];
    int index[MAX_NODES * 4];
    for (int v = 0; v <= dim; v++)
        vertices[v] = (v + 1) % (dim + 1);
    lagrange_indices(dim, degree, index);
    lagrange_permutation(dim, degree, vertices, images);
    for (int n = 0; n < lagrange_count(dim, degree); n++)
        for (int v = 0; v <= dim; v++)
            assert_int_equal(index[images[n] * (dim + 1) + vertices[v]], index[n * (dim + 1) + v]);
}

static void assert_inverses(int rows, int inner, double *a, double *b) {
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < rows; j++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum += a[i * inner + k] * b[k * rows + j];
            assert_near(sum, i == j, 1e-11);
        }
    }
    free(a);
    free(b);
}

static void reference_matrices_invert_each_other(int dim, int degree) {
    if (dim == 1 || degree == 0)
        return;
    int n = lagrange_count(dim, degree);
    assert_inverses(n, n, reference_taylor_to_nodes(dim, degree),
                    reference_taylor_from_nodes(dim, degree));
    assert_inverses((dim + 1) * lagrange_count(dim - 1, degree), dim * n,
                    reference_bdm_trace(dim, degree), reference_bdm_lift(dim, degree));
}

/* The means are the load vector of the function 1. */
static void inverse_mass_turns_means_into_one(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    double means[MAX_NODES];
    lagrange_means(dim, degree, means);
    double *inverse = reference_inverse_mass(dim, degree);
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += inverse[i * n + j] * means[j];
        assert_near(sum, 1, 1e-12);
    }
    free(inverse);
}

typedef struct {
    void (*check)(int dim, int degree);
} Property;

static void on_every_element(void **state) {
    const Property *property = *state;
    for (int dim = 1; dim <= 3; dim++)
        for (int degree = 0; degree <= MAX_DEGREE; degree++)
            property->check(dim, degree);
}

#define PROPERTY(check)                                                                            \
    {                                                                                              \
#check, on_every_element, NULL, NULL, &(Property) {                                        \
            check                                                                                  \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_are_exact_positive_and_interior),
        cmocka_unit_test(symmetric_rules_have_the_published_sizes),
        PROPERTY(basis_is_exactly_nodal),
        PROPERTY(derivatives_are_exact),
        PROPERTY(facets_carry_their_own_basis),
        PROPERTY(permutations_move_nodes_with_vertices),
        PROPERTY(reference_matrices_invert_each_other),
        PROPERTY(inverse_mass_turns_means_into_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
