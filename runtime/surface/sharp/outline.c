#include "surface/sharp/outline.h"

#include <math.h>

#include "mesh/pieces.h"
#include "surface/transport.h"

enum { MOST_SHARDS = MOST_WET_PIECES + MOST_VERTICES * MOST_POLYGON_PIECES };

/* A segment or a triangle, from the cell's centroid. */
typedef struct {
    Vec3 corner[3];
    Vec3 area;
} Shard;

/* Positive in fluid 0, at the vertices other than f, whether or not the cell is cut. */
static void facet_level(const Fem *fem, const double *c, Local cell, int f, double *level) {
    for (int v = 0; v <= fem->dim; v++)
        if (v != f)
            *level++ = is_cut(c[cell]) ? function_at(fem->cut, cell)[v] : c[cell] - 0.5;
}

double outline_wet_share(const Fem *fem, const double *c, Local cell, int f) {
    double level[MOST_VERTICES] = {0}, moments[MOST_VERTICES];
    facet_level(fem, c, cell, f, level);
    return cut_moments(fem->dim - 1, level, moments);
}

/* The piece's barycentric coordinates are those of the cell's vertices other than `left_out`. */
static Shard shard_of(const Mesh *mesh, Local cell, int left_out, const Simplex *piece, Vec3 area) {
    Shard shard = {.area = vec_scale(piece->share, area)};
    for (int corner = 0; corner < mesh->dim; corner++)
        for (int v = 0, i = 0; v <= mesh->dim; v++)
            if (v != left_out)
                shard.corner[corner] = vec_add(shard.corner[corner], piece->vertex[corner][i++],
                                               vec_to_vertex(mesh, cell, v));
    return shard;
}

static int plane_shards(const Fem *fem, Local cell, Shard *shards) {
    const double *level = function_at(fem->cut, cell);
    Vec3 area = vec_scale(-fem->mesh->volume[cell], vec_gradient(fem->mesh, cell, level));
    Simplex pieces[MOST_WET_PIECES];
    int count = pieces_of_plane(fem->dim, level, pieces);
    for (int i = 0; i < count; i++)
        shards[i] = shard_of(fem->mesh, cell, NONE, &pieces[i], area);
    return count;
}

/* A cell's share of a gap, with the sign of the normal. The side that has less of its fluid takes
 * more, so that the two faces of a mere needle fall to one cell, and cancel. */
static double claim(double c, double c_other, bool is_wet) {
    return is_wet ? (1 - c_other) / (1 - c_other + c) : -c_other / (c_other + 1 - c);
}

static int gap_shards(const Fem *fem, const double *c, Local cell, int f, Shard *shards) {
    const Mesh *mesh = fem->mesh;
    size_t facet = (size_t)mesh->cell_facet[cell * (mesh->dim + 1) + f];
    size_t own = mesh->facet_cell[2 * facet] != cell || mesh->facet_local[2 * facet] != f;
    Local other = mesh->facet_cell[2 * facet + 1 - own];
    if (other == NONE || (c[other] == c[cell] && !is_cut(c[cell])))
        return 0;
    double mine[MOST_VERTICES] = {0}, theirs[MOST_VERTICES] = {0};
    facet_level(fem, c, cell, f, mine);
    facet_level(fem, c, other, mesh->facet_local[2 * facet + 1 - own], theirs);
    Vec3 outward = vec_scale((own ? -1 : 1) * mesh->area[facet],
                             vec_load(mesh->dim, mesh->normal + facet * (size_t)mesh->dim));
    Patch whole = patch_whole(mesh->dim);
    Simplex pieces[MOST_POLYGON_PIECES];
    int count = 0;
    for (int i = pieces_wet_by_either(&whole, mine, theirs, pieces) - 1; i >= 0; i--)
        if (pieces[i].wet[0] != pieces[i].wet[1])
            shards[count++] =
                shard_of(mesh, cell, f, &pieces[i],
                         vec_scale(claim(c[cell], c[other], pieces[i].wet[0]), outward));
    return count;
}

/* A simplex with n corners has the second moment (sum of x x + (sum of x)^2) / (n (n + 1)). */
static void take_moments(int n, const Shard *shards, int count, double net, Outline *outline) {
    for (const Shard *shard = shards; shard < shards + count; shard++) {
        double weight = vec_dot(shard->area, outline->normal) / net;
        Vec3 sum = {0};
        for (int i = 0; i < n; i++) {
            sum = vec_add(sum, 1, shard->corner[i]);
            sym_add(&outline->covariance, weight / (n * (n + 1)), shard->corner[i],
                    shard->corner[i]);
        }
        sym_add(&outline->covariance, weight / (n * (n + 1)), sum, sum);
        outline->centre = vec_add(outline->centre, weight / n, sum);
    }
    sym_add(&outline->covariance, -1, outline->centre, outline->centre);
}

Outline outline_of(const Fem *fem, const double *c, Local cell, bool *has_gap) {
    const Mesh *mesh = fem->mesh;
    Shard shards[MOST_SHARDS];
    int count = is_cut(c[cell]) ? plane_shards(fem, cell, shards) : 0;
    for (int f = 0; f <= mesh->dim; f++) {
        int more = gap_shards(fem, c, cell, f, shards + count);
        has_gap[mesh->cell_facet[cell * (mesh->dim + 1) + f]] |= more > 0;
        count += more;
    }
    Vec3 area = {0};
    double gross = 0;
    for (int i = 0; i < count; i++) {
        area = vec_add(area, 1, shards[i].area);
        gross += vec_norm(shards[i].area);
    }
    double net = vec_norm(area);
    if (!(net > 1e-6 * gross))
        return (Outline){0};
    Outline outline = {.weight = net * (net / gross) * (net / gross), .normal = vec_unit(area)};
    take_moments(mesh->dim, shards, count, net, &outline);
    double point[3] = {0};
    vec_store(mesh->dim,
              vec_add(outline.centre, 1, vec_load(mesh->dim, mesh->centroid + cell * mesh->dim)),
              point);
    mesh_barycentric(mesh, cell, point, outline.lambda);
    return outline;
}
