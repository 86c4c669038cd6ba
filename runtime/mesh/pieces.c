#include "mesh/pieces.h"

#include <math.h>
#include <string.h>

/* A piece, with the level at its vertices. */
typedef struct {
    Simplex simplex;
    double level[MOST_VERTICES];
} Part;

/* Splitting an edge where the plane crosses it leaves two simplices, each with one vertex fewer off
 * the plane. Returns the count, with the parts that are all wet added. */
static int split(int dim, const Part *part, Part *wet, int count) {
    int a = dim, b = dim;
    while (a >= 0 && part->level[a] <= 0)
        a--;
    while (b >= 0 && part->level[b] >= 0)
        b--;
    if (a < 0)
        return count;
    if (b < 0) {
        wet[count] = *part;
        return count + 1;
    }
    double scale = 1 / (part->level[a] - part->level[b]);
    double along = part->level[a] * scale, rest = -part->level[b] * scale;
    for (int keeps_a = 0; keeps_a < 2; keeps_a++) {
        Part half = *part;
        int moved = keeps_a ? b : a;
        for (int i = 0; i < MOST_VERTICES; i++)
            half.simplex.vertex[moved][i] =
                rest * part->simplex.vertex[a][i] + along * part->simplex.vertex[b][i];
        half.level[moved] = 0;
        half.simplex.share *= keeps_a ? along : rest;
        count = split(dim, &half, wet, count);
    }
    return count;
}

static int wet_parts(int dim, const double *level, Part *wet) {
    Part whole = {.simplex = {.share = 1, .wet = {true, false}}};
    for (int v = 0; v <= dim; v++) {
        whole.simplex.vertex[v][v] = 1;
        whole.level[v] = isfinite(level[v]) ? level[v] : 0;
    }
    return split(dim, &whole, wet, 0);
}

int pieces_wet(int dim, const double *level, Simplex *pieces) {
    Part wet[MOST_WET_PIECES];
    int count = wet_parts(dim, level, wet);
    for (int i = 0; i < count; i++)
        pieces[i] = wet[i].simplex;
    return count;
}

/* A wet part with a single vertex off the plane stands on it, and volume = base height / dim. */
int pieces_of_plane(int dim, const double *level, Simplex *pieces) {
    Part wet[MOST_WET_PIECES];
    int count = 0;
    for (int i = wet_parts(dim, level, wet) - 1; i >= 0; i--) {
        int apex = 0, off_plane = 0;
        for (int v = 0; v <= dim; v++)
            if (wet[i].level[v] > 0)
                apex = v, off_plane++;
        if (off_plane > 1)
            continue;
        Simplex *base = &pieces[count++];
        *base = wet[i].simplex;
        memcpy(base->vertex[apex], wet[i].simplex.vertex[dim], sizeof base->vertex[apex]);
        base->share *= dim / wet[i].level[apex];
    }
    return count;
}

Patch patch_whole(int corners) {
    return (Patch){corners, corners, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

Patch patch_clip(const Patch *patch, const double *level, double sign) {
    Patch clipped;
    double at[8];
    int count = 0, n = patch->count;
    for (int i = 0; i < n; i++) {
        const double *p = patch->point[i];
        at[i] = sign *
                (p[0] * level[0] + p[1] * level[1] + (patch->corners == 3 ? p[2] * level[2] : 0));
    }
    /* Rounding may make a sliver of a polygon cross the line more than twice. */
    for (int i = 0; i < n && count <= n; i++) {
        int j = i + 1 < n ? i + 1 : 0;
        if (at[i] > 0)
            memcpy(clipped.point[count++], patch->point[i], sizeof clipped.point[0]);
        if ((at[i] > 0) == (at[j] > 0) || (patch->corners == 2 && i > 0) || count > n)
            continue;
        double scale = 1 / (at[i] - at[j]);
        for (int v = 0; v < 3; v++)
            clipped.point[count][v] =
                scale * (at[i] * patch->point[j][v] - at[j] * patch->point[i][v]);
        count++;
    }
    clipped.corners = patch->corners;
    clipped.count = count;
    return clipped;
}

int pieces_of_patch(const Patch *patch, Simplex *pieces) {
    int count = 0;
    for (int last = patch->corners - 1; last < patch->count; last++) {
        const double *a = patch->point[0], *b = patch->point[last], *c = patch->point[last - 1];
        double share = patch->corners == 2
                           ? b[1] - a[1]
                           : (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]);
        if (fabs(share) > 0)
            pieces[count++] =
                (Simplex){.vertex = {{a[0], a[1], a[2]}, {b[0], b[1], b[2]}, {c[0], c[1], c[2]}},
                          .share = fabs(share)};
        if (patch->corners == 2)
            break;
    }
    return count;
}

/* A level that is 0 everywhere leaves all dry. */
static Patch side_of(const Patch *patch, const double *level, bool wet) {
    bool any_wet = level[0] > 0 || level[1] > 0 || (patch->corners == 3 && level[2] > 0);
    return wet || any_wet ? patch_clip(patch, level, wet ? 1 : -1) : *patch;
}

int pieces_wet_by_either(const Patch *patch, const double *first, const double *second,
                         Simplex *pieces) {
    int count = 0;
    for (int a = 0; a < 2; a++) {
        Patch half = side_of(patch, first, a);
        for (int b = !a; b < 2 && half.count > 0; b++) {
            Patch quarter = side_of(&half, second, b);
            for (int end = count + pieces_of_patch(&quarter, pieces + count); count < end;
                 count++) {
                pieces[count].wet[0] = a;
                pieces[count].wet[1] = b;
            }
        }
    }
    return count;
}
