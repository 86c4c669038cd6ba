/* The geometry of affine cells, from their vertices. On a facet these are in the order of the facet
 * view of graph.h: the facet is X[dim - 1] = 0. */
#include "lowering.h"

static const Scalar *edge_component(Graph *graph, int side, int from, int to, int axis) {
    const Scalar *start = graph_vertex(graph, side, from, axis);
    return graph_sub(graph, graph_vertex(graph, side, to, axis), start);
}

static const Scalar *coordinate(Lowering *lowering, View view, int axis) {
    Graph *graph = lowering->graph;
    const int side = view & VIEW_MINUS;
    const Scalar *x = graph_vertex(graph, side, 0, axis);
    for (int r = 0; r < lowering->dim - (view != VIEW_CELL); r++) {
        const Scalar *X =
            view & VIEW_MEAN ? graph_number(graph, 1.0 / lowering->dim) : graph_point(graph, r);
        x = graph_add(graph, x, graph_mul(graph, lowering->maps[side].jacobian[axis][r], X));
    }
    return x;
}

void geometry_prepare(Lowering *lowering) {
    const int dim = lowering->dim;
    for (int side = 0; side < 2; side++) {
        CellMap *map = &lowering->maps[side];
        for (int i = 0; i < dim; i++)
            for (int r = 0; r < dim; r++)
                map->jacobian[i][r] = edge_component(lowering->graph, side, 0, r + 1, i);
        map_cofactors(lowering->graph, dim, map);
        map_invert(lowering->graph, dim, map);
    }
    for (int view = 0; view < VIEW_COUNT; view++)
        for (int i = 0; i < dim; i++)
            lowering->x[view][i] = coordinate(lowering, (View)view, i);
}

static const Scalar *scaled(Graph *graph, double factor, const Scalar *a) {
    return graph_mul(graph, graph_number(graph, factor), a);
}

static const Scalar *norm(Lowering *lowering, const Scalar *const v[3]) {
    return graph_unary(lowering->graph, OP_SQRT,
                       contract(lowering->graph, lowering->dim, v, 1, v, 1));
}

/* |det J grad lambda_f|, which is (dim - 1)! times the area of facet f. */
static const Scalar *facet_scale(Lowering *lowering, int side, int facet) {
    const CellMap *map = &lowering->maps[side];
    const Scalar *v[3];
    for (int i = 0; i < lowering->dim; i++) {
        v[i] = map->cofactor[i][facet ? facet - 1 : 0];
        for (int r = 1; r < lowering->dim && facet == 0; r++)
            v[i] = graph_add(lowering->graph, v[i], map->cofactor[i][r]);
    }
    return norm(lowering, v);
}

/* The area of the facets from `first` on. */
static const Scalar *area(Lowering *lowering, int side, int first) {
    const Scalar *sum = graph_number(lowering->graph, 0);
    for (int facet = first; facet <= lowering->dim; facet++)
        sum = graph_add(lowering->graph, sum, facet_scale(lowering, side, facet));
    return scaled(lowering->graph, 1.0 / (lowering->dim - 1), sum);
}

/* n = -grad lambda_dim / |grad lambda_dim| on the + side, and its opposite on the other. */
static const Scalar *normal(Lowering *lowering, int side, int axis) {
    Graph *graph = lowering->graph;
    const CellMap *map = &lowering->maps[0];
    const Scalar *sign = graph_unary(graph, OP_SIGN, map->determinant);
    const Scalar *scale = graph_div(graph, sign, facet_scale(lowering, 0, lowering->dim));
    const Scalar *inward = graph_mul(graph, scale, map->cofactor[axis][lowering->dim - 1]);
    return side ? inward : graph_neg(graph, inward);
}

static const Scalar *squared_edge(Lowering *lowering, int side, int from, int to) {
    const Scalar *e[3];
    for (int i = 0; i < lowering->dim; i++)
        e[i] = edge_component(lowering->graph, side, from, to, i);
    return contract(lowering->graph, lowering->dim, e, 1, e, 1);
}

/* The least or greatest distance between the vertices 0 .. last. */
static const Scalar *extreme_edge(Lowering *lowering, int side, int last, Op op) {
    const Scalar *best = squared_edge(lowering, side, 0, 1);
    for (int to = 2; to <= last; to++)
        for (int from = 0; from < to; from++)
            best = graph_binary(lowering->graph, op, best, squared_edge(lowering, side, from, to));
    return graph_unary(lowering->graph, OP_SQRT, best);
}

/* The centre c, seen from vertex 0, has 2 e . c = |e|^2 for each edge e from that vertex. */
static const Scalar *circumradius(Lowering *lowering, int side) {
    const Scalar *squares[3], *column[3], *diameter[3];
    for (int r = 0; r < lowering->dim; r++)
        squares[r] = squared_edge(lowering, side, 0, r + 1);
    for (int i = 0; i < lowering->dim; i++) {
        for (int r = 0; r < lowering->dim; r++)
            column[r] = lowering->maps[side].inverse[r][i];
        diameter[i] = contract(lowering->graph, lowering->dim, column, 1, squares, 1);
    }
    return scaled(lowering->graph, 0.5, norm(lowering, diameter));
}

const Scalar *geometry_component(Lowering *lowering, GeometryKind kind, View view, int component) {
    const int side = view & VIEW_MINUS, dim = lowering->dim;
    switch (kind) {
    case GEOMETRY_COORDINATE:
        return lowering->x[view][component];
    case GEOMETRY_VOLUME:
        return scaled(lowering->graph, dim == 2 ? 1.0 / 2 : 1.0 / 6,
                      graph_unary(lowering->graph, OP_ABS, lowering->maps[side].determinant));
    case GEOMETRY_SURFACE:
        return area(lowering, side, 0);
    case GEOMETRY_CIRCUMRADIUS:
        return circumradius(lowering, side);
    case GEOMETRY_MIN_CELL_EDGE:
        return extreme_edge(lowering, side, dim, OP_MIN);
    case GEOMETRY_MAX_CELL_EDGE:
        return extreme_edge(lowering, side, dim, OP_MAX);
    case GEOMETRY_NORMAL:
        return normal(lowering, side, component);
    case GEOMETRY_AREA:
        return area(lowering, 0, dim);
    case GEOMETRY_MIN_FACET_EDGE:
        return extreme_edge(lowering, 0, dim - 1, OP_MIN);
    default:
        return extreme_edge(lowering, 0, dim - 1, OP_MAX);
    }
}
