#include "flow/taylor.h"

#include <stdlib.h>

#include "base/memory.h"

static int order_of(int dim, const int *powers) {
    int order = 0;
    for (int i = 0; i < dim; i++)
        order += powers[i];
    return order;
}

static void link_terms(Taylor *t, const int *table) {
    const int(*powers)[t->dim] = (const void *)table;
    for (int m = 0; m < t->quantities; m++) {
        for (int axis = 0; axis < t->dim; axis++) {
            int wanted[3];
            memcpy(wanted, powers[m], sizeof *powers);
            wanted[axis]++;
            int raised = m;
            while (memcmp(powers[raised], wanted, sizeof *powers) != 0)
                raised++;
            t->raised[m][axis] = raised;
            t->descent[raised] = (struct Descent){m, axis};
        }
    }
}

/* The tables are for the coefficients of monomials X^a. A derivative is a! times its coefficient,
 * and with the mean as first term the other monomials lose theirs. */
static void change_basis(Taylor *t, const TfElements *elements) {
    const TfTaylor *tables = &elements->taylor;
    int n = t->terms;
    double *from = NEW(double, (n * n)), *to = NEW(double, (n * n));
    for (int m = 0; m < n; m++) {
        double factorial = 1;
        for (int i = 0; i < t->dim; i++)
            for (int factor = 2; factor <= tables->powers[m * t->dim + i]; factor++)
                factorial *= factor;
        for (int node = 0; node < n; node++) {
            from[m * n + node] = m ? factorial * tables->from_nodes[m * n + node]
                                   : elements->cell[t->degree].means[node];
            to[node * n + m] =
                m ? (tables->to_nodes[node * n + m] - tables->means[m]) / factorial : 1;
        }
    }
    t->from_nodes = sparse_create(n, n, from);
    t->to_nodes = sparse_create(n, n, to);
    free(from);
    free(to);
}

Taylor *taylor_create(const TfElements *elements) {
    Taylor *t = NEW(Taylor, 1);
    t->dim = elements->dim;
    t->degree = elements->degree;
    t->terms = elements->cell[t->degree].nodes;
    t->order_start = NEW(int, t->degree + 2);
    for (int m = 0; m < t->terms; m++)
        t->order_start[order_of(t->dim, elements->taylor.powers + (size_t)m * t->dim) + 1] = m + 1;
    t->quantities = t->order_start[t->degree];
    t->raised = allocate(t->quantities, sizeof *t->raised);
    t->descent = NEW(struct Descent, t->terms);
    t->series = NEW(TfVector, t->quantities * t->terms);
    link_terms(t, elements->taylor.powers);
    change_basis(t, elements);
    return t;
}

void taylor_destroy(Taylor *taylor) {
    sparse_free(&taylor->from_nodes);
    sparse_free(&taylor->to_nodes);
    free(taylor->order_start);
    free(taylor->raised);
    free(taylor->descent);
    free(taylor->series);
    free(taylor);
}

/* The first `count` terms of quantity q, by the chain rule from those of its parent. */
static void differentiate(Taylor *t, const Jacobian *map, int q, int count) {
    TfVector(*series)[t->terms] = (void *)t->series;
    struct Descent from = t->descent[q];
    for (int m = 0; m < count; m++) {
        TfVector sum = {0};
        for (int j = 0; j < t->dim; j++)
            sum += map->inverse[j][from.axis] * series[from.parent][t->raised[m][j]];
        series[q][m] = sum;
    }
}

void taylor_expand(Taylor *t, const Jacobian *map, const TfVector *nodal, TfVector *value,
                   TfVector *rise) {
    TfVector(*series)[t->terms] = (void *)t->series;
    sparse_apply(&t->from_nodes, nodal, series[0]);
    int highest = rise ? t->degree : t->degree - 1;
    for (int order = 1; order < t->degree; order++)
        for (int q = t->order_start[order]; q < t->order_start[order + 1]; q++)
            differentiate(t, map, q, t->order_start[highest - order + 1]);

    for (int q = 0; q < t->quantities; q++)
        value[q] = series[q][0];
    double centroid = 1.0 / (t->dim + 1);
    for (int q = 0; rise && q < t->quantities; q++) {
        TfVector to_origin = {0};
        for (int j = 0; j < t->dim; j++)
            to_origin -= centroid * series[q][t->raised[0][j]];
        rise[q] = to_origin;
        for (int j = 0; j < t->dim; j++)
            rise[(j + 1) * t->quantities + q] = to_origin + series[q][t->raised[0][j]];
    }
}

void taylor_scale(const Taylor *t, const TfVector *alpha, TfVector *change) {
    TfVector terms[t->terms];
    terms[0] = tf_splat(0);
    for (int order = 1; order <= t->degree; order++)
        for (int m = t->order_start[order]; m < t->order_start[order + 1]; m++)
            terms[m] = (alpha[order - 1] - 1) * t->series[m];
    sparse_apply(&t->to_nodes, terms, change);
}
