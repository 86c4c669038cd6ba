#include "tabulate/matrices.h"

#include "tabulate/dense.h"
#include "tabulate/tabulate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double factorial(int n) {
    return n > 1 ? n * factorial(n - 1) : 1;
}

static double *basis_at(const Quadrature *rule, int degree) {
    double *phi = dense_allocate(rule->count, lagrange_count(rule->dim, degree), sizeof *phi);
    lagrange_values(rule->dim, degree, rule->count, rule->points, phi);
    return phi;
}

/* On a simplex of measure 1. */
double *reference_mass(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    Quadrature rule = quadrature_create(dim, 2 * degree);
    double *phi = basis_at(&rule, degree);
    double *mass = dense_allocate(n, n, sizeof *mass);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            long double sum = 0;
            for (int q = 0; q < rule.count; q++)
                sum += (long double)phi[q * n + i] * phi[q * n + j] * rule.weights[q];
            mass[i * n + j] = (double)sum;
        }
    }
    dense_drop_round_off(n * n, mass);
    free(phi);
    quadrature_free(&rule);
    return mass;
}

double *reference_inverse_mass(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    double *matrix = reference_mass(dim, degree);
    dense_invert(n, matrix);
    dense_drop_round_off(n * n, matrix);
    return matrix;
}

/* The powers of one total degree are the node indices of a simplex of one dimension less. */
int *reference_taylor_powers(int dim, int degree) {
    int *powers = dense_allocate(lagrange_count(dim, degree), dim, sizeof *powers);
    for (int order = 0; order <= degree; order++)
        lagrange_indices(dim - 1, order, powers + (size_t)lagrange_count(dim, order - 1) * dim);
    return powers;
}

/* [point][monomial] */
static double *monomials_at(int dim, int degree, int count, const double *points) {
    int n = lagrange_count(dim, degree);
    int *powers = reference_taylor_powers(dim, degree);
    double *values = dense_allocate(count, n, sizeof *values);
    for (int q = 0; q < count; q++) {
        for (int m = 0; m < n; m++) {
            values[q * n + m] = 1;
            for (int i = 0; i < dim; i++)
                values[q * n + m] *=
                    pow(points[q * (dim + 1) + i + 1] - 1.0 / (dim + 1), powers[m * dim + i]);
        }
    }
    free(powers);
    return values;
}

double *reference_taylor_means(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    Quadrature rule = quadrature_create(dim, degree);
    double *values = monomials_at(dim, degree, rule.count, rule.points);
    double *means = dense_allocate(n, 1, sizeof *means);
    means[0] = 1;
    for (int m = 1; m < n; m++)
        for (int q = 0; q < rule.count; q++)
            means[m] += rule.weights[q] * values[q * n + m];
    dense_drop_round_off(n, means);
    free(values);
    quadrature_free(&rule);
    return means;
}

/* Taylor's formula: the coefficient of X^a is D^a phi / a! at the centroid. */
double *reference_taylor_from_nodes(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    int(*powers)[dim] = (void *)reference_taylor_powers(dim, degree);
    double(*matrix)[n] = dense_allocate(n, n, sizeof(double));
    double centroid[dim + 1];
    lagrange_points(dim, 0, centroid);
    for (int m = 0; m < n; m++) {
        lagrange_derivatives(dim, degree, powers[m], 1, centroid, matrix[m]);
        for (int i = 0; i < dim; i++)
            for (int node = 0; node < n; node++)
                matrix[m][node] /= factorial(powers[m][i]);
    }
    free(powers);
    return *matrix;
}

double *reference_taylor_to_nodes(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    double *points = dense_allocate(n, dim + 1, sizeof *points);
    lagrange_points(dim, degree, points);
    double *matrix = monomials_at(dim, degree, n, points);
    free(points);
    return matrix;
}

/* Component i of the gradient of lambda_v. */
static int barycentric_gradient(int v, int i) {
    return v == 0 ? -1 : v == i + 1;
}

/* The outward normal of facet f, times its measure, is -grad(lambda_f) / (dim - 1)!. */
double *reference_bdm_trace(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    int m = lagrange_count(dim - 1, degree);
    double *mass = reference_mass(dim - 1, degree);
    double(*trace)[m][dim][n] = dense_allocate((dim + 1) * m, dim * n, sizeof(double));
    for (int f = 0; f <= dim; f++) {
        int nodes[m];
        lagrange_facet_nodes(dim, degree, f, nodes);
        for (int c = 0; c < dim; c++) {
            double normal = -barycentric_gradient(f, c) / factorial(dim - 1);
            for (int i = 0; i < m * m; i++)
                trace[f][i / m][c][nodes[i % m]] = normal * mass[i];
        }
    }
    free(mass);
    return ***trace;
}

/* row[component][node]: the moments against lambda^a (lambda_i grad lambda_j - lambda_j grad
 * lambda_i), for the n basis functions phi at the rule's points. */
static void whitney_moments(const Quadrature *rule, int n, const double *phi, const int *a, int i,
                            int j, double *row) {
    int dim = rule->dim;
    for (int q = 0; q < rule->count; q++) {
        const double *lambda = rule->points + (size_t)q * (dim + 1);
        double weight = rule->weights[q];
        for (int v = 0; v <= dim; v++)
            weight *= pow(lambda[v], a[v]);
        for (int c = 0; c < dim; c++) {
            double whitney =
                lambda[i] * barycentric_gradient(j, c) - lambda[j] * barycentric_gradient(i, c);
            for (int node = 0; node < n; node++)
                row[c * n + node] += weight * whitney * phi[q * n + node];
        }
    }
}

/* rows[function][component][node] for the first-kind Nedelec space of degree - 1. Its basis is
 * that of Arnold, Falk and Winther: |a| = degree - 2, i < j, and a_v = 0 for v < i. */
static void nedelec_moments(int dim, int degree, double *rows) {
    int n = lagrange_count(dim, degree);
    int count = lagrange_count(dim, degree - 2);
    int(*a)[dim + 1] = dense_allocate(count, dim + 1, sizeof(int));
    lagrange_indices(dim, degree - 2, *a);
    Quadrature rule = quadrature_create(dim, 2 * degree - 1);
    double *phi = basis_at(&rule, degree);
    for (int k = 0; k < count; k++)
        for (int i = 0; i < dim && (i == 0 || a[k][i - 1] == 0); i++)
            for (int j = i + 1; j <= dim; j++, rows += (size_t)dim * n)
                whitney_moments(&rule, n, phi, a[k], i, j, rows);
    free(phi);
    free(a);
    quadrature_free(&rule);
}

double *reference_bdm_lift(int dim, int degree) {
    int size = dim * lagrange_count(dim, degree);
    int on_facets = (dim + 1) * lagrange_count(dim - 1, degree);
    double(*moments)[size] = dense_allocate(size, size, sizeof(double));
    double *trace = reference_bdm_trace(dim, degree);
    memcpy(moments, trace, on_facets * sizeof *moments);
    if (degree > 1)
        nedelec_moments(dim, degree, moments[on_facets]);
    dense_invert(size, *moments);

    double(*lift)[on_facets] = dense_allocate(size, on_facets, sizeof(double));
    for (int i = 0; i < size; i++)
        memcpy(lift[i], moments[i], sizeof *lift);
    dense_drop_round_off(size * on_facets, *lift);
    free(trace);
    free(moments);
    return *lift;
}

/* a[rows][inner] b[inner][columns]; frees a. */
static double *product(int rows, int inner, int columns, double *a, const double *b) {
    double *c = dense_allocate(rows, columns, sizeof *c);
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < inner; k++)
            for (int j = 0; j < columns; j++)
                c[i * columns + j] += a[i * inner + k] * b[k * columns + j];
    free(a);
    return c;
}

/* I - M E M_lower^-1 E^T, where E holds the lower basis at the nodes. */
double *reference_bdm_top(int dim, int degree) {
    int n = lagrange_count(dim - 1, degree);
    int m = lagrange_count(dim - 1, degree - 1);
    double points[n * dim];
    double E[n * m];
    double transposed[m * n];
    lagrange_points(dim - 1, degree, points);
    lagrange_values(dim - 1, degree - 1, n, points, E);
    for (int i = 0; i < n * m; i++)
        transposed[i % m * n + i / m] = E[i];
    double *inverse = reference_inverse_mass(dim - 1, degree - 1);
    double *top = product(n, n, m, reference_mass(dim - 1, degree), E);
    top = product(n, m, n, product(n, m, m, top, inverse), transposed);
    for (int i = 0; i < n * n; i++)
        top[i] = (i / n == i % n) - top[i];
    free(inverse);
    return top;
}

double *reference_divergence(int dim, int degree) {
    int n = lagrange_count(dim, degree);
    int m = lagrange_count(dim, degree - 1);
    Quadrature rule = quadrature_create(dim, 2 * degree - 2);
    double *q = basis_at(&rule, degree - 1);
    double *slope = dense_allocate(rule.count, n, sizeof *slope);
    double(*matrix)[dim][n] = dense_allocate(m, dim * n, sizeof(double));
    for (int c = 0; c < dim; c++) {
        int orders[3] = {c == 0, c == 1, c == 2};
        lagrange_derivatives(dim, degree, orders, rule.count, rule.points, slope);
        for (int point = 0; point < rule.count; point++)
            for (int i = 0; i < m * n; i++)
                matrix[i / n][c][i % n] +=
                    rule.weights[point] * q[point * m + i / n] * slope[point * n + i % n];
    }
    dense_drop_round_off(m * dim * n, **matrix);
    free(slope);
    free(q);
    quadrature_free(&rule);
    return **matrix;
}
