/* Quadrature: a symmetric rule where one is tabulated, else Stroud's conical product of
 * Gauss-Jacobi rules. */
#include "tabulate/tabulate.h"

#include "tabulate/dense.h"
#include "tabulate/rules.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static Quadrature with_room(int dim, int degree, int capacity) {
    return (Quadrature){.dim = dim,
                        .degree = degree,
                        .points = dense_allocate(capacity, dim + 1, sizeof(double)),
                        .weights = dense_allocate(capacity, 1, sizeof(double))};
}

static double *point(const Quadrature *rule, int q) {
    return rule->points + (size_t)q * (rule->dim + 1);
}

static void add_if_new(Quadrature *rule, const double *lambda, double weight) {
    size_t size = (rule->dim + 1) * sizeof *lambda;
    for (int q = 0; q < rule->count; q++)
        if (memcmp(point(rule, q), lambda, size) == 0)
            return;
    memcpy(point(rule, rule->count), lambda, size);
    rule->weights[rule->count++] = weight;
}

/* Adds the permutations of the orbit's point that keep the coordinates before `first`. */
static void add_orbit(Quadrature *rule, QuadratureOrbit orbit, int first) {
    if (first == rule->dim) {
        add_if_new(rule, orbit.lambda, orbit.weight);
        return;
    }
    for (int v = first; v <= rule->dim; v++) {
        QuadratureOrbit swapped = orbit;
        swapped.lambda[first] = orbit.lambda[v];
        swapped.lambda[v] = orbit.lambda[first];
        add_orbit(rule, swapped, first + 1);
    }
}

static Quadrature symmetric_rule(const QuadratureOrbit *orbits) {
    enum { LARGEST_ORBIT = 24 };
    int count = 1;
    while (orbits[count].dim == orbits->dim && orbits[count].degree == orbits->degree)
        count++;
    Quadrature rule = with_room(orbits->dim, orbits->degree, count * LARGEST_ORBIT);
    rule.symmetric = true;
    for (int i = 0; i < count; i++)
        add_orbit(&rule, orbits[i], 0);
    return rule;
}

/* The Jacobi polynomial P_n^(a,0) at x, n > 0, and its slope. */
static long double jacobi(int n, long double a, long double x, long double *slope) {
    long double previous = 1;
    long double p = (a + (a + 2) * x) / 2;
    for (int k = 2; k <= n; k++) {
        long double c = 2 * k + a;
        long double next =
            ((c - 1) * (c * (c - 2) * x + a * a) * p - 2 * (k + a - 1) * (k - 1) * c * previous) /
            (2 * k * (k + a) * (c - 2));
        previous = p;
        p = next;
    }
    long double c = 2 * n + a;
    *slope = n * ((a - c * x) * p + 2 * (n + a) * previous) / (c * (1 - x * x));
    return p;
}

/* The n Gauss points t on [0, 1] for the weight (a + 1) (1 - t)^a, by Newton's method with the
 * roots found so far divided out. */
static void gauss_jacobi(int n, int a, long double *t, long double *weights) {
    long double roots[n];
    for (int i = 0; i < n; i++) {
        long double x = -cosl((2 * i + 1) * acosl(-1) / (2 * n));
        x = i ? (x + roots[i - 1]) / 2 : x;
        long double slope = 1;
        long double step = 1;
        for (int iteration = 0; iteration < 100 && fabsl(step) > 4 * LDBL_EPSILON; iteration++) {
            long double poles = 0;
            for (int j = 0; j < i; j++)
                poles += 1 / (x - roots[j]);
            long double p = jacobi(n, a, x, &slope);
            step = p / (slope - p * poles);
            x -= step;
        }
        roots[i] = x;
        t[i] = (1 + x) / 2;
        weights[i] = (a + 1) / ((1 - x * x) * slope * slope);
    }
}

static Quadrature conical_rule(int dim, int degree) {
    int n = degree / 2 + 1;
    int count = 1;
    long double t[dim][n];
    long double weights[dim][n];
    for (int i = 0; i < dim; i++) {
        gauss_jacobi(n, i, t[i], weights[i]);
        count *= n;
    }
    Quadrature rule = with_room(dim, 2 * n - 1, count);
    rule.count = count;
    for (int q = 0; q < count; q++) {
        long double rest = 1;
        long double weight = 1;
        for (int i = dim - 1, digits = q; i >= 0; i--, digits /= n) {
            point(&rule, q)[i + 1] = (double)(rest * t[i][digits % n]);
            rest *= 1 - t[i][digits % n];
            weight *= weights[i][digits % n];
        }
        point(&rule, q)[0] = (double)rest;
        rule.weights[q] = (double)weight;
    }
    return rule;
}

/* Gauss' rule on the interval, made symmetric to the last bit. */
static Quadrature interval_rule(int degree) {
    Quadrature rule = conical_rule(1, degree);
    rule.symmetric = true;
    for (int q = 0, mirror = rule.count - 1; q <= mirror; q++, mirror--) {
        point(&rule, mirror)[0] = point(&rule, q)[1];
        point(&rule, mirror)[1] = point(&rule, q)[0];
        rule.weights[mirror] = rule.weights[q];
    }
    return rule;
}

Quadrature quadrature_create(int dim, int degree) {
    degree = degree < 0 ? 0 : degree;
    for (const QuadratureOrbit *orbit = quadrature_orbits; orbit->dim; orbit++)
        if (orbit->dim == dim && orbit->degree >= degree)
            return symmetric_rule(orbit);
    return dim == 1 ? interval_rule(degree) : conical_rule(dim, degree);
}

void quadrature_free(Quadrature *rule) {
    free(rule->points);
    free(rule->weights);
    *rule = (Quadrature){0};
}
