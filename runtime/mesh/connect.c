/* Finds each cell's neighbours and each facet's groups, by sorting the facets of all cells
 * so that the two sides of one come together. */
#include "base/log.h"
#include "mesh/array.h"
#include "mesh/simplex.h"
#include "mesh/whole.h"

/* A facet as one of its cells sees it. */
typedef struct {
    int32_t key[3];
    int32_t place_and_facet; /* 4 * place + facet */
} Side;

typedef struct {
    const MeshDescription *mesh;
    const Image *images;
    Whole *whole;
    Problem *problem;
    size_t count;
    Side *sides;
} Connection;

/* A key that is the same for a facet and its periodic image, but differs between the facets that
 * join the same vertices either way round a period. */
static Side side_with_nodes(const Connection *connection, const int32_t *nodes) {
    int dim = connection->mesh->dim;
    int32_t shared = ~0;
    for (int i = 0; i < dim; i++)
        shared &= connection->images[nodes[i]].shift;
    Side side = {0};
    for (int i = 0; i < dim; i++) {
        Image image = connection->images[nodes[i]];
        side.key[i] = 8 * image.vertex + (image.shift & ~shared);
    }
    array_sort_few(side.key, dim);
    return side;
}

static CellRecord *cell_of(const Connection *connection, const Side *side) {
    return &connection->whole->cells[side->place_and_facet / 4];
}

static int facet_of(const Side *side) {
    return side->place_and_facet % 4;
}

static PointText side_text(const Connection *connection, const Side *side) {
    int dim = connection->mesh->dim;
    double midpoint[3] = {0};
    for (int i = 0; i <= dim; i++)
        for (int d = 0; d < dim && i != facet_of(side); d++)
            midpoint[d] += cell_of(connection, side)->x[i * dim + d] / dim;
    return point_text(dim, midpoint);
}

static void list_sides(Connection *connection) {
    int dim = connection->mesh->dim;
    const Whole *whole = connection->whole;
    connection->sides = NEW(Side, (size_t)whole->count * (dim + 1));
    for (int32_t place = 0; place < whole->count; place++)
        for (int facet = 0; facet <= dim; facet++) {
            int32_t nodes[3];
            for (int i = 0; i < dim; i++)
                nodes[i] = whole->cells[place].node[i + (i >= facet)];
            Side side = side_with_nodes(connection, nodes);
            side.place_and_facet = 4 * place + facet;
            connection->sides[connection->count++] = side;
        }
    qsort(connection->sides, connection->count, sizeof(Side), array_compare_triples);
}

/* Which side of the facet, oriented by the order of its vertices, the cell lies on. */
static bool lies_in_front(const Connection *connection, const Side *side) {
    double volume = simplex_signed_volume(connection->mesh->dim, cell_of(connection, side)->x);
    return (volume > 0) == (facet_of(side) % 2 == 0);
}

static bool join(const Connection *connection, const Side *sides, size_t count) {
    const MeshDescription *mesh = connection->mesh;
    Where where = description_where(mesh, cell_of(connection, &sides[count - 1])->id);
    if (count > 2)
        return problem_set(connection->problem, where,
                           "%zu cells share the facet at %s; mesh each part of the domain once, "
                           "and join parts that overlap with BooleanFragments in Gmsh",
                           count, side_text(connection, sides).text);
    if (lies_in_front(connection, &sides[0]) == lies_in_front(connection, &sides[1]))
        return problem_set(connection->problem, where,
                           "the mesh is folded: the two cells of the facet at %s overlap; %s",
                           side_text(connection, sides).text,
                           mesh->file ? "mesh it again, and check any `move`"
                                      : "`move` must keep the nodes in their order");
    for (int s = 0; s < 2; s++) {
        CellRecord *cell = cell_of(connection, &sides[s]);
        cell->neighbour[facet_of(&sides[s])] = cell_of(connection, &sides[1 - s])->place;
        cell->facing[facet_of(&sides[s])] = (int8_t)facet_of(&sides[1 - s]);
    }
    return true;
}

/* Periodic sides with the same nodes may still be cut into different triangles. */
static bool check_boundary(const Connection *connection, const Side *side) {
    int dim = connection->mesh->dim;
    const Outline *outline = &connection->whole->outline;
    for (int d = 0; d < dim; d++) {
        int low = 0, high = 0;
        for (int i = 0; i <= dim; i++) {
            double x = cell_of(connection, side)->x[i * dim + d];
            low += i != facet_of(side) && x == outline->low[d];
            high += i != facet_of(side) && x == outline->high[d];
        }
        if (outline->period[d] > 0 && (low == dim || high == dim))
            return problem_set(connection->problem, connection->mesh->periodic_origin,
                               "the mesh is not periodic in %c: the facet at %s has none like it "
                               "on the opposite side; mesh them alike, with Periodic Surface in "
                               "Gmsh",
                               "xyz"[d], side_text(connection, side).text);
    }
    return true;
}

static bool join_all(const Connection *connection) {
    const Side *sides = connection->sides;
    for (size_t first = 0, end = 0; first < connection->count; first = end) {
        while (end < connection->count && !array_compare_triples(&sides[first], &sides[end]))
            end++;
        if (end - first > 1 ? !join(connection, &sides[first], end - first)
                            : !check_boundary(connection, &sides[first]))
            return false;
    }
    return true;
}

/* The list `rest` with a group in front. Groups are added in turn, so its lists are the last. */
static int32_t with_group(Whole *whole, int32_t group, int32_t rest) {
    int *count = &whole->outline.membership_count;
    if (rest != NONE && whole->memberships[rest].group == group)
        return rest;
    for (int32_t m = *count - 1; m >= 0 && whole->memberships[m].group == group; m--)
        if (whole->memberships[m].rest == rest)
            return m;
    whole->memberships = array_grow(whole->memberships, *count, sizeof(Membership));
    whole->memberships[*count] = (Membership){group, rest};
    return (*count)++;
}

static void tag_facets(const Connection *connection) {
    const MeshDescription *mesh = connection->mesh;
    for (int g = 0; g < mesh->group_count; g++)
        for (size_t f = 0; f < (size_t)mesh->groups[g].count; f++) {
            Side tagged = side_with_nodes(connection, mesh->groups[g].nodes + f * mesh->dim);
            const Side *side = bsearch(&tagged, connection->sides, connection->count, sizeof(Side),
                                       array_compare_triples);
            if (!side)
                continue;
            CellRecord *cell = cell_of(connection, side), *cells = connection->whole->cells;
            int i = facet_of(side);
            cell->membership[i] = with_group(connection->whole, g, cell->membership[i]);
            if (cell->neighbour[i] != NONE)
                cells[cell->neighbour[i]].membership[cell->facing[i]] = cell->membership[i];
        }
}

/* Volumes that touch but were meshed apart leave a wall that the user did not mean to draw. */
static void warn_of_pieces(const MeshDescription *mesh, const Whole *whole) {
    bool *reached = NEW(bool, whole->count);
    int32_t *stack = NEW(int32_t, whole->count), pieces = 0;
    for (int32_t seed = 0; seed < whole->count; seed++) {
        if (reached[seed])
            continue;
        pieces++;
        reached[seed] = true;
        stack[0] = seed;
        for (int32_t depth = 1; depth > 0;) {
            const int32_t *neighbours = whole->cells[stack[--depth]].neighbour;
            for (int f = 0; f <= mesh->dim; f++)
                if (neighbours[f] != NONE && !reached[neighbours[f]]) {
                    reached[neighbours[f]] = true;
                    stack[depth++] = neighbours[f];
                }
        }
    }
    free(stack);
    free(reached);
    if (pieces > 1)
        log_warning(description_where(mesh, NONE),
                    "the mesh is in %d pieces that share no facet, so nothing flows between them, "
                    "and the pressure solver may fail unless each has an open boundary; "
                    "join parts that touch with BooleanFragments or Coherence in Gmsh",
                    pieces);
}

bool whole_connect(const MeshDescription *description, const Image *images, Whole *whole,
                   Problem *problem) {
    Connection connection = {description, images, whole, problem, 0, NULL};
    list_sides(&connection);
    bool sound = join_all(&connection);
    if (sound) {
        tag_facets(&connection);
        whole_cut_plates(description, whole);
        warn_of_pieces(description, whole);
    }
    free(connection.sides);
    return sound;
}
