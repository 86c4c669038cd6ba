#include "mesh/cut.h"

#include <math.h>
#include <stdbool.h>

/* The vertices on each side, and how far along the edge from wet[i] to dry[j] the plane lies. */
typedef struct {
    int wet_count, dry_count;
    int wet[MOST_VERTICES], dry[MOST_VERTICES];
    double along[MOST_VERTICES][MOST_VERTICES], rest[MOST_VERTICES][MOST_VERTICES]; /* sum 1 */
} Edges;

static inline void find_edges(int dim, const double *level, Edges *e) {
    e->wet_count = e->dry_count = 0;
    for (int i = 0; i <= dim; i++) {
        if (level[i] > 0)
            e->wet[e->wet_count++] = i;
        else
            e->dry[e->dry_count++] = i;
    }
    for (int i = 0; i < e->wet_count; i++)
        for (int j = 0; j < e->dry_count; j++) {
            double scale = 1 / (level[e->wet[i]] - level[e->dry[j]]);
            e->along[i][j] = level[e->wet[i]] * scale;
            e->rest[i][j] = -level[e->dry[j]] * scale;
        }
}

/* Splitting the edge from wet[i] to dry[j] at the plane leaves two simplices: the share `along`
 * has lost dry[j], and the rest has lost wet[i]. Repeating that ends in simplices that are all wet
 * or all dry (Varsi, 1973). Only positive terms are added, so the thinnest film keeps its digits.
 */
double cut_moments(int dim, const double *level, double *moments) {
    Edges e;
    find_edges(dim, level, &e);
    double wet[MOST_VERTICES + 1][MOST_VERTICES + 1] = {
        {0}}; /* the wet share of the simplex at (i, j) */
    for (int j = 0; j <= e.dry_count; j++)
        wet[e.wet_count][j] = 0;
    for (int i = e.wet_count - 1; i >= 0; i--) {
        wet[i][e.dry_count] = 1;
        for (int j = e.dry_count - 1; j >= 0; j--)
            wet[i][j] = e.along[i][j] * wet[i][j + 1] + e.rest[i][j] * wet[i + 1][j];
    }
    /* The centroid of each wet simplex is the mean of its vertices, which are the points where it
     * was split and the wet vertices that it kept. */
    double entering[MOST_VERTICES] = {0}, kept = 0, share = 1.0 / (dim + 1);
    for (int i = 0; i <= dim; i++)
        moments[i] = 0;
    for (int i = 0; i < e.wet_count; i++) {
        double volume = i == 0 ? share : 0;
        for (int j = 0; j < e.dry_count; j++) {
            volume += entering[j];
            moments[e.wet[i]] += volume * wet[i][j] * e.rest[i][j];
            moments[e.dry[j]] += volume * wet[i][j] * e.along[i][j];
            entering[j] = volume * e.rest[i][j];
            volume *= e.along[i][j];
        }
        kept += volume;
        moments[e.wet[i]] += kept;
    }
    return wet[0][0];
}

/* The y in [0, limit] where a0 + a1 y + 3 y^2 - a3 y^3 = 0, which rises all the way. */
static double cubic_root(double a0, double a1, double a3, double limit) {
    double low = 0, high = limit, y = fmin(-2 * a0 / (a1 + sqrt(a1 * a1 - 12 * a0)), limit);
    for (int i = 0; i < 60; i++) {
        double f = a0 + y * (a1 + y * (3 - a3 * y)), step = f / (a1 + y * (6 - 3 * a3 * y));
        if (fabs(step) <= 1e-8 * y)
            return y - step;
        *(f > 0 ? &high : &low) = y;
        y = y - step > low && y - step < high ? y - step : (low + high) / 2;
    }
    return y;
}

/* How far below the highest vertex the plane lies that has c above it, for vertices at the depths
 * 0, d[1] <= ... <= d[dim]. */
static double depth_of_volume(int dim, const double *d, double c) {
    if (dim == 1)
        return c * d[1];
    if (dim == 2)
        return c * d[2] <= d[1] ? sqrt(c * d[1] * d[2])
                                : d[2] - sqrt((1 - c) * d[2] * (d[2] - d[1]));
    double above = c * d[2] * d[3] - d[1] * d[1];
    if (above < 0)
        return cbrt(c * d[1] * d[2] * d[3]);
    double last = d[3] - d[2], long_edge = d[3] - d[1], middle = d[2] - d[1];
    if ((1 - c) * d[3] * long_edge <= last * last)
        return d[3] - cbrt((1 - c) * d[3] * long_edge * last);
    if (middle <= 0)
        return d[1];
    return d[1] + cubic_root(-above, 3 * d[1], (d[2] + long_edge) / (middle * long_edge), middle);
}

void cut_to_volume(int dim, double *level, double c) {
    double sign = c <= 0.5 ? 1 : -1, top = sign * level[0], depth[MOST_VERTICES] = {0};
    for (int i = 1; i <= dim; i++)
        top = sign * level[i] > top ? sign * level[i] : top;
    for (int i = 0; i <= dim; i++) {
        double d = top - sign * level[i];
        int j = i;
        for (; j > 0 && depth[j - 1] > d; j--)
            depth[j] = depth[j - 1];
        depth[j] = d;
    }
    double d = depth_of_volume(dim, depth, c <= 0.5 ? c : 1 - c);
    for (int i = 0; i <= dim; i++)
        level[i] = level[i] - sign * top + sign * d;
}

/* The section's vertices. The first `dim` make a simplex, and so do the last three of a
 * quadrilateral, which is split between its first edge and its last. */
static int section_vertices(const Edges *e, double point[][MOST_VERTICES]) {
    int count = e->wet_count * e->dry_count;
    for (int i = 0; i < e->wet_count; i++)
        for (int j = 0; j < e->dry_count; j++) {
            int v = count == 4 ? 2 * i + (1 - j) : i + j;
            point[v][e->wet[i]] = e->rest[i][j];
            point[v][e->dry[j]] = e->along[i][j];
        }
    return count;
}

static void add_covariance(int dim, double point[][MOST_VERTICES], double weight, Section *s) {
    double offset[MOST_VERTICES][MOST_VERTICES] = {{0}}; /* of each vertex, then their sum */
    for (int v = 0; v < dim; v++)
        for (int i = 0; i < MOST_VERTICES; i++) {
            offset[v][i] = point[v][i] - s->centroid[i];
            offset[dim][i] += offset[v][i];
        }
    weight /= dim * (dim + 1);
    for (int v = 0; v <= dim; v++)
        for (int i = 0; i < MOST_VERTICES; i++)
            for (int j = 0; j < MOST_VERTICES; j++)
                s->covariance[i][j] += weight * offset[v][i] * offset[v][j];
}

Section cut_section(int dim, const double *level) {
    Section s = {0};
    Edges e = {0};
    find_edges(dim, level, &e);
    if (dim < 2 || !e.wet_count || !e.dry_count)
        return s;
    double point[MOST_VERTICES][MOST_VERTICES] = {{0}};
    int pieces = section_vertices(&e, point) > dim ? 2 : 1;
    /* Each piece is the section of a simplex of the splitting that has one wet and one dry vertex
     * left, and this is its volume. */
    double volume[2] = {1, 0};
    if (pieces == 2) {
        volume[0] = e.along[0][0] * e.rest[0][1];
        volume[1] = e.rest[0][0] * e.along[1][0];
    } else {
        for (int v = 0; v < dim - 1; v++)
            volume[0] *= e.wet_count == 1 ? e.along[0][v] : e.rest[v][0];
    }
    double total = volume[0] + volume[1];
    if (total <= 0)
        return s;
    s.rate = dim * total / (level[e.wet[e.wet_count - 1]] - level[e.dry[e.dry_count - 1]]);
    for (int p = 0; p < pieces; p++)
        for (int v = 0; v < dim; v++)
            for (int i = 0; i < MOST_VERTICES; i++)
                s.centroid[i] += volume[p] / (total * dim) * point[p + v][i];
    for (int p = 0; p < pieces; p++)
        add_covariance(dim, point + p, volume[p] / total, &s);
    return s;
}
