#include "mesh/generate.h"

#include <math.h>

#include "base/memory.h"

/* Room for a mesh; add_node and add_cell count up from 0. */
static MeshDescription reserve(int dim, size_t nodes, size_t cells) {
    return (MeshDescription){.dim = dim,
                             .x = NEW(double, (nodes * dim)),
                             .cell_node = NEW(int32_t, (size_t)(dim + 1) * cells)};
}

static void add_node(MeshDescription *mesh, const double x[3]) {
    for (int d = 0; d < mesh->dim; d++)
        mesh->x[(size_t)mesh->nodes * mesh->dim + d] = x[d];
    mesh->nodes++;
}

static void add_cell(MeshDescription *mesh, const int32_t nodes[4]) {
    for (int i = 0; i <= mesh->dim; i++)
        mesh->cell_node[(size_t)mesh->cells * (mesh->dim + 1) + i] = nodes[i];
    mesh->cells++;
}

static void add_triangle(MeshDescription *mesh, int32_t a, int32_t b, int32_t c) {
    add_cell(mesh, (int32_t[4]){a, b, c});
}

/* The last plane is at `high` exactly, so that a test for x == high finds the wall. */
static double plane(double low, double high, double i, int n) {
    return i == n ? high : low + (high - low) * i / n;
}

/* Nodes at every step of a grid from `first` on, with x running fastest. */
static void add_grid(MeshDescription *mesh, const double *low, const double *high, const int *n,
                     double first) {
    int layers = mesh->dim == 3 ? n[2] : 0;
    for (int k = 0; k <= layers; k++)
        for (int j = 0; j + first <= n[1]; j++)
            for (int i = 0; i + first <= n[0]; i++)
                add_node(mesh, (double[3]){plane(low[0], high[0], i + first, n[0]),
                                           plane(low[1], high[1], j + first, n[1]),
                                           layers ? plane(low[2], high[2], k, layers) : 0});
}

static bool leans_left(Diagonal diagonal, int i, int j) {
    bool even = (i + j) % 2 == 0;
    return diagonal == DIAGONAL_LEFT || (diagonal == DIAGONAL_RIGHT_LEFT && even) ||
           (diagonal == DIAGONAL_LEFT_RIGHT && !even);
}

MeshDescription generate_rectangle(const double low[2], const double high[2], const int n[2],
                                   Diagonal diagonal) {
    bool crossed = diagonal == DIAGONAL_CROSSED;
    int32_t squares = n[0] * n[1], corners = (n[0] + 1) * (n[1] + 1);
    MeshDescription mesh =
        reserve(2, (size_t)corners + (crossed ? squares : 0), (size_t)squares * (crossed ? 4 : 2));
    add_grid(&mesh, low, high, n, 0);
    if (crossed)
        add_grid(&mesh, low, high, n, 0.5);
    for (int32_t square = 0; square < squares; square++) {
        int i = square % n[0], j = square / n[0];
        int32_t sw = square + j, se = sw + 1, nw = se + n[0], ne = nw + 1;
        if (crossed) {
            add_triangle(&mesh, sw, se, corners + square);
            add_triangle(&mesh, sw, nw, corners + square);
            add_triangle(&mesh, se, ne, corners + square);
            add_triangle(&mesh, nw, ne, corners + square);
        } else if (leans_left(diagonal, i, j)) {
            add_triangle(&mesh, sw, se, nw);
            add_triangle(&mesh, se, nw, ne);
        } else {
            add_triangle(&mesh, sw, se, ne);
            add_triangle(&mesh, sw, nw, ne);
        }
    }
    return mesh;
}

MeshDescription generate_box(const double low[3], const double high[3], const int n[3]) {
    /* Each tetrahedron is a walk from one corner to the opposite; these are its first two axes. */
    static const int WALKS[6][2] = {{0, 1}, {0, 2}, {2, 0}, {1, 0}, {2, 1}, {1, 2}};
    const int32_t step[3] = {1, n[0] + 1, (n[0] + 1) * (n[1] + 1)};
    int32_t bricks = n[0] * n[1] * n[2];
    MeshDescription mesh = reserve(3, (size_t)step[2] * (n[2] + 1), (size_t)bricks * COUNT(WALKS));
    add_grid(&mesh, low, high, n, 0);
    for (int32_t brick = 0; brick < bricks; brick++) {
        int i = brick % n[0], j = brick / n[0] % n[1], k = brick / n[0] / n[1];
        int32_t first = i + j * step[1] + k * step[2], last = first + step[0] + step[1] + step[2];
        for (int w = 0; w < COUNT(WALKS); w++) {
            int32_t second = first + step[WALKS[w][0]];
            add_cell(&mesh, (int32_t[4]){first, second, second + step[WALKS[w][1]], last});
        }
    }
    return mesh;
}

/* Ring r has 6 r nodes, and ring 0 is the centre. */
static int32_t disc_node(int ring, int j) {
    return ring ? 1 + 3 * ring * (ring - 1) + j % (6 * ring) : 0;
}

MeshDescription generate_disc(int n) {
    MeshDescription mesh = reserve(2, (size_t)disc_node(n + 1, 0), 6 * (size_t)n * (size_t)n);
    add_node(&mesh, (double[3]){0});
    for (int ring = 1; ring <= n; ring++)
        for (int j = 0; j < 6 * ring; j++) {
            double radius = (double)ring / n, angle = 2 * M_PI * j / (6 * ring);
            add_node(&mesh, (double[3]){radius * cos(angle), radius * sin(angle)});
            int inner = j - j / ring; /* each sextant of the ring within has one node fewer */
            int32_t apex = disc_node(ring - 1, inner), next = disc_node(ring, j + 1);
            add_triangle(&mesh, disc_node(ring, j), next, apex);
            if (j % ring < ring - 1)
                add_triangle(&mesh, apex, next, disc_node(ring - 1, inner + 1));
        }
    return mesh;
}
