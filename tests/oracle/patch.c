#include "patch.h"

#include <stdlib.h>

enum { VERTICES = 12 };

/* SplitMix64 */
static uint64_t random_bits(Random *random) {
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

int random_below(Random *random, int n) {
    return (int)(random_bits(random) % (uint64_t)n);
}

double random_real(Random *random) {
    return (double)(random_bits(random) >> 11) * 0x1p-52 - 1;
}

int patch_size(TfSpace space) {
    return (space.on_facets ? PATCH_FACETS : PATCH_CELLS) * space.components * space.nodes;
}

/* A simplex is the set of its vertices' numbers, as bits. Each cube is cut into the paths along its
 * edges from the lowest corner to the highest. */
static unsigned cell_of(int dim, int cell, const int *number) {
    static const int paths_2d[2][3] = {{0, 1, 5}, {0, 4, 5}};
    static const int paths_3d[6][4] = {{0, 1, 4, 10}, {0, 1, 7, 10}, {0, 3, 4, 10},
                                       {0, 3, 9, 10}, {0, 6, 7, 10}, {0, 6, 9, 10}};
    const int corner = dim == 2 ? cell / 2 + cell / 6 : cell / 6;
    const int *path = dim == 2 ? paths_2d[cell % 2] : paths_3d[cell % 6];
    unsigned set = 0;
    for (int v = 0; v <= dim; v++)
        set |= 1U << number[corner + path[v]];
    return set;
}

static int nth_vertex(unsigned set, int n) {
    while (n--)
        set &= set - 1;
    return __builtin_ctz(set);
}

static int by_local_numbers(const void *left, const void *right) {
    const Entity *a = left, *b = right;
    return (4 * (a->local[0] - b->local[0]) + a->local[1] - b->local[1]) * PATCH_FACETS + a->facet -
           b->facet;
}

static void add_facet(Patch *patch, const unsigned *cells, int cell, int local) {
    const unsigned facet = cells[cell] ^ 1U << nth_vertex(cells[cell], local);
    Entity entity = {{cell, cell},
                     {local, local},
                     patch->count[TF_INTERIOR_FACET] + patch->count[TF_BOUNDARY_FACET]};
    for (int other = 0; other < PATCH_CELLS; other++)
        if (other != cell && (cells[other] & facet) == facet) {
            entity.cell[1] = other;
            entity.local[1] = __builtin_popcount(facet & ((cells[other] ^ facet) - 1));
        }
    const TfMeasure measure = entity.cell[1] == cell ? TF_BOUNDARY_FACET : TF_INTERIOR_FACET;
    if (entity.cell[1] >= cell)
        patch->entities[measure][patch->count[measure]++] = entity;
}

Patch patch_create(int dim, double distortion, Random *random) {
    int number[VERTICES] = {0};
    for (int v = 0; v < VERTICES; v++) {
        const int other = random_below(random, v + 1);
        number[v] = number[other];
        number[other] = v;
    }
    double x[VERTICES][3];
    for (int v = 0; v < VERTICES; v++) {
        const int grid[2][3] = {{v % 4, v / 4}, {v % 3, v / 3 % 2, v / 6}};
        for (int i = 0; i < 3; i++)
            x[number[v]][i] = grid[dim - 2][i] + distortion * random_real(random);
    }
    Patch patch = {.dim = dim, .count = {[TF_CELL] = PATCH_CELLS}};
    unsigned cells[PATCH_CELLS];
    for (int cell = 0, next = 0; cell < PATCH_CELLS; cell++) {
        cells[cell] = cell_of(dim, cell, number);
        patch.entities[TF_CELL][cell] = (Entity){.cell = {cell, cell}};
        for (int i = 0; i < (dim + 1) * dim; i++)
            patch.vertices[next++] = x[nth_vertex(cells[cell], i / dim)][i % dim];
    }
    for (int i = 0; i < PATCH_CELLS * (dim + 1); i++)
        add_facet(&patch, cells, i / (dim + 1), i % (dim + 1));
    for (int measure = TF_INTERIOR_FACET; measure <= TF_BOUNDARY_FACET; measure++)
        qsort(patch.entities[measure], (size_t)patch.count[measure], sizeof(Entity),
              by_local_numbers);
    return patch;
}
