/* What the files of the lower stage share. It writes each tensor expression out as scalars of the
 * graph, in terms of vertices, reference coordinates and reference derivatives. */
#ifndef FORMC_LOWERING_H
#define FORMC_LOWERING_H

#include "front.h"

/* Where an expression is evaluated. Views of a facet are sums of these bits, and a boundary facet
 * has only the + side. In a mean, each function stands for its mean over the facet. */
typedef enum { VIEW_PLUS = 0, VIEW_MINUS = 1, VIEW_MEAN = 2, VIEW_CELL = 4, VIEW_COUNT } View;

/* The affine map x = v_0 + J X of the cell on one side. */
typedef struct {
    const Scalar *jacobian[3][3];
    const Scalar *cofactor[3][3]; /* column r is det J times the gradient of X_r */
    const Scalar *inverse[3][3];
    const Scalar *determinant;
} CellMap;

typedef struct {
    Context *context;
    const Program *program;
    Graph *graph;
    int dim;
    CellMap maps[2];
    const Scalar *x[VIEW_COUNT][3];
    const Scalar ***lowered; /* [expression][view] */
    int component_count;
    const Scalar **derivatives; /* [scalar][axis] */
    const Scalar **path;        /* that differentiate() is on */
    int capacity;               /* of those two, in scalars */
} Lowering;

/* Fails if the graph has outgrown MAX_SCALARS. */
void limit_graph(const Lowering *lowering, Span span);

/* matrix.c */

/* The sum of a[i a_stride] b[i b_stride] over i < n. */
const Scalar *contract(Graph *graph, int n, const Scalar *const *a, int a_stride,
                       const Scalar *const *b, int b_stride);
/* a d - b c */
const Scalar *minor_of(Graph *graph, const Scalar *a, const Scalar *b, const Scalar *c,
                       const Scalar *d);
/* Fills in the cofactors and the determinant of the n x n matrix `jacobian`, n <= 3. */
void map_cofactors(Graph *graph, int n, CellMap *map);
/* And then its inverse. */
void map_invert(Graph *graph, int n, CellMap *map);

/* geometry.c */

void geometry_prepare(Lowering *lowering);
const Scalar *geometry_component(Lowering *lowering, GeometryKind kind, View view, int component);

/* derivative.c */

/* d/dx_axis, on whichever sides the scalar's functions are. */
const Scalar *differentiate(Lowering *lowering, Span span, const Scalar *scalar, int axis);

/* tensor.c */

/* The components, row by row. */
const Scalar *const *lower_expr(Lowering *lowering, const Expr *expr, View view);

#endif
