/* known_mean, for functions that can only be sampled. Most are colours, written as a condition. */
#include <math.h>

#include "fields/known.h"
#include "fields/piece.h"

enum { PROBE_DEGREE = 3, RULE_DEGREE = 4, MOST_POINTS = 32, DEPTH = 7, BISECTIONS = 46 };

typedef struct {
    const Known *known;
    const Clock *clock;
} Integrand;

typedef struct {
    double mean;
    enum { UNIFORM, CUT, SMOOTH, UNRESOLVED } kind;
} Estimate;

static void values_at(Integrand f, const Piece *piece, int count, const double *lambda,
                      double *values) {
    double x[MOST_POINTS * 3] = {0};
    for (int q = 0; q < count; q++)
        for (int v = 0; v < piece->corners; v++)
            for (int i = 0; i < piece->dim; i++)
                x[q * piece->dim + i] += lambda[q * piece->corners + v] * piece->x[v][i];
    f.known->evaluate(f.known, f.clock, count, x, values);
}

/* How far along the edge from a to b the value at a holds. */
static double crossing(Integrand f, const Piece *piece, int a, int b, double value_at_a) {
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        double s = (low + high) / 2, lambda[4] = {0}, value;
        lambda[a] = 1 - s;
        lambda[b] = s;
        values_at(f, piece, 1, lambda, &value);
        *(value == value_at_a ? &low : &high) = s;
    }
    return low < 1e-12 ? 0 : high > 1 - 1e-12 ? 1 : low;
}

/* The share that has the value of corner 0, if the jump is the plane through the edges' crossings.
 */
static double share_of_first(Integrand f, const Piece *piece, const double *corner_values) {
    int in[4], out[4], ins = 0, outs = 0;
    for (int v = 0; v < piece->corners; v++)
        *(corner_values[v] == corner_values[0] ? &in[ins++] : &out[outs++]) = v;
    double s[4][4], wet = 1, dry = 1;
    for (int a = 0; a < ins; a++)
        for (int b = 0; b < outs; b++) {
            s[a][b] = crossing(f, piece, in[a], out[b], corner_values[0]);
            wet *= s[a][b];
            dry *= 1 - s[a][b];
        }
    if (ins == 2 && outs == 2) /* a wedge, as three tetrahedra */
        return s[0][0] * s[0][1] + s[0][0] * (1 - s[0][1]) * s[1][1] +
               (1 - s[0][0]) * s[1][0] * s[1][1];
    return ins == 1 ? wet : 1 - dry;
}

static double by_quadrature(Integrand f, const Piece *piece) {
    const TfElements *elements = f.known->fem->elements;
    const TfQuadrature *rule =
        &(piece->corners > piece->dim ? elements->cell_rules : elements->facet_rules)[RULE_DEGREE];
    double values[MOST_POINTS], sum = 0;
    values_at(f, piece, rule->count, rule->points, values);
    for (int q = 0; q < rule->count; q++)
        sum += rule->weights[q] * values[q];
    return sum;
}

static Estimate estimate(Integrand f, const Piece *piece) {
    const TfElements *elements = f.known->fem->elements;
    const TfLagrange *probe =
        &(piece->corners > piece->dim ? elements->cell : elements->facet)[PROBE_DEGREE];
    double values[MOST_POINTS];
    values_at(f, piece, probe->nodes, probe->points, values);
    int other = 0; /* the first node, so a corner if any, with another value than node 0 */
    for (int i = 1; i < probe->nodes; i++) {
        if (values[i] != values[0] && !other)
            other = i;
        if (values[i] != values[0] && values[i] != values[other])
            return (Estimate){by_quadrature(f, piece), SMOOTH};
    }
    if (!other)
        return (Estimate){values[0], UNIFORM};
    if (other >= piece->corners)
        return (Estimate){by_quadrature(f, piece), UNRESOLVED};
    double share = share_of_first(f, piece, values);
    return (Estimate){share * values[0] + (1 - share) * values[other], CUT};
}

static void halve(const Piece *piece, Piece halves[2]) {
    int a = 0, b = 1;
    double longest = 0;
    for (int v = 1; v < piece->corners; v++)
        for (int w = 0; w < v; w++) {
            double length = 0;
            for (int i = 0; i < piece->dim; i++)
                length += (piece->x[v][i] - piece->x[w][i]) * (piece->x[v][i] - piece->x[w][i]);
            if (length > longest)
                longest = length, a = w, b = v;
        }
    piece_split(piece, a, b, 0.5, halves);
}

/* Halves the piece until that has twice in a row changed nothing; once may be chance. */
static double refine(Integrand f, const Piece *piece, Estimate whole, int depth, bool agreed) {
    if (whole.kind == UNIFORM || depth == DEPTH || !isfinite(whole.mean))
        return whole.mean;
    Piece halves[2];
    halve(piece, halves);
    Estimate a = estimate(f, &halves[0]), b = estimate(f, &halves[1]);
    double mean = (a.mean + b.mean) / 2, tolerance = whole.kind == CUT ? 1e-11 : 1e-7;
    bool agree = fabs(mean - whole.mean) <= tolerance * fmax(1, fabs(mean)) &&
                 a.kind != UNRESOLVED && b.kind != UNRESOLVED;
    if (agree && (agreed || whole.kind == SMOOTH))
        return mean;
    return (refine(f, &halves[0], a, depth + 1, agree) +
            refine(f, &halves[1], b, depth + 1, agree)) /
           2;
}

double known_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    if (known->mean)
        return known->mean(known, clock, corners, x);
    Integrand f = {known, clock};
    Piece piece = piece_from(corners, known->fem->dim, x);
    return refine(f, &piece, estimate(f, &piece), 0, false);
}
