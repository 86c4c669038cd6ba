#include "surface/sharp/fit.h"

#include <math.h>

#include "mesh/cut.h"

enum { MOST_ITERATIONS = 12 };
static const double TOLERANCE = 1e-4;   /* on the last step, which is still taken */
static const double LONGEST_TURN = 0.5; /* radians */

/* Vectors have MOST_VERTICES entries, the last of which is 0 in a triangle. */
typedef double Vector[MOST_VERTICES];

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/* Directions within the simplex are the vectors whose entries have the sum 0. */
static void make_unit(int dim, double *n) {
    double mean = (n[0] + n[1] + n[2] + n[3]) / (dim + 1);
    for (int i = 0; i <= dim; i++)
        n[i] -= mean;
    if (!(dot(n, n) > 1e-24)) /* a drop in the very middle: any direction is as good */
        for (int i = 0; i <= dim; i++)
            n[i] = i - dim / 2.0;
    double scale = 1 / sqrt(dot(n, n));
    for (int i = 0; i <= dim; i++)
        n[i] *= scale;
}

/* An orthonormal basis of the plane normal to n. In a tetrahedron it is built in the axes through
 * the midpoints of opposite edges, without a special case (Duff et al., 2017). */
static void find_tangents(int dim, const double *n, Vector t[2]) {
    if (dim == 2) {
        for (int i = 0; i < 3; i++)
            t[0][i] = (n[(i + 1) % 3] - n[(i + 2) % 3]) / sqrt(3);
        return;
    }
    static const Vector axis[3] = {
        {0.5, 0.5, -0.5, -0.5}, {0.5, -0.5, 0.5, -0.5}, {0.5, -0.5, -0.5, 0.5}};
    double x = dot(n, axis[0]), y = dot(n, axis[1]), z = dot(n, axis[2]);
    double sign = copysign(1, z), a = -1 / (sign + z), b = x * y * a;
    for (int i = 0; i < MOST_VERTICES; i++) {
        t[0][i] = (1 + sign * x * x * a) * axis[0][i] + sign * (b * axis[1][i] - x * axis[2][i]);
        t[1][i] = b * axis[0][i] + (sign + y * y * a) * axis[1][i] - y * axis[2][i];
    }
}

typedef struct {
    Vector n, level;
    Vector miss;   /* the wanted centroid less this plane's */
    double defect; /* -n . miss, the least of which is where the miss is normal to the plane */
} Trial;

static void try_normal(int dim, double c, const double *target, Trial *trial) {
    Vector moments;
    make_unit(dim, trial->n);
    for (int i = 0; i <= dim; i++)
        trial->level[i] = trial->n[i];
    cut_to_volume(dim, trial->level, c);
    double scale = 1 / cut_moments(dim, trial->level, moments);
    for (int i = 0; i <= dim; i++)
        trial->miss[i] = target[i] - moments[i] * scale;
    trial->defect = -dot(trial->n, trial->miss);
}

/* Turning n by dn moves the centroid by J dn, with J = rate covariance / c. Newton's matrix is J
 * less the defect, which is cut short where it would leave that matrix nearly singular. Returns the
 * step's size against the level's variation over the wet part. */
static double newton_step(int dim, double c, const Trial *trial, double *step) {
    Section section = cut_section(dim, trial->level);
    Vector t[2] = {{0}};
    find_tangents(dim, trial->n, t);
    double J[2][2] = {{0}}, r[2] = {dot(t[0], trial->miss), dot(t[1], trial->miss)};
    for (int i = 0; i <= dim; i++)
        for (int a = 0; a < 2; a++) {
            double row = section.rate / c * dot(section.covariance[i], t[a]);
            J[a][0] += row * t[0][i];
            J[a][1] += row * t[1][i];
        }
    if (dim == 2)
        J[1][1] = J[0][0];
    double half_gap = (J[0][0] - J[1][1]) / 2;
    double least = (J[0][0] + J[1][1]) / 2 - sqrt(half_gap * half_gap + J[0][1] * J[0][1]);
    double shift = fmin(trial->defect, 0.8 * least), a = J[0][0] - shift, d = J[1][1] - shift;
    double determinant = a * d - J[0][1] * J[0][1];
    if (!(determinant > 0))
        return 0;
    double s[2] = {(d * r[0] - J[0][1] * r[1]) / determinant,
                   (a * r[1] - J[0][1] * r[0]) / determinant};
    double scale = fmin(1, LONGEST_TURN / sqrt(s[0] * s[0] + s[1] * s[1]));
    for (int i = 0; i <= dim; i++)
        step[i] = scale * (s[0] * t[0][i] + s[1] * t[1][i]);
    return sqrt(fabs(s[0] * r[0] + s[1] * r[1]) * section.rate / c);
}

static void fit_lesser_part(int dim, double c, const double *target, double *level) {
    /* If the wet part is a corner, the level falls along each edge as 1 / centroid. */
    Trial best = {0};
    for (int i = 0; i <= dim; i++)
        best.n[i] = -1 / target[i];
    try_normal(dim, c, target, &best);
    Vector step = {0};
    double size = newton_step(dim, c, &best, step);
    for (int iteration = 0; iteration < MOST_ITERATIONS && size > TOLERANCE; iteration++) {
        Trial next = best;
        for (int i = 0; i <= dim; i++)
            next.n[i] += step[i];
        try_normal(dim, c, target, &next);
        if (next.defect <= best.defect + 1e-15) {
            best = next;
            size = newton_step(dim, c, &best, step);
        } else {
            for (int i = 0; i <= dim; i++)
                step[i] *= 0.3;
            size *= 0.3;
        }
    }
    for (int i = 0; i <= dim; i++)
        level[i] = best.n[i] + (size > 0 && size <= TOLERANCE ? step[i] : 0);
    cut_to_volume(dim, level, c);
}

void fit_plane(int dim, double c, const double *moments, double *level) {
    double sign = c <= 0.5 ? 1 : -1, lesser = fmin(c, 1 - c), sum = 0;
    Vector target = {0};
    for (int i = 0; i <= dim; i++) {
        /* No shape has its centroid nearer to a facet than a film on it has. */
        target[i] =
            fmax(c <= 0.5 ? moments[i] : 1.0 / (dim + 1) - moments[i], lesser * lesser / (2 * dim));
        sum += target[i];
    }
    for (int i = 0; i <= dim; i++)
        target[i] /= sum;
    fit_lesser_part(dim, lesser, target, level);
    for (int i = 0; i <= dim; i++)
        level[i] *= sign;
}
