/* Small matrices of scalars.
 *
 * Here and in the other files of this stage no call has two arguments that both make nodes: C
 * leaves their order open, and the output would depend on the compiler that built formc. */
#include "lowering.h"

const Scalar *contract(Graph *graph, int n, const Scalar *const *a, int a_stride,
                       const Scalar *const *b, int b_stride) {
    const Scalar *sum = graph_number(graph, 0);
    for (ptrdiff_t i = 0; i < n; i++)
        sum = graph_add(graph, sum, graph_mul(graph, a[i * a_stride], b[i * b_stride]));
    return sum;
}

const Scalar *minor_of(Graph *graph, const Scalar *a, const Scalar *b, const Scalar *c,
                       const Scalar *d) {
    const Scalar *diagonal = graph_mul(graph, a, d);
    return graph_sub(graph, diagonal, graph_mul(graph, b, c));
}

static const Scalar *cofactor(Graph *graph, int n, const CellMap *map, int i, int j) {
    const Scalar *const(*a)[3] = map->jacobian;
    if (n == 1)
        return graph_number(graph, 1);
    if (n == 2)
        return i == j ? a[1 - i][1 - j] : graph_neg(graph, a[1 - i][1 - j]);
    const int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
    return minor_of(graph, a[i1][j1], a[i1][j2], a[i2][j1], a[i2][j2]);
}

/* The determinant is expanded along the last column, whose cofactors a facet's normal needs. */
void map_cofactors(Graph *graph, int n, CellMap *map) {
    map->determinant = graph_number(graph, 0);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            map->cofactor[i][j] = cofactor(graph, n, map, i, j);
        map->determinant =
            graph_add(graph, map->determinant,
                      graph_mul(graph, map->jacobian[i][n - 1], map->cofactor[i][n - 1]));
    }
}

void map_invert(Graph *graph, int n, CellMap *map) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            map->inverse[i][j] = graph_div(graph, map->cofactor[j][i], map->determinant);
}
