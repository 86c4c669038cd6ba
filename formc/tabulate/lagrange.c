/* Lagrange bases in Silvester's product form: for degree k and the node with indices a,
 *
 *     phi_a = prod_v S(a_v, k lambda_v),    S(m, s) = prod_(j < m) (s - j) / (j + 1).
 *
 * No Vandermonde matrix is inverted, so high degrees lose no digits. */
#include "tabulate/tabulate.h"

#include "tabulate/dense.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_VERTICES = 4 };

int lagrange_count(int dim, int degree) {
    if (degree < 0)
        return 0;
    int count = 1;
    for (int i = 1; i <= dim; i++)
        count = count * (degree + i) / i;
    return count;
}

/* Steps to the next tuple with the same sum, in falling lexicographic order. */
static bool next_index(int dim, int *a) {
    int v = dim - 1;
    while (v >= 0 && a[v] == 0)
        v--;
    if (v < 0)
        return false;
    int last = a[dim];
    a[dim] = 0;
    a[v]--;
    a[v + 1] = last + 1;
    return true;
}

/* The vertices of the edge, face or cell that holds a node inside it; vertex v is bit 3 - v. */
static int support(int dim, const int *a) {
    int bits = 0;
    for (int v = 0; v <= dim; v++)
        bits |= (a[v] > 0) << (MAX_VERTICES - 1 - v);
    return bits;
}

void lagrange_indices(int dim, int degree, int *index) {
    static const int entities[] = {0, 8, 4, 2, 1, 12, 10, 9, 6, 5, 3, 14, 13, 11, 7, 15};
    for (size_t e = 0; e < sizeof entities / sizeof *entities; e++) {
        int a[MAX_VERTICES] = {degree};
        do {
            if (support(dim, a) == entities[e])
                for (int v = 0; v <= dim; v++)
                    *index++ = a[v];
        } while (next_index(dim, a));
    }
}

static int *new_indices(int dim, int degree) {
    int *index = dense_allocate(lagrange_count(dim, degree), dim + 1, sizeof *index);
    lagrange_indices(dim, degree, index);
    return index;
}

void lagrange_points(int dim, int degree, double *points) {
    int *index = new_indices(dim, degree);
    for (int i = 0; i < lagrange_count(dim, degree) * (dim + 1); i++)
        points[i] = degree ? (double)index[i] / degree : 1.0 / (dim + 1);
    free(index);
}

/* A number, and the sum of the magnitudes of its terms: a value far below that sum is a zero
 * spoilt by round-off. */
typedef struct {
    long double value, terms;
} Sum;

static double rounded(Sum sum) {
    return fabsl(sum.value) <= 4e-15L * sum.terms ? 0 : (double)sum.value;
}

/* The derivative of S(m, k lambda) of the given order by lambda, by Leibniz' rule. */
static Sum silvester(int degree, int m, int order, double lambda) {
    long double s = (long double)degree * lambda;
    if (fabsl(s - roundl(s)) < 1e-15L * degree)
        s = roundl(s);
    Sum d[order + 1];
    memset(d, 0, sizeof d);
    d[0] = (Sum){1, 1};
    for (int j = 0; j < m; j++) {
        for (int r = order; r >= 0; r--) {
            Sum lower = r ? d[r - 1] : (Sum){0, 0};
            d[r].value = (d[r].value * (s - j) + lower.value * r * degree) / (j + 1);
            d[r].terms = (d[r].terms * fabsl(s - j) + lower.terms * r * degree) / (j + 1);
        }
    }
    return d[order];
}

/* The factors of vertices 0 .. v. As d/dX_i = d/dlambda_(i+1) - d/dlambda_0, each vertex hands t of
 * its derivatives on to vertex 0, which has collected `handed` so far. */
static Sum derivative(int degree, const int *a, const int *orders, const double *lambda, int v,
                      int handed) {
    if (v == 0)
        return silvester(degree, a[0], handed, lambda[0]);
    Sum sum = {0, 0};
    long double binomial = 1;
    int order = orders[v - 1];
    for (int t = 0; t <= order; t++) {
        Sum own = silvester(degree, a[v], order - t, lambda[v]);
        Sum rest = derivative(degree, a, orders, lambda, v - 1, handed + t);
        sum.value += binomial * own.value * rest.value;
        sum.terms += fabsl(binomial) * own.terms * rest.terms;
        binomial = -binomial * (order - t) / (t + 1);
    }
    return sum;
}

void lagrange_derivatives(int dim, int degree, const int *orders, int count, const double *points,
                          double *values) {
    int(*index)[dim + 1] = (void *)new_indices(dim, degree);
    int nodes = lagrange_count(dim, degree);
    for (int q = 0; q < count; q++, points += dim + 1)
        for (int n = 0; n < nodes; n++)
            *values++ = rounded(derivative(degree, index[n], orders, points, dim, 0));
    free(index);
}

void lagrange_values(int dim, int degree, int count, const double *points, double *values) {
    const int orders[MAX_VERTICES] = {0};
    lagrange_derivatives(dim, degree, orders, count, points, values);
}

void lagrange_means(int dim, int degree, double *means) {
    int nodes = lagrange_count(dim, degree);
    Quadrature rule = quadrature_create(dim, degree);
    double(*phi)[nodes] = dense_allocate(rule.count, nodes, sizeof(double));
    lagrange_values(dim, degree, rule.count, rule.points, *phi);
    for (int n = 0; n < nodes; n++) {
        long double mean = 0;
        for (int q = 0; q < rule.count; q++)
            mean += (long double)rule.weights[q] * phi[q][n];
        means[n] = (double)mean;
    }
    dense_drop_round_off(nodes, means);
    free(phi);
    quadrature_free(&rule);
}

/* nodes[n]: the node of the cell that has, at vertices[v], index v of node n of a simplex of
 * dimension `from`, and zeros elsewhere. */
static void embed_nodes(int from, int dim, int degree, const int *vertices, int *nodes) {
    int(*source)[from + 1] = (void *)new_indices(from, degree);
    int(*target)[dim + 1] = (void *)new_indices(dim, degree);
    for (int n = 0; n < lagrange_count(from, degree); n++) {
        int a[MAX_VERTICES] = {0};
        for (int v = 0; v <= from; v++)
            a[vertices[v]] = source[n][v];
        nodes[n] = 0;
        while (memcmp(target[nodes[n]], a, sizeof *target) != 0)
            nodes[n]++;
    }
    free(source);
    free(target);
}

void lagrange_facet_nodes(int dim, int degree, int facet, int *nodes) {
    int vertices[MAX_VERTICES] = {0};
    for (int v = 0; v < dim; v++)
        vertices[v] = v + (v >= facet);
    embed_nodes(dim - 1, dim, degree, vertices, nodes);
}

void lagrange_permutation(int dim, int degree, const int *vertices, int *images) {
    embed_nodes(dim, dim, degree, vertices, images);
}

void facet_to_cell_points(int dim, int facet, int count, const double *facet_points,
                          double *cell_points) {
    for (int q = 0; q < count; q++)
        for (int v = 0; v <= dim; v++)
            *cell_points++ = v == facet ? 0 : *facet_points++;
}
