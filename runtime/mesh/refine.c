/* Halves every edge. New nodes follow the old, in the order of their edges' ends, and a cell's
 * children follow each other, so the result is the same on any number of ranks. */
#include "mesh/array.h"
#include "mesh/description.h"

/* A simplex's children. The digits ij stand for the middle of the edge from corner i to corner j.
 * Those of a tetrahedron are J. Bey's ("Tetrahedral grid refinement", 1995), round the diagonal
 * from 02 to 13. */
static const int CHILDREN[4][8][4] = {[1] = {{0, 1}, {1, 11}},
                                      [2] = {{0, 1, 2}, {1, 11, 12}, {2, 12, 22}, {1, 2, 12}},
                                      [3] = {{0, 1, 2, 3},
                                             {1, 11, 12, 13},
                                             {2, 12, 22, 23},
                                             {3, 13, 23, 33},
                                             {1, 2, 3, 13},
                                             {1, 2, 12, 13},
                                             {2, 3, 13, 23},
                                             {2, 12, 13, 23}}};

typedef struct {
    int32_t low, high;
} Edge;

/* Those whose lower node is at home here, sorted, and the number of the first one's middle. */
typedef struct {
    Team team;
    int32_t all_nodes, first;
    Local count;
    Edge *edges;
} Edges;

static int compare_edges(const void *left, const void *right) {
    const Edge *a = left, *b = right;
    return a->low != b->low ? ORDER(a->low, b->low) : ORDER(a->high, b->high);
}

/* Sends the edges of simplices[count][dim + 1] to their homes, and returns those that arrive. */
static Edge *send_edges(const Edges *known, int dim, Local count, const int32_t *simplices,
                        Post *post) {
    Local total = count * (dim * (dim + 1) / 2), e = 0;
    Edge *edges = NEW(Edge, total);
    int32_t *lows = NEW(int32_t, total);
    for (Local s = 0; s < count; s++) {
        const int32_t *node = simplices + (size_t)s * (dim + 1);
        for (int i = 0; i < dim; i++)
            for (int j = i + 1; j <= dim; j++, e++) {
                lows[e] = PetscMin(node[i], node[j]);
                edges[e] = (Edge){lows[e], PetscMax(node[i], node[j])};
            }
    }
    *post = post_home(known->team, known->all_nodes, total, lows);
    Edge *arrived = post_send(post, edges, sizeof *edges);
    free(lows);
    free(edges);
    return arrived;
}

static Edges find_edges(Team team, const MeshDescription *mesh) {
    Edges all = {.team = team, .all_nodes = mesh->all_nodes};
    Post post;
    all.edges = send_edges(&all, mesh->dim, mesh->cells, mesh->cell_node, &post);
    all.count = array_sort_unique(all.edges, post.received, sizeof(Edge), compare_edges);
    all.first = mesh->all_nodes + (int32_t)team_before(team, all.count);
    post_clear(&post);
    return all;
}

/* The node in the middle of each edge of each simplex, or NONE where no cell has that edge. */
static int32_t *find_middles(const Edges *all, int dim, Local count, const int32_t *simplices) {
    Post post;
    Edge *asked = send_edges(all, dim, count, simplices, &post);
    int32_t *answers = NEW(int32_t, post.received);
    for (Local e = 0; e < post.received; e++) {
        Edge *found = bsearch(&asked[e], all->edges, all->count, sizeof(Edge), compare_edges);
        answers[e] = found ? all->first + (int32_t)(found - all->edges) : NONE;
    }
    int32_t *middles = post_reply(&post, answers, sizeof *answers);
    free(answers);
    free(asked);
    post_clear(&post);
    return middles;
}

/* Replaces simplices by their children. One with an edge that the mesh lacks has none. */
static void split(const Edges *all, int dim, int32_t *count, int32_t **simplices) {
    int32_t *middles = find_middles(all, dim, *count, *simplices), *middle = middles;
    int32_t *children = NEW(int32_t, (size_t)*count * (dim + 1) << dim), made = 0;
    for (Local s = 0; s < *count; s++) {
        int32_t node[34];
        bool whole = true;
        for (int i = 0; i <= dim; i++)
            for (int j = i; j <= dim; j++) {
                node[10 * i + j] = i == j ? (*simplices)[(size_t)s * (dim + 1) + i] : *middle++;
                whole = whole && node[10 * i + j] != NONE;
            }
        for (int k = 0; whole && k < 1 << dim; k++, made++)
            for (int i = 0; i <= dim; i++)
                children[(size_t)made * (dim + 1) + i] = node[CHILDREN[dim][k][i]];
    }
    free(middles);
    free(*simplices);
    *simplices = children;
    *count = made;
}

/* Of the diagonal from the middle of edge 0 `with` to that of the opposite edge: (2 length)^2. */
static double diagonal(const double *x, int with) {
    double square = 0;
    for (int d = 0; d < 3; d++) {
        double span = x[d] + 2 * x[3 * with + d] - x[3 + d] - x[6 + d] - x[9 + d];
        square += span * span;
    }
    return square;
}

/* Puts the shortest inner diagonal where CHILDREN has it, which keeps the children from getting
 * thin. A tie stays as it is, whatever the rounding, so that a Box becomes the finer Box. */
static void turn_tetrahedra(Team team, MeshDescription *mesh) {
    const double clearly = 1 - 1e-6;
    double *x = team_fetch(team, mesh->all_nodes, mesh->x, 3 * sizeof(double), 4 * mesh->cells,
                           mesh->cell_node);
    for (size_t c = 0; c < (size_t)mesh->cells; c++) {
        int best = 2;
        for (int with = 1; with <= 3; with += 2)
            if (diagonal(x + 12 * c, with) < clearly * diagonal(x + 12 * c, best))
                best = with;
        int32_t *node = mesh->cell_node + 4 * c, second = node[2];
        node[2] = node[best];
        node[best] = second;
    }
    free(x);
}

static void add_middles(const Edges *all, MeshDescription *mesh) {
    size_t dim = (size_t)mesh->dim, size = dim * sizeof(double);
    Local old = mesh->nodes, count = old + all->count;
    int32_t *numbers = NEW(int32_t, count), first = team_first(all->team, mesh->all_nodes);
    for (Local e = 0; e < all->count; e++)
        numbers[e] = all->edges[e].high;
    double *high = team_fetch(all->team, mesh->all_nodes, mesh->x, size, all->count, numbers);
    double *x = reallocate(mesh->x, (size_t)count, size);
    for (size_t e = 0; e < (size_t)all->count; e++)
        for (size_t d = 0; d < dim; d++)
            x[(old + e) * dim + d] =
                0.5 * (x[(all->edges[e].low - first) * dim + d] + high[e * dim + d]);
    for (Local n = 0; n < count; n++)
        numbers[n] = n < old ? first + n : all->first + n - old;
    mesh->all_nodes += (int32_t)team_sum(all->team, all->count);
    mesh->x = team_settle(all->team, mesh->all_nodes, x, size, count, numbers);
    free(x);
    free(high);
    free(numbers);
}

/* Messages about a child name its parent's line. */
static void inherit_lines(Team team, MeshDescription *mesh) {
    int *lines = NEW(int, mesh->cells);
    for (Local c = 0; c < mesh->cells; c++)
        lines[c] = mesh->cell_line[c >> mesh->dim];
    free(mesh->cell_line);
    mesh->cell_line = team_deal(team, lines, sizeof *lines, mesh->cells);
}

void description_refine(Team team, MeshDescription *mesh) {
    int dim = mesh->dim;
    if (dim == 3)
        turn_tetrahedra(team, mesh);
    Edges all = find_edges(team, mesh);
    split(&all, dim, &mesh->cells, &mesh->cell_node);
    for (int g = 0; g < mesh->group_count; g++)
        split(&all, dim - 1, &mesh->groups[g].count, &mesh->groups[g].nodes);
    add_middles(&all, mesh);
    free(all.edges);
    if (mesh->cell_line)
        inherit_lines(team, mesh);
    mesh->cell_node = team_deal(team, mesh->cell_node, (dim + 1) * sizeof(int32_t), mesh->cells);
    description_take_ranges(team, mesh->all_nodes, mesh->all_cells << dim, mesh);
}
