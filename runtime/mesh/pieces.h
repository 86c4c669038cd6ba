/* The parts of a cut simplex, as simplices to integrate over. The terms are those of cut.h. */
#ifndef TIDEFORM_PIECES_H
#define TIDEFORM_PIECES_H

#include <stdbool.h>

#include "mesh/cut.h"

/* Of one side of a plane in a simplex, and of a polygon that two lines cut. */
enum { MOST_WET_PIECES = 3, MOST_POLYGON_PIECES = 16 };

typedef struct {
    double vertex[MOST_VERTICES][MOST_VERTICES]; /* barycentric */
    double share;
    bool wet[2]; /* by the first level, and by the second if there is one */
} Simplex;

/* lambda[MOST_VERTICES] in the whole, of the point at[corners] of a piece. */
static inline void simplex_point(const Simplex *piece, int corners, const double *at,
                                 double *lambda) {
    double sum[MOST_VERTICES] = {0};
    for (int v = 0; v < corners; v++)
        for (int i = 0; i < MOST_VERTICES; i++)
            sum[i] += at[v] * piece->vertex[v][i];
    for (int i = 0; i < MOST_VERTICES; i++)
        lambda[i] = sum[i];
}

/* Each of these returns the number of pieces. */

int pieces_wet(int dim, const double *level, Simplex *pieces);

/* The plane itself, as simplices of `dim` vertices. A share is the piece's area over the volume of
 * the whole and over the length of the level's gradient. */
int pieces_of_plane(int dim, const double *level, Simplex *pieces);

/* A convex part of a facet, which has `corners` vertices: a segment or a triangle. */
typedef struct {
    int corners, count;
    double point[8][3]; /* barycentric; each cut adds at most one */
} Patch;

Patch patch_whole(int corners);
/* The part where sign * level > 0. */
Patch patch_clip(const Patch *patch, const double *level, double sign);
int pieces_of_patch(const Patch *patch, Simplex *pieces);

/* What is wet of a patch by one level or the other. No piece crosses either plane. */
int pieces_wet_by_either(const Patch *patch, const double *first, const double *second,
                         Simplex *pieces);

#endif
