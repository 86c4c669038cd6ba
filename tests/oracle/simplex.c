#include "simplex.h"

#include <math.h>

#include "tabulate/tabulate.h"

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double distance(const Simplex *simplex, int i, int j) {
    const double *a = simplex->vertex[i], *b = simplex->vertex[j];
    return hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
}

Simplex simplex_facet(const Simplex *simplex, int opposite) {
    Simplex facet = {.count = simplex->count - 1};
    for (int v = 0; v < facet.count; v++)
        for (int i = 0; i < 3; i++)
            facet.vertex[v][i] = simplex->vertex[v + (v >= opposite)][i];
    return facet;
}

/* Gram-Schmidt on the edges from the face's first vertex, with the edge to `vertex` last. */
void simplex_height(const Simplex *simplex, int vertex, double height[3]) {
    const Simplex face = simplex_facet(simplex, vertex);
    double done[3][3];
    for (int e = 0; e < face.count; e++) {
        const double *end = e + 1 < face.count ? face.vertex[e + 1] : simplex->vertex[vertex];
        for (int i = 0; i < 3; i++)
            height[i] = end[i] - face.vertex[0][i];
        for (int f = 0; f < e; f++) {
            const double along = dot(height, done[f]) / dot(done[f], done[f]);
            for (int i = 0; i < 3; i++)
                height[i] -= along * done[f][i];
        }
        for (int i = 0; i < 3; i++)
            done[e][i] = height[i];
    }
}

double simplex_measure(const Simplex *simplex) {
    if (simplex->count == 1)
        return 1;
    const Simplex base = simplex_facet(simplex, 0);
    double height[3] = {0};
    simplex_height(simplex, 0, height);
    return simplex_measure(&base) * sqrt(dot(height, height)) / base.count;
}

/* From the edges alone: abc / 4A, and for a tetrahedron Crelle's formula. */
double simplex_circumradius(const Simplex *s) {
    if (s->count == 3)
        return distance(s, 0, 1) * distance(s, 0, 2) * distance(s, 1, 2) / 4 / simplex_measure(s);
    const double a = distance(s, 0, 1) * distance(s, 2, 3);
    const double b = distance(s, 0, 2) * distance(s, 1, 3);
    const double c = distance(s, 0, 3) * distance(s, 1, 2);
    return sqrt((a + b + c) * (a + b - c) * (a - b + c) * (b + c - a)) / 24 / simplex_measure(s);
}

double simplex_edge(const Simplex *simplex, bool longest) {
    double best = distance(simplex, 0, 1);
    for (int i = 0; i < simplex->count; i++)
        for (int j = 0; j < i; j++)
            best = (longest ? fmax : fmin)(best, distance(simplex, i, j));
    return best;
}

static Dual barycentric(const Simplex *simplex, int vertex, const Dual x[3]) {
    double height[3] = {0};
    simplex_height(simplex, vertex, height);
    Dual lambda = dual(1);
    for (int i = 0; i < 3; i++)
        lambda = dual_add(lambda, height[i] / dot(height, height),
                          dual_add(x[i], -1, dual(simplex->vertex[vertex][i])));
    return lambda;
}

/* The basis function of the node with integer coordinates a is the product over the vertices v and
 * m < a_v of (degree lambda_v - m) / (m + 1). Only the order of the nodes comes from formc. */
Dual simplex_interpolate(const Simplex *simplex, int degree, const double *values,
                         const Dual x[3]) {
    if (degree == 0)
        return dual(values[0]);
    const int n = simplex->count, nodes = lagrange_count(n - 1, degree);
    int index[nodes][n];
    lagrange_indices(n - 1, degree, index[0]);
    Dual factor[n][degree + 1];
    for (int v = 0; v < n; v++) {
        const Dual lambda = barycentric(simplex, v, x);
        factor[v][0] = dual(1);
        for (int m = 0; m < degree; m++)
            factor[v][m + 1] =
                dual_mul(factor[v][m], dual_add(dual(-m / (m + 1.0)), degree / (m + 1.0), lambda));
    }
    Dual sum = dual(0);
    for (int node = 0; node < nodes; node++) {
        Dual phi = dual(1);
        for (int v = 0; v < n; v++)
            phi = dual_mul(phi, factor[v][index[node][v]]);
        sum = dual_add(sum, values[node], phi);
    }
    return sum;
}
