#include "output/paraview/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "mesh/simplex.h"

const int lattice_edges[6][2] = {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};

/* The node halfway between two points of the reference cell. */
static int node_between(const TfLagrange *element, const double *a, const double *b) {
    int d = element->dim, node = 0;
    for (; node < element->nodes - 1; node++) {
        double distance = 0;
        for (int i = 0; i < d; i++)
            distance += fabs(element->points[node * (d + 1) + 1 + i] - (a[i] + b[i]) / 2);
        if (distance < 1e-9)
            break;
    }
    return node;
}

static void add_piece(Lattice *lattice, const double *x) {
    int d = lattice->element->dim, mirrored = simplex_signed_volume(d, x) < 0;
    for (int side = 0; side < 2; side++) {
        const double *corner[4] = {x, &x[d], &x[2 * (size_t)d], &x[3 * (size_t)d]};
        if (side != mirrored) {
            corner[0] = &x[d];
            corner[1] = x;
        }
        int *nodes = &lattice->nodes[side][(size_t)lattice->pieces * (size_t)lattice->piece_size];
        for (int v = 0; v <= d; v++)
            nodes[v] = node_between(lattice->element, corner[v], corner[v]);
        for (int e = 0; d + 1 + e < lattice->piece_size; e++)
            nodes[d + 1 + e] = node_between(lattice->element, corner[lattice_edges[e][0]],
                                            corner[lattice_edges[e][1]]);
    }
    lattice->pieces++;
}

/* Freudenthal's subdivision. With y_i = m (x_i + ... + x_d) the cell is m >= y_1 >= ... >= y_d >=
 * 0, and a piece is a walk from a grid point with one step along each axis. `start` and `walk` hold
 * the point and the axes as digits. Returns whether that is such a walk, and stays in the cell. */
static bool walk_piece(int d, int m, int start, int walk, double *x) {
    int y[4] = {0};
    bool taken[3] = {false};
    for (int i = 0; i < d; i++, start /= m)
        y[i] = start % m;
    for (int v = 0; v <= d; v++) {
        if (v > 0) {
            if (taken[walk % d])
                return false;
            taken[walk % d] = true;
            y[walk % d]++;
            walk /= d;
        }
        for (int i = 0; i < d; i++) {
            if (y[i] < y[i + 1])
                return false;
            x[v * d + i] = (double)(y[i] - y[i + 1]) / m;
        }
    }
    return true;
}

Lattice lattice_create(const TfElements *elements) {
    int d = elements->dim, m = (elements->degree + 1) / 2, order = elements->degree > 1 ? 2 : 1;
    Lattice lattice = {.element = &elements->cell[(size_t)order * (size_t)m],
                       .piece_size = elements->cell[order].nodes};
    int starts = d == 2 ? m * m : m * m * m, walks = d == 2 ? d * d : d * d * d;
    for (int side = 0; side < 2; side++)
        lattice.nodes[side] = NEW(int, starts *lattice.piece_size);
    double x[12] = {0};
    for (int start = 0; start < starts; start++)
        for (int walk = 0; walk < walks; walk++)
            if (walk_piece(d, m, start, walk, x))
                add_piece(&lattice, x);
    return lattice;
}

void lattice_destroy(Lattice *lattice) {
    free(lattice->nodes[0]);
    free(lattice->nodes[1]);
}
