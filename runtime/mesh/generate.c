#include "mesh/generate.h"

#include <math.h>

#include "base/memory.h"

/* The last plane is at `high` exactly, so that a test for x == high finds the wall. */
static double plane(double low, double high, double i, int n) {
    return i == n ? high : low + (high - low) * i / n;
}

static int32_t count_corners(const Grid *grid) {
    return (grid->n[0] + 1) * (grid->n[1] + 1) * (grid->dim == 3 ? grid->n[2] + 1 : 1);
}

/* First the corners, with x running fastest, and then the centres of crossed squares. */
static void place_node(const Grid *grid, int32_t node, double *x) {
    bool centre = node >= count_corners(grid);
    node -= centre ? count_corners(grid) : 0;
    for (int d = 0; d < grid->dim; d++) {
        int row = grid->n[d] + !centre;
        x[d] = plane(grid->low[d], grid->high[d], node % row + 0.5 * centre, grid->n[d]);
        node /= row;
    }
}

static bool leans_left(Diagonal diagonal, int i, int j) {
    bool even = (i + j) % 2 == 0;
    return diagonal == DIAGONAL_LEFT || (diagonal == DIAGONAL_RIGHT_LEFT && even) ||
           (diagonal == DIAGONAL_LEFT_RIGHT && !even);
}

static void make_triangle(const Grid *grid, int32_t cell, int32_t *nodes) {
    bool crossed = grid->diagonal == DIAGONAL_CROSSED;
    int32_t square = cell / (crossed ? 4 : 2), i = square % grid->n[0], j = square / grid->n[0];
    int32_t sw = square + j, se = sw + 1, nw = se + grid->n[0], ne = nw + 1;
    int32_t mid = count_corners(grid) + square;
    const int32_t quarters[4][3] = {{sw, se, mid}, {sw, nw, mid}, {se, ne, mid}, {nw, ne, mid}};
    const int32_t halves[2][2][3] = {{{sw, se, ne}, {sw, nw, ne}}, {{sw, se, nw}, {se, nw, ne}}};
    memcpy(nodes, crossed ? quarters[cell % 4] : halves[leans_left(grid->diagonal, i, j)][cell % 2],
           sizeof quarters[0]);
}

static void make_tetrahedron(const Grid *grid, int32_t cell, int32_t *nodes) {
    /* Each tetrahedron is a walk from one corner to the opposite; these are its first two axes. */
    static const int WALKS[6][2] = {{0, 1}, {0, 2}, {2, 0}, {1, 0}, {2, 1}, {1, 2}};
    const int *n = grid->n, *walk = WALKS[cell % 6];
    const int32_t step[3] = {1, n[0] + 1, (n[0] + 1) * (n[1] + 1)}, brick = cell / 6;
    nodes[0] = brick % n[0] + brick / n[0] % n[1] * step[1] + brick / n[0] / n[1] * step[2];
    nodes[1] = nodes[0] + step[walk[0]];
    nodes[2] = nodes[1] + step[walk[1]];
    nodes[3] = nodes[0] + step[0] + step[1] + step[2];
}

double grid_cells(const Grid *grid) {
    double squares = (double)grid->n[0] * grid->n[1];
    return grid->dim == 3 ? 6 * squares * grid->n[2]
                          : (grid->diagonal == DIAGONAL_CROSSED ? 4 : 2) * squares;
}

MeshDescription generate_grid(Team team, const Grid *grid) {
    int dim = grid->dim;
    int32_t centres = grid->diagonal == DIAGONAL_CROSSED ? grid->n[0] * grid->n[1] : 0;
    MeshDescription mesh = {.dim = dim};
    description_take_ranges(team, count_corners(grid) + centres, (int32_t)grid_cells(grid), &mesh);
    mesh.x = NEW(double, (size_t)dim *mesh.nodes);
    mesh.cell_node = NEW(int32_t, (size_t)(dim + 1) * mesh.cells);
    for (Local n = 0; n < mesh.nodes; n++)
        place_node(grid, team_first(team, mesh.all_nodes) + n, mesh.x + (size_t)n * dim);
    for (Local c = 0; c < mesh.cells; c++)
        (dim == 2 ? make_triangle : make_tetrahedron)(grid, team_first(team, mesh.all_cells) + c,
                                                      mesh.cell_node + (size_t)c * (dim + 1));
    return mesh;
}

static MeshDescription whole_grid(Grid grid, const double *low, const double *high, const int *n) {
    for (int d = 0; d < grid.dim; d++) {
        grid.low[d] = low[d];
        grid.high[d] = high[d];
        grid.n[d] = n[d];
    }
    MeshDescription mesh = generate_grid((Team){0}, &grid);
    mesh.dealt = false;
    return mesh;
}

MeshDescription generate_rectangle(const double low[2], const double high[2], const int n[2],
                                   Diagonal diagonal) {
    return whole_grid((Grid){.dim = 2, .diagonal = diagonal}, low, high, n);
}

MeshDescription generate_box(const double low[3], const double high[3], const int n[3]) {
    return whole_grid((Grid){.dim = 3}, low, high, n);
}

static void add_triangle(MeshDescription *mesh, int32_t a, int32_t b, int32_t c) {
    memcpy(mesh->cell_node + 3 * (size_t)mesh->cells++, (int32_t[]){a, b, c}, 3 * sizeof a);
}

/* Ring r has 6 r nodes, and ring 0 is the centre. */
static int32_t disc_node(int ring, int j) {
    return ring ? 1 + 3 * ring * (ring - 1) + j % (6 * ring) : 0;
}

MeshDescription generate_disc(int n) {
    MeshDescription mesh = {.dim = 2, .nodes = disc_node(n + 1, 0)};
    mesh.x = NEW(double, 2 * (size_t)mesh.nodes);
    mesh.cell_node = NEW(int32_t, 18 * (size_t)n * n);
    for (int ring = 1; ring <= n; ring++)
        for (int j = 0; j < 6 * ring; j++) {
            double radius = (double)ring / n, angle = 2 * M_PI * j / (6 * ring);
            double *x = mesh.x + 2 * (size_t)disc_node(ring, j);
            x[0] = radius * cos(angle);
            x[1] = radius * sin(angle);
            int inner = j - j / ring; /* each sextant of the ring within has one node fewer */
            int32_t apex = disc_node(ring - 1, inner), next = disc_node(ring, j + 1);
            add_triangle(&mesh, disc_node(ring, j), next, apex);
            if (j % ring < ring - 1)
                add_triangle(&mesh, apex, next, disc_node(ring - 1, inner + 1));
        }
    return mesh;
}
