/* known_mean, for functions that can only be sampled. Most are colours, written as a condition: a
 * simplex is halved until the jump is nearly a plane in each piece, and that is then cut exactly.
 */
#include <math.h>

#include "fields/known.h"
#include "fields/piece.h"
#include "mesh/geometry.h"

enum { RULE_DEGREE = 4, MOST_POINTS = 96, DEEPEST = 15 };

/* The error that one piece may have, as a share of the whole simplex. */
static const double JUMP_TOLERANCE = 2e-5, SMOOTH_TOLERANCE = 1e-8;
static const double ROUNDING = 1e-12;

typedef struct {
    const Known *known;
    const Clock *clock;
    int lattice;    /* the degree of the nodes at which a piece is probed */
    int bisections; /* of an edge, to find a jump */
} Integrand;

typedef struct {
    double mean;
    enum { SETTLED, SMOOTH, UNRESOLVED } kind;
} Estimate;

/* A jump between two values, each of which some corners have. Side 0 is that of corner 0. */
typedef struct {
    double value[2];
    int count[2], corner[2][4];
    double s[4][4]; /* where it crosses the edge from corner[0][a] to corner[1][b] */
    double share;   /* of side 0, if it is the plane through those points */
} Jump;

static void values_at(Integrand f, const Piece *piece, int count, const double *lambda,
                      double *values) {
    double x[MOST_POINTS * 3];
    piece_points(piece, count, lambda, x);
    f.known->evaluate(f.known, f.clock, count, x, values);
}

/* How far along the edge from a to b the value at a holds. */
static double crossing(Integrand f, const Piece *piece, int a, int b, double value_at_a) {
    double low = 0, high = 1;
    for (int i = 0; i < f.bisections; i++) {
        double s = (low + high) / 2, lambda[4] = {0}, value;
        lambda[a] = 1 - s;
        lambda[b] = s;
        values_at(f, piece, 1, lambda, &value);
        *(value == value_at_a ? &low : &high) = s;
    }
    return low < ROUNDING ? 0 : high > 1 - ROUNDING ? 1 : (low + high) / 2;
}

static Jump find_jump(Integrand f, const Piece *piece, const double *corner_values) {
    Jump jump = {0};
    double wet = 1, dry = 1, (*s)[4] = jump.s;
    for (int v = 0; v < piece->corners; v++) {
        int side = corner_values[v] != corner_values[0];
        jump.value[side] = corner_values[v];
        jump.corner[side][jump.count[side]++] = v;
    }
    for (int a = 0; a < jump.count[0]; a++)
        for (int b = 0; b < jump.count[1]; b++) {
            s[a][b] = crossing(f, piece, jump.corner[0][a], jump.corner[1][b], jump.value[0]);
            wet *= s[a][b];
            dry *= 1 - s[a][b];
        }
    jump.share = jump.count[0] == 1 ? wet : 1 - dry;
    if (jump.count[0] == 2 && jump.count[1] == 2) /* a wedge, as three tetrahedra */
        jump.share = s[0][0] * s[0][1] + s[0][0] * (1 - s[0][1]) * s[1][1] +
                     (1 - s[0][0]) * s[1][0] * s[1][1];
    return jump;
}

/* Whether each side has its value at the share `margin` of the way from the plane's middle to its
 * own corners. */
static bool is_plane(Integrand f, const Piece *piece, const Jump *jump, double margin) {
    double middle[4] = {0}, weight = 1.0 / (jump->count[0] * jump->count[1]);
    for (int a = 0; a < jump->count[0]; a++)
        for (int b = 0; b < jump->count[1]; b++) {
            middle[jump->corner[0][a]] += weight * (1 - jump->s[a][b]);
            middle[jump->corner[1][b]] += weight * jump->s[a][b];
        }
    for (int side = 0; side < 2; side++) {
        double lambda[4] = {0}, value;
        if (jump->share == side) /* the jump only touches the piece */
            continue;
        for (int v = 0; v < piece->corners; v++)
            lambda[v] = (1 - margin) * middle[v];
        for (int k = 0; k < jump->count[side]; k++)
            lambda[jump->corner[side][k]] += margin / jump->count[side];
        values_at(f, piece, 1, lambda, &value);
        if (value != jump->value[side])
            return false;
    }
    return true;
}

/* Whether a node between corners of one side has the other side's value. */
static bool is_pierced(const TfLagrange *probe, const double *values, const Jump *jump) {
    for (int i = 0; i < probe->nodes; i++) {
        int side = values[i] != jump->value[0];
        double own = 0;
        for (int k = 0; k < jump->count[side]; k++)
            own += probe->points[i * (probe->dim + 1) + jump->corner[side][k]];
        if (own < ROUNDING && jump->share != !side)
            return true;
    }
    return false;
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

static Estimate estimate(Integrand f, const Piece *piece, int depth) {
    const TfElements *elements = f.known->fem->elements;
    const TfLagrange *probe =
        &(piece->corners > piece->dim ? elements->cell : elements->facet)[f.lattice];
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
        return (Estimate){values[0], SETTLED};
    if (other >= piece->corners)
        return (Estimate){by_quadrature(f, piece), UNRESOLVED};
    Jump jump = find_jump(f, piece, values);
    bool settled = !is_pierced(probe, values, &jump) &&
                   is_plane(f, piece, &jump, ldexp(JUMP_TOLERANCE, depth));
    return (Estimate){jump.share * jump.value[0] + (1 - jump.share) * jump.value[1],
                      settled ? SETTLED : UNRESOLVED};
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

static double refine(Integrand f, const Piece *piece, Estimate whole, int depth) {
    if (whole.kind == SETTLED || depth == DEEPEST || !isfinite(whole.mean))
        return whole.mean;
    Piece halves[2];
    halve(piece, halves);
    Estimate a = estimate(f, &halves[0], depth + 1), b = estimate(f, &halves[1], depth + 1);
    double mean = (a.mean + b.mean) / 2, tolerance = ldexp(SMOOTH_TOLERANCE, depth);
    if (whole.kind == SMOOTH && fabs(mean - whole.mean) <= tolerance * fmax(1, fabs(mean)))
        return mean;
    return (refine(f, &halves[0], a, depth + 1) + refine(f, &halves[1], b, depth + 1)) / 2;
}

/* The whole is searched closely, and cut to rounding in case the jump is one plane. */
double known_sampled_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    Piece piece = piece_from(corners, known->fem->dim, x);
    Estimate whole = estimate((Integrand){known, clock, .lattice = 6, .bisections = 46}, &piece, 0);
    return refine((Integrand){known, clock, .lattice = 3, .bisections = 18}, &piece, whole, 0);
}

double known_rough_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    Piece piece = piece_from(corners, known->fem->dim, x);
    return estimate((Integrand){known, clock, .lattice = 2, .bisections = 18}, &piece, 0).mean;
}

double known_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    return (known->mean ? known->mean : known_sampled_mean)(known, clock, corners, x);
}

/* By the divergence theorem the surface's mean normal is the sum of the facets' wet areas times
 * their normals, and that is the gradient of this level. Each facet is moved a hair into the cell,
 * since a jump may lie on it. */
void known_level(const Known *known, const Clock *clock, Local cell, double *level) {
    const double hair = 1e-10;
    const Mesh *mesh = known->fem->mesh;
    int dim = mesh->dim;
    const double *x = mesh_cell_x(mesh, cell), *centroid = mesh->centroid + (ptrdiff_t)cell * dim;
    for (int f = 0; f <= dim; f++) {
        double facet[3 * 3];
        for (int i = 0; i < dim * dim; i++) {
            double corner = x[i < f * dim ? i : i + dim];
            facet[i] = corner + hair * (centroid[i % dim] - corner);
        }
        level[f] = -known_mean(known, clock, dim, facet);
    }
}
