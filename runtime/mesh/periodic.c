/* Pairs the nodes on opposite sides of the bounding box, and makes each pair one vertex. */
#include <math.h>

#include "mesh/array.h"
#include "mesh/whole.h"

/* Of the longest side of the box: how far apart the nodes of a pair may be across the period. */
static const double TOLERANCE = 1e-7;

/* Nodes are sorted along a direction that no row of a mesh is likely to be normal to. Each rank
 * pairs those of one stretch of it. */
static const double SKEW[3] = {0.5497, 0.3183, 0.1319};

typedef struct {
    Team team;
    const Outline *outline;
    int axis;
    double tolerance;
    Local count;
    Point *points;
} Join;

typedef struct {
    double key;
    Local index; /* on the rank that it comes from */
    Point point;
} SideNode;

/* The nodes in a plane: this rank's own on their way, and those that it is to pair. */
typedef struct {
    int32_t total;
    SideNode *own, *arrived;
    Post post;
} Side;

static int compare_keys(const void *left, const void *right) {
    const SideNode *a = left, *b = right;
    return a->key != b->key ? ORDER(a->key, b->key) : ORDER(a->point.node, b->point.node);
}

static double key_at(const Join *join, const double *x) {
    double key = 0;
    for (int d = 0; d < COUNT(SKEW); d++)
        key += d == join->axis ? 0 : SKEW[d] * x[d];
    return key;
}

static int rank_at(const Join *join, double key) {
    double low = key_at(join, join->outline->low), high = key_at(join, join->outline->high);
    return (int)fmin(fmax((key - low) / (high - low) * team_size(join->team), 0),
                     join->team.others);
}

/* Puts the nodes exactly in the plane, and sends each to all ranks within `reach` of its key. */
static Side send_side(const Join *join, double plane, double reach) {
    Side side = {.own = NEW(SideNode, 0)};
    int32_t *to = NULL, count = 0;
    for (Local n = 0; n < join->count; n++) {
        Point *point = &join->points[n];
        if (point->node == NONE || fabs(point->x[join->axis] - plane) > join->tolerance)
            continue;
        point->x[join->axis] = plane;
        side.total++;
        double key = key_at(join, point->x);
        for (int r = rank_at(join, key - reach); r <= rank_at(join, key + reach); r++) {
            side.own = array_grow(side.own, count, sizeof(SideNode));
            to = array_grow(to, count, sizeof *to);
            side.own[count] = (SideNode){key, n, *point};
            to[count++] = r;
        }
    }
    side.total = (int32_t)team_sum(join->team, side.total);
    side.post = post_to(join->team, count, to);
    side.arrived = post_send(&side.post, side.own, sizeof(SideNode));
    free(to);
    return side;
}

static void side_clear(Side *side) {
    post_clear(&side->post);
    FREE_ALL(side->own, side->arrived);
}

static bool are_opposite(const Join *join, const double *a, const double *b) {
    for (int d = 0; d < join->outline->dim; d++)
        if (d != join->axis && fabs(a[d] - b[d]) > join->tolerance)
            return false;
    return true;
}

static Point find_opposite(const Join *join, const Side *low, const SideNode *image) {
    SideNode from = {.key = image->key - join->tolerance, .point.node = NONE};
    Local count = low->post.received;
    for (Local l = array_bound(low->arrived, count, sizeof from, &from, compare_keys);
         l < count && low->arrived[l].key <= image->key + join->tolerance; l++)
        if (are_opposite(join, image->point.x, low->arrived[l].point.x))
            return low->arrived[l].point;
    return (Point){.node = NONE};
}

/* Makes each node of `high` an exact image of the one opposite. Returns the first that has none, or
 * null. */
static const Point *pair_nodes(const Join *join, const Side *low, const Side *high) {
    qsort(low->arrived, (size_t)low->post.received, sizeof(SideNode), compare_keys);
    Point *answers = NEW(Point, high->post.received);
    for (Local h = 0; h < high->post.received; h++)
        answers[h] = find_opposite(join, low, &high->arrived[h]);
    Point *originals = post_reply(&high->post, answers, sizeof *answers);
    Local h = 0;
    for (; h < high->post.sent && originals[h].node != NONE; h++) {
        Point *point = &join->points[high->own[h].index], image = originals[h];
        image.node = point->node;
        image.x[join->axis] = point->x[join->axis];
        image.shift |= 1 << join->axis;
        *point = image;
    }
    FREE_ALL(originals, answers);
    return h < high->post.sent ? &join->points[high->own[h].index] : NULL;
}

static bool join_axis(const MeshDescription *mesh, const Join *join, Problem *problem) {
    double from = join->outline->low[join->axis], to = join->outline->high[join->axis];
    Side low = send_side(join, from, join->tolerance), high = send_side(join, to, 0);
    const Point *single = pair_nodes(join, &low, &high);
    side_clear(&low);
    side_clear(&high);

    char name = "xyz"[join->axis];
    const char *remedy = !mesh->file      ? "they must be flat and alike, also after `move`"
                         : mesh->dim == 2 ? "mesh them alike, with Periodic Curve in Gmsh"
                                          : "mesh them alike, with Periodic Surface in Gmsh";
    if (low.total != high.total || low.total < mesh->dim)
        problem_set(problem, mesh->periodic_origin,
                    "the mesh is not periodic in %c: its sides %c = %g and %c = %g have %d and %d "
                    "nodes; %s",
                    name, name, from, name, to, low.total, high.total, remedy);
    if (single)
        problem_set(problem, mesh->periodic_origin,
                    "the mesh is not periodic in %c: the node at %s has none opposite it on the "
                    "side %c = %g; %s",
                    name, point_text(mesh->dim, single->x).text, name, from, remedy);
    return team_agree(join->team, problem);
}

/* So far a vertex has gone by the description's number of its unshifted node. Close the gaps. */
static void number_vertices(const MeshDescription *mesh, Whole *whole, Point *points) {
    int32_t *numbers = NEW(int32_t, mesh->nodes), *originals = NEW(int32_t, mesh->nodes), own = 0;
    for (Local n = 0; n < mesh->nodes; n++)
        own += points[n].node != NONE && !points[n].shift;
    int32_t next = (int32_t)team_before(whole->team, own);
    whole->outline.vertices = (int32_t)team_sum(whole->team, own);
    for (Local n = 0; n < mesh->nodes; n++) {
        numbers[n] = points[n].node != NONE && !points[n].shift ? next++ : NONE;
        originals[n] = points[n].vertex;
    }
    int32_t *vertices =
        team_fetch(whole->team, mesh->all_nodes, numbers, sizeof *numbers, mesh->nodes, originals);
    for (Local n = 0; n < mesh->nodes; n++)
        points[n].vertex = vertices[n];
    FREE_ALL(vertices, originals, numbers);
}

bool whole_join_sides(const MeshDescription *description, Whole *whole, Point *points,
                      Problem *problem) {
    Outline *outline = &whole->outline;
    Join join = {whole->team, outline, 0, 0, description->nodes, points};
    for (int d = 0; d < description->dim; d++)
        join.tolerance = fmax(join.tolerance, TOLERANCE * (outline->high[d] - outline->low[d]));
    for (; join.axis < description->dim; join.axis++) {
        if (!description->periodic[join.axis])
            continue;
        outline->period[join.axis] = outline->high[join.axis] - outline->low[join.axis];
        if (!join_axis(description, &join, problem))
            return false;
    }
    number_vertices(description, whole, points);
    return true;
}
