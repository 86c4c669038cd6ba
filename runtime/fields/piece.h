/* A part of a cell or facet, for integrating by subdivision. */
#ifndef TIDEFORM_PIECE_H
#define TIDEFORM_PIECE_H

#include <string.h>

typedef struct {
    int corners, dim;
    double x[4][3];
} Piece;

static inline Piece piece_from(int corners, int dim, const double *x) {
    Piece piece = {.corners = corners, .dim = dim};
    for (int v = 0; v < corners; v++, x += dim)
        memcpy(piece.x[v], x, (size_t)dim * sizeof *x);
    return piece;
}

/* x[count][dim] at the barycentric points lambda[count][corners] */
static inline void piece_points(const Piece *piece, int count, const double *lambda, double *x) {
    for (int q = 0; q < count; q++, lambda += piece->corners)
        for (int i = 0; i < piece->dim; i++, x++) {
            *x = 0;
            for (int v = 0; v < piece->corners; v++)
                *x += lambda[v] * piece->x[v][i];
        }
}

/* Cuts the edge from corner a to corner b at the share s of its length. The half that keeps a has
 * the share s of the measure. */
static inline void piece_split(const Piece *piece, int a, int b, double s, Piece halves[2]) {
    halves[0] = halves[1] = *piece;
    for (int i = 0; i < piece->dim; i++)
        halves[0].x[b][i] = halves[1].x[a][i] = (1 - s) * piece->x[a][i] + s * piece->x[b][i];
}

#endif
