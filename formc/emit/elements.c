/* The tables that come from reference elements. */
#include "emit/tables.h"

Matrix basis_at_points(Tables *tables, const Site *site, int degree, int rule, bool weighted) {
    const Quadrature *q = tables_rule(tables, site->dim, rule);
    const Matrix basis = matrix_create(site->arena, q->count, lagrange_count(site->dim, degree));
    lagrange_values(site->dim, degree, q->count, q->points, basis.entries);
    for (int i = 0; weighted && i < basis.rows * basis.columns; i++)
        basis.entries[i] *= q->weights[i / basis.columns];
    return basis;
}

/* A rule that is too weak for the product is kept, since the form asked for it. */
Matrix coupling_matrix(Tables *tables, const Site *site, int test_degree, int source_degree,
                       int rule) {
    rule = test_degree + source_degree < rule ? test_degree + source_degree : rule;
    const Matrix test = basis_at_points(tables, site, test_degree, rule, true);
    return matrix_product(site->arena, matrix_transpose(site->arena, test),
                          basis_at_points(tables, site, source_degree, rule, false));
}

Matrix point_coordinates(Tables *tables, const Site *site, int rule) {
    const Quadrature *q = tables_rule(tables, site->dim, rule);
    const Matrix X = matrix_create(site->arena, site->dim, q->count);
    for (int axis = 0; axis < site->dim; axis++)
        for (int point = 0; point < q->count; point++)
            *matrix_entry(X, axis, point) = q->points[point * (site->dim + 1) + axis + 1];
    return X;
}

Matrix rule_matrix(Tables *tables, const Site *site, int rule) {
    const Quadrature *q = tables_rule(tables, site_rule_dim(site), rule);
    const Matrix table = matrix_create(site->arena, q->count, q->dim + 2);
    for (int point = 0; point < q->count; point++) {
        for (int v = 0; v <= q->dim; v++)
            *matrix_entry(table, point, v) = q->points[point * (q->dim + 1) + v];
        *matrix_entry(table, point, q->dim + 1) = q->weights[point];
    }
    return table;
}

Matrix node_indices(const Site *site, int degree) {
    const Matrix table =
        matrix_create(site->arena, lagrange_count(site->dim, degree), site->dim + 1);
    int *index = ARENA_NEW(site->arena, int, table.rows *table.columns);
    lagrange_indices(site->dim, degree, index);
    for (int i = 0; i < table.rows * table.columns; i++)
        table.entries[i] = index[i];
    return table;
}

int derivative_count(int dim, int order) {
    if (order == FACET_MEAN)
        return 1;
    return dim == 2 ? order + 1 : (order + 1) * (order + 2) / 2;
}

int derivative_number(int dim, Field field) {
    const int across = field.derivative[1] + field.derivative[2];
    return dim == 2 ? across : across * (across + 1) / 2 + field.derivative[2];
}

/* nodes[place in the kernel's array]: the node of the cell's element, in the facet view. */
static int *stored_nodes(const Site *site, int degree) {
    const int dim = site->module->dim, count = lagrange_count(dim, degree);
    int *nodes = ARENA_NEW(site->arena, int, count);
    bool *placed = ARENA_NEW(site->arena, bool, count);
    int next = 0;
    if (site->measure != TF_CELL) {
        lagrange_facet_nodes(dim, degree, dim, nodes);
        while (next < lagrange_count(dim - 1, degree))
            placed[nodes[next++]] = true;
    }
    for (int node = 0; node < count; node++)
        if (!placed[node])
            nodes[next++] = node;
    return nodes;
}

/* The nodes of P_degree on the site, as points of the cell. */
static const double *node_points(const Site *site, int degree) {
    const int dim = site->module->dim, count = lagrange_count(site->dim, degree);
    double *own = ARENA_NEW(site->arena, double, count *(site->dim + 1));
    lagrange_points(site->dim, degree, own);
    if (site->measure == TF_CELL)
        return own;
    double *points = ARENA_NEW(site->arena, double, count *(dim + 1));
    facet_to_cell_points(dim, dim, count, own, points);
    return points;
}

static Matrix mean_matrix(const Site *site, TfSpace space) {
    const Matrix means = matrix_create(site->arena, 1, space.nodes);
    lagrange_means(site->dim, space.degree, means.entries);
    return means;
}

Matrix differentiation_matrix(const Site *site, TfSpace space, int order) {
    if (order == FACET_MEAN)
        return mean_matrix(site, space);
    const int dim = site->module->dim, count = lagrange_count(site->dim, space.degree - order);
    const Matrix D = matrix_create(site->arena, derivative_count(dim, order) * count, space.nodes);
    const Matrix one = matrix_create(site->arena, count, space.nodes);
    const double *points = node_points(site, space.degree - order);
    const int *nodes = stored_nodes(site, space.degree);
    for (int y = 0; y <= order; y++)
        for (int z = 0; z <= (dim == 3 ? order - y : 0); z++) {
            const Field field = {.derivative = {order - y - z, y, z}};
            const int first = derivative_number(dim, field) * count;
            lagrange_derivatives(dim, space.degree, field.derivative, count, points, one.entries);
            for (int i = 0; i < count; i++)
                for (int j = 0; j < space.nodes; j++)
                    *matrix_entry(D, first + i, j) = *matrix_entry(one, i, nodes[j]);
        }
    return D;
}

/* places[node of the cell]: where the kernel keeps it, on local facet `facet`. */
static const int *node_places(const Site *site, int degree, int facet) {
    const int dim = site->module->dim, count = lagrange_count(dim, degree);
    int vertices[4];
    for (int v = 0; v <= dim; v++)
        vertices[v] = v == dim ? facet : v + (v >= facet);
    int *images = ARENA_NEW(site->arena, int, count), *places = ARENA_NEW(site->arena, int, count);
    lagrange_permutation(dim, degree, vertices, images);
    const int *nodes = stored_nodes(site, degree);
    for (int place = 0; place < count; place++)
        places[images[nodes[place]]] = place;
    return places;
}

const Table *function_order(Tables *tables, const Site *site, TfSpace space) {
    if (site->measure == TF_CELL || space.on_facets || space.degree == 0)
        return NULL;
    const int n = space.nodes;
    const Matrix order = matrix_create(site->arena, site->dim + 2, space.components * n);
    for (int facet = 0; facet < order.rows; facet++) {
        const int *places = node_places(site, space.degree, facet);
        for (int c = 0; c < space.components; c++)
            for (int i = 0; i < n; i++)
                *matrix_entry(order, facet, c * n + i) = c * n + places[i];
    }
    const char *name = arena_format(site->arena, "order_p%dx%d", space.degree, space.components);
    return tables_add(tables, TABLE_ORDER, name, order);
}

const Table *vertex_order(Tables *tables, const Site *site) {
    if (site->measure == TF_CELL)
        return NULL;
    const int dim = site->module->dim;
    const Matrix order = matrix_create(site->arena, dim + 1, (dim + 1) * dim);
    for (int facet = 0; facet <= dim; facet++) {
        const int *places = node_places(site, 1, facet);
        for (int v = 0; v <= dim; v++)
            for (int axis = 0; axis < dim; axis++)
                *matrix_entry(order, facet, v * dim + axis) = places[v] * dim + axis;
    }
    return tables_add(tables, TABLE_ORDER, "order_vertices", order);
}

const Table *block_order(Tables *tables, const Site *site, TfSpace space) {
    const int n = space.nodes, dim = site->module->dim;
    const bool cell = site->measure == TF_CELL;
    const Matrix order = matrix_create(site->arena, cell ? 1 : dim + 1, n * n);
    for (int facet = 0; facet < order.rows; facet++) {
        const int *places = node_places(site, space.degree, cell ? dim : facet);
        for (int test = 0; test < n; test++)
            for (int trial = 0; trial < n; trial++)
                *matrix_entry(order, facet, test * n + trial) = places[trial] * n + places[test];
    }
    return tables_add(tables, TABLE_ORDER, "order_block", order);
}
