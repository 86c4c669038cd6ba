/* Pairs the nodes on opposite sides of the bounding box, and makes each pair one vertex. */
#include <math.h>

#include "mesh/array.h"
#include "mesh/whole.h"

/* Of the longest side of the box: how far apart the nodes of a pair may be across the period. */
static const double TOLERANCE = 1e-7;

/* Nodes are sorted along a direction that no row of a mesh is likely to be normal to. */
static const double SKEW[3] = {0.5497, 0.3183, 0.1319};

typedef struct {
    double key;
    int32_t node;
} SideNode;

typedef struct {
    int32_t count;
    SideNode *nodes;
} Side;

static int compare_keys(const void *left, const void *right) {
    const SideNode *a = left, *b = right;
    return a->key != b->key ? ORDER(a->key, b->key) : ORDER(a->node, b->node);
}

static double *node_x(const MeshDescription *mesh, int32_t node) {
    return mesh->x + (size_t)node * mesh->dim;
}

/* Lists the nodes in a plane, and puts them exactly in it. */
static Side find_side(MeshDescription *mesh, int axis, double plane, double tolerance) {
    Side side = {0};
    for (int32_t node = 0; node < mesh->nodes; node++) {
        double *x = node_x(mesh, node), key = 0;
        if (fabs(x[axis] - plane) > tolerance)
            continue;
        x[axis] = plane;
        for (int d = 0; d < mesh->dim; d++)
            key += d == axis ? 0 : SKEW[d] * x[d];
        side.nodes = array_grow(side.nodes, side.count, sizeof(SideNode));
        side.nodes[side.count++] = (SideNode){key, node};
    }
    if (side.count)
        qsort(side.nodes, (size_t)side.count, sizeof(SideNode), compare_keys);
    return side;
}

static bool are_opposite(int dim, int axis, const double *a, const double *b, double tolerance) {
    for (int d = 0; d < dim; d++)
        if (d != axis && fabs(a[d] - b[d]) > tolerance)
            return false;
    return true;
}

/* Makes each node of `high` an exact image of the one opposite. Returns a node that has none, or
 * NONE. */
static int32_t pair_nodes(MeshDescription *mesh, int axis, Side low, Side high, double tolerance,
                          Image *images) {
    for (int32_t h = 0, first = 0; h < high.count; h++) {
        SideNode image = high.nodes[h];
        double *x = node_x(mesh, image.node);
        while (first < low.count && low.nodes[first].key < image.key - tolerance)
            first++;
        int32_t l = first;
        while (l < low.count &&
               !are_opposite(mesh->dim, axis, x, node_x(mesh, low.nodes[l].node), tolerance))
            l++;
        if (l == low.count)
            return image.node;
        int32_t original = low.nodes[l].node;
        images[image.node] = (Image){images[original].vertex, images[original].shift | 1 << axis};
        for (int d = 0; d < mesh->dim; d++)
            x[d] = d == axis ? x[d] : node_x(mesh, original)[d];
    }
    return NONE;
}

static bool join_axis(MeshDescription *mesh, Outline *outline, int axis, Image *images,
                      Problem *problem) {
    double tolerance = 0;
    for (int d = 0; d < mesh->dim; d++)
        tolerance = fmax(tolerance, TOLERANCE * (outline->high[d] - outline->low[d]));
    outline->period[axis] = outline->high[axis] - outline->low[axis];
    Side low = find_side(mesh, axis, outline->low[axis], tolerance);
    Side high = find_side(mesh, axis, outline->high[axis], tolerance);
    int32_t single = pair_nodes(mesh, axis, low, high, tolerance, images);
    free(low.nodes);
    free(high.nodes);

    char name = "xyz"[axis];
    const char *remedy = !mesh->file      ? "they must be flat and alike, also after `move`"
                         : mesh->dim == 2 ? "mesh them alike, with Periodic Curve in Gmsh"
                                          : "mesh them alike, with Periodic Surface in Gmsh";
    if (low.count != high.count || low.count < mesh->dim)
        return problem_set(problem, mesh->periodic_origin,
                           "the mesh is not periodic in %c: its sides %c = %g and %c = %g have %d "
                           "and %d nodes; %s",
                           name, name, outline->low[axis], name, outline->high[axis], low.count,
                           high.count, remedy);
    if (single != NONE)
        return problem_set(problem, mesh->periodic_origin,
                           "the mesh is not periodic in %c: the node at %s has none opposite it on "
                           "the side %c = %g; %s",
                           name, point_text(mesh->dim, node_x(mesh, single)).text, name,
                           outline->low[axis], remedy);
    return true;
}

bool whole_join_sides(MeshDescription *description, Outline *outline, Image *images,
                      Problem *problem) {
    for (int32_t node = 0; node < description->nodes; node++)
        images[node] = (Image){node, 0};
    for (int axis = 0; axis < description->dim; axis++)
        if (description->periodic[axis] && !join_axis(description, outline, axis, images, problem))
            return false;

    /* So far a vertex has gone by its unshifted node. Close the gaps. */
    int32_t *number = NEW(int32_t, description->nodes);
    for (int32_t node = 0; node < description->nodes; node++)
        if (!images[node].shift)
            number[node] = outline->vertices++;
    for (int32_t node = 0; node < description->nodes; node++)
        images[node].vertex = number[images[node].vertex];
    free(number);
    return true;
}
