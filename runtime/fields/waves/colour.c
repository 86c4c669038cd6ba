/* sea_wet_share: a cell is halved until the surface is nearly a plane in each piece. */
#include <math.h>

#include "fields/piece.h"
#include "fields/waves/sea.h"
#include "mesh/cut.h"

/* How far the surface may bow within a piece, as a share of the cell's height. */
static const double BOW = 1e-3;

typedef struct {
    const Sea *sea;
    double t, bow;
} Surface;

static double wet_share(const Surface *s, const Piece *piece, int depth) {
    enum { DEEPEST = 14 };
    int left = 0, right = 0;
    for (int v = 1; v < piece->corners; v++) {
        left = piece->x[v][0] < piece->x[left][0] ? v : left;
        right = piece->x[v][0] > piece->x[right][0] ? v : right;
    }
    double x0 = piece->x[left][0], width = piece->x[right][0] - x0, eta[3], level[4] = {0};
    for (int i = 0; i < 3; i++)
        eta[i] =
            i == 0 || width > 0 ? s->sea->elevation(s->sea, s->t, x0 + i * width / 2, 0) : eta[0];
    /* The chord, raised by the mean of a parabola above it. */
    double bow = eta[1] - (eta[0] + eta[2]) / 2, slope = width > 0 ? (eta[2] - eta[0]) / width : 0;
    double least = INFINITY, most = -INFINITY;
    for (int v = 0; v < piece->corners; v++) {
        double z = piece->x[v][2];
        level[v] = eta[0] + slope * (piece->x[v][0] - x0) + 2 * bow / 3 - z;
        least = fmin(least, level[v]);
        most = fmax(most, level[v]);
    }
    bool clear = least > 2 * fabs(bow) || most < -2 * fabs(bow);
    if (depth == DEEPEST || (width <= s->sea->shortest / 4 && (clear || fabs(bow) <= s->bow)))
        return cut_moments(piece->corners - 1, level, (double[MOST_VERTICES]){0});
    Piece halves[2];
    piece_split(piece, left, right, 0.5, halves);
    return (wet_share(s, &halves[0], depth + 1) + wet_share(s, &halves[1], depth + 1)) / 2;
}

/* The plane is that through the surface above the corners, raised to its mean over the edges. */
static double wet_share_of_short_crests(const Surface *s, const Piece *piece, int depth) {
    enum { DEEPEST = 10 };
    double eta[4], level[4] = {0}, width = 0, bow = 0, worst = 0, least = INFINITY,
                   most = -INFINITY;
    int n = piece->corners, ends[2] = {0};
    for (int a = 0; a < n; a++) {
        const double *p = piece->x[a];
        eta[a] = s->sea->elevation(s->sea, s->t, p[0], p[1]);
        for (int b = 0; b < a; b++) {
            const double *q = piece->x[b];
            double middle = s->sea->elevation(s->sea, s->t, (p[0] + q[0]) / 2, (p[1] + q[1]) / 2);
            bow += 4.0 / (n * (n + 1)) * (middle - (eta[a] + eta[b]) / 2);
            worst = fmax(worst, fabs(middle - (eta[a] + eta[b]) / 2));
            if (hypot(p[0] - q[0], p[1] - q[1]) > width)
                width = hypot(p[0] - q[0], p[1] - q[1]), ends[0] = a, ends[1] = b;
        }
    }
    for (int v = 0; v < n; v++) {
        level[v] = eta[v] + bow - piece->x[v][2];
        least = fmin(least, level[v]);
        most = fmax(most, level[v]);
    }
    bool clear = least > 2 * worst || most < -2 * worst;
    if (depth == DEEPEST || (width <= s->sea->shortest && (clear || worst <= 10 * s->bow)))
        return cut_moments(n - 1, level, (double[MOST_VERTICES]){0});
    Piece halves[2];
    piece_split(piece, ends[0], ends[1], 0.5, halves);
    return (wet_share_of_short_crests(s, &halves[0], depth + 1) +
            wet_share_of_short_crests(s, &halves[1], depth + 1)) /
           2;
}

double sea_wet_share(const Sea *sea, double t, int corners, int dim, const double *x) {
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < corners; v++) {
        low = fmin(low, x[v * dim + dim - 1] - sea->still);
        high = fmax(high, x[v * dim + dim - 1] - sea->still);
    }
    if (high <= -sea->reach || low >= sea->reach)
        return high <= -sea->reach;
    Surface surface = {sea, t, BOW * fmin(fmax(high - low, BOW * sea->reach), 2 * sea->reach)};
    Piece piece = {corners, .dim = 3};
    for (int v = 0; v < corners; v++)
        sea_locate(sea, dim, x + v * dim, piece.x[v]);
    return fmin((sea->short_crested ? wet_share_of_short_crests : wet_share)(&surface, &piece, 0),
                1);
}
