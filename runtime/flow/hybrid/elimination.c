/* N is the facet's area times its normal times the reference facet's mass matrix T, and D follows
 * from the reference cell's by the chain rule. W is the same for each component. */
#include "flow/hybrid/elimination.h"

#include <stdlib.h>

#include "base/memory.h"

/* A batch of cells, and the products that several steps need. */
typedef struct {
    TfVector volume;
    TfVector gradient[4][3]; /* of the barycentric coordinates; -dim volume times one is area n */
    const Elimination *e;
    int dim, n;
    const int *nodes; /* [facet][facet node]: the cell's node */
    const double *T;  /* [facet node][facet node] */
    TfVector *W;      /* [node][node] */
    TfVector *DW;     /* [node][own][reference axis], without the geometry */
    TfVector *G;      /* [own][width] = D W N^T */
    TfVector *spare;
} Cells;

Elimination elimination_create(const Mass *mass) {
    const Fem *fem = mass->fem;
    int n = fem->V.nodes, own = fem->Q.nodes, m = fem->elements->facet[fem->degree].nodes;
    int width = (fem->dim + 1) * m, rows = own * fem->dim;
    return (Elimination){
        mass,
        m,
        width,
        own,
        sparse_create(rows, n, fem->elements->bdm.divergence),
        NEW(TfVector, n * (n + rows) + own * width + (n + rows) * (m + rows + own))};
}

void elimination_destroy(Elimination *e) {
    sparse_free(&e->divergence);
    free(e->work);
}

static Cells load(const Elimination *e, const Lanes *lanes) {
    const Fem *fem = e->mass->fem;
    int dim = fem->dim, n = fem->V.nodes;
    Cells c = {.e = e,
               .dim = dim,
               .n = n,
               .nodes = fem->elements->facet_nodes,
               .T = fem->elements->bdm.facet_mass,
               .W = e->work};
    c.DW = c.W + n * n;
    c.G = c.DW + n * e->own * dim;
    c.spare = c.G + e->own * e->width;
    Jacobian map;
    lanes_jacobian(fem->mesh, lanes, &map);
    c.volume = map.scale / (dim == 2 ? 2.0 : 6.0);
    for (int r = 0; r < dim; r++)
        for (int i = 0; i < dim; i++) {
            c.gradient[r + 1][i] = map.inverse[r][i];
            c.gradient[0][i] -= map.inverse[r][i];
        }
    tf_gather(c.W, e->mass->blocks, lanes->cell, n * n, n * n);
    for (int node = 0; node < n; node++)
        sparse_apply(&e->divergence, c.W + node * n, c.DW + node * e->own * dim);
    return c;
}

/* volume^2 grad(lambda_a) . grad(lambda_b) */
static TfVector metric(const Cells *c, int a, int b) {
    const TfVector *x = c->gradient[a], *y = c->gradient[b];
    return c->volume * c->volume * (x[0] * y[0] + x[1] * y[1] + x[2] * y[2]);
}

/* out[i * stride] = (T in)[i] */
TF_INLINE void times_facet_mass(const Cells *c, int m, const TfVector *restrict in,
                                TfVector *restrict out, int stride) {
    for (int i = 0; i < m; i++) {
        TfVector sum = {0};
        TF_UNROLL for (int j = 0; j < m; j++) sum += c->T[i * m + j] * in[j];
        out[i * stride] = sum;
    }
}

/* The blocks of N W N^T on and below the diagonal. */
TF_INLINE void couple_facets(const Cells *c, int m, TfVector *S) {
    int n = c->n, width = c->e->width;
    TfVector in[m], *TW = c->spare; /* [facet node][node] */
    for (int f = 0; f <= c->dim; f++) {
        for (int node = 0; node < n; node++) {
            TF_UNROLL for (int j = 0; j < m; j++) in[j] = c->W[node * n + c->nodes[f * m + j]];
            times_facet_mass(c, m, in, TW + node, n);
        }
        for (int g = 0; g <= f; g++) {
            TfVector scale = (double)(c->dim * c->dim) * metric(c, f, g);
            for (int i = 0; i < m; i++) {
                TF_UNROLL for (int j = 0; j < m; j++) in[j] =
                    scale * TW[i * n + c->nodes[g * m + j]];
                times_facet_mass(c, m, in, S + (f * m + i) * width + g * m, 1);
            }
        }
    }
}

TF_INLINE void couple_cell_to_facets(const Cells *c, int m) {
    int dim = c->dim, own = c->e->own;
    TfVector in[m], scale[3];
    for (int f = 0; f <= dim; f++) {
        for (int r = 0; r < dim; r++)
            scale[r] = (double)-dim * metric(c, f, r + 1);
        for (int q = 0; q < own; q++) {
            for (int j = 0; j < m; j++) {
                const TfVector *DW = c->DW + (c->nodes[f * m + j] * own + q) * dim;
                in[j] = scale[0] * DW[0] + scale[1] * DW[1];
                if (dim == 3)
                    in[j] += scale[2] * DW[2];
            }
            times_facet_mass(c, m, in, c->G + q * c->e->width + f * m, 1);
        }
    }
}

/* H[own][own] */
static void invert_cell(const Cells *c, TfVector *H) {
    int dim = c->dim, own = c->e->own, rows = own * dim;
    TfVector g[3][3], *column = c->spare, *product = column + c->n;
    for (int r = 0; r < dim; r++)
        for (int s = 0; s < dim; s++)
            g[r][s] = metric(c, r + 1, s + 1);
    for (int i = 0; i < own * own; i++)
        H[i] = tf_splat(0);
    for (int row = 0; row < rows; row++) {
        for (int node = 0; node < c->n; node++)
            column[node] = c->DW[node * rows + row];
        sparse_apply(&c->e->divergence, column, product);
        for (int q = 0; q < own; q++)
            for (int s = 0; s < dim; s++)
                H[row / dim * own + q] += g[row % dim][s] * product[q * dim + s];
    }
    dense_invert(own, H);
}

TF_INLINE void condense(const Cells *c, int m, int own, TfVector *restrict S,
                        TfVector *restrict ZH) {
    int width = c->e->width, stride = width + own;
    TfVector H[own * own], G[own];
    couple_facets(c, m, S);
    couple_cell_to_facets(c, m);
    invert_cell(c, H);
    for (int i = 0; i < width; i++) {
        TF_UNROLL for (int q = 0; q < own; q++) G[q] = c->G[q * width + i];
        for (int q = 0; q < own; q++) {
            TfVector sum = {0};
            TF_UNROLL for (int r = 0; r < own; r++) sum += H[q * own + r] * G[r];
            ZH[q * stride + i] = sum;
        }
        for (int j = 0; j <= i; j++) {
            TfVector sum = S[i * width + j];
            TF_UNROLL for (int q = 0; q < own; q++) sum -= G[q] * ZH[q * stride + j];
            S[i * width + j] = S[j * width + i] = sum;
        }
    }
    for (int q = 0; q < own; q++)
        for (int r = 0; r < own; r++)
            ZH[q * stride + width + r] = H[q * own + r];
}

/* The default degree on tetrahedra gets loops of known length. */
void eliminate(const Elimination *e, const Lanes *lanes, TfVector *S, TfVector *ZH) {
    Cells c = load(e, lanes);
    if (e->facet_nodes == 6 && e->own == 4)
        condense(&c, 6, 4, S, ZH);
    else
        condense(&c, e->facet_nodes, e->own, S, ZH);
}
