/* WaterBlock and SharpField: one value in a box and another outside it, with exact cell means. */
#include <math.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fields/piece.h"
#include "fields/types.h"
#include "mesh/geometry.h"
#include "mesh/problem.h"

typedef struct {
    double bound[3][2]; /* [axis][low, high] */
    double slack;       /* a corner this near to a side lies on it */
    double inside, outside;
} Block;

/* Positive on the inner side of face 2 axis + end. */
static double depth(const Block *block, int face, const double *x) {
    double d = (x[face / 2] - block->bound[face / 2][face % 2]) * (face % 2 ? -1 : 1);
    return fabs(d) <= block->slack ? 0 : d;
}

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    const Block *block = known->data;
    int dim = known->fem->dim;
    (void)clock;
    for (int i = 0; i < count; i++, x += dim) {
        bool inside = true;
        for (int face = 0; face < 2 * dim; face++)
            inside &= depth(block, face, x) >= 0;
        values[i] = inside ? block->inside : block->outside;
    }
}

/* The share of the piece that is inside the faces from `face` on. An edge that crosses a face is
 * split there, until none does. */
static double share_inside(const Block *block, const Piece *piece, int face) {
    if (face == 2 * piece->dim)
        return 1;
    double d[4] = {0};
    int in = 0, out = 0;
    for (int v = 0; v < piece->corners; v++) {
        d[v] = depth(block, face, piece->x[v]);
        in = d[v] > d[in] ? v : in;
        out = d[v] < d[out] ? v : out;
    }
    if (d[out] >= 0)
        return share_inside(block, piece, face + 1);
    if (d[in] <= 0)
        return 0;
    Piece halves[2];
    double s = d[in] / (d[in] - d[out]);
    piece_split(piece, in, out, s, halves);
    halves[0].x[out][face / 2] = halves[1].x[in][face / 2] = block->bound[face / 2][face % 2];
    return s * share_inside(block, &halves[0], face) +
           (1 - s) * share_inside(block, &halves[1], face);
}

static double mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Block *block = known->data;
    Piece piece = piece_from(corners, known->fem->dim, x);
    double share = fmin(share_inside(block, &piece, 0), 1);
    (void)clock;
    return share * block->inside + (1 - share) * block->outside;
}

/* Cell by cell, since it may lie within the mesh's extent and yet in a body. */
static void warn_if_outside(const Mesh *mesh, const Node *node, const Block *block) {
    bool met = false;
    for (Local cell = 0; cell < mesh->owned_cells && !met; cell++) {
        Piece piece = piece_from(mesh->dim + 1, mesh->dim, mesh_cell_x(mesh, cell));
        met = share_inside(block, &piece, 0) > 0;
    }
    if (!world_any(met))
        log_warning(input_where(node, "name"),
                    "the %s '%s' lies outside the mesh, which spans %s to %s, so it is %g in every "
                    "cell",
                    input_string(node, "type"), input_string(node, "name"),
                    point_text(mesh->dim, mesh->low).text, point_text(mesh->dim, mesh->high).text,
                    block->outside);
}

static void publish(Fields *fields, const Fem *fem, const Node *node, Block block) {
    for (int i = 0; i < fem->dim; i++)
        block.slack = fmax(block.slack, 1e-13 * (fem->mesh->high[i] - fem->mesh->low[i]));
    warn_if_outside(fem->mesh, node, &block);
    Block *kept = fields_allocate(fields, sizeof block);
    *kept = block;
    bool is_colour = block.inside * block.outside == 0 && block.inside + block.outside == 1;
    fields_add(
        fields, node, input_string(node, "variable_name"),
        (Known){1, .evaluate = evaluate, .mean = mean, .is_colour = is_colour, .data = kept});
}

void make_water_block(Fields *fields, const Fem *fem, const Node *node) {
    static const char *const keys[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    Block block = {.inside = 1};
    for (int i = 0; i < COUNT(keys); i++) {
        double low = block.bound[i][0] = input_real(node, keys[i][0]);
        double high = block.bound[i][1] = input_real(node, keys[i][1]);
        if (i < fem->dim && high <= low)
            fail(EXIT_BAD_INPUT, input_where(node, keys[i][1]),
                 "the block is empty: %s = %g is not above %s = %g", keys[i][1], high, keys[i][0],
                 low);
    }
    publish(fields, fem, node, block);
}

void make_sharp_field(Fields *fields, const Fem *fem, const Node *node) {
    static const char *const keys[] = {"x", "y", "z"};
    Block block = {.inside = input_real(node, "value_below"),
                   .outside = input_real(node, "value_above")};
    for (int i = 0; i < COUNT(keys); i++) {
        block.bound[i][0] = -INFINITY;
        block.bound[i][1] = input_has(node, keys[i]) ? input_real(node, keys[i]) : INFINITY;
    }
    publish(fields, fem, node, block);
}
