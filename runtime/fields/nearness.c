/* FreeSurfaceZone: 1 within `radius` of the computed surface, falling smoothly to 0 at twice that.
 *
 * The surface is marked where c passes 1/2 between the centroids of two cells. Each rank gets the
 * marks within reach of its cells, and sorts them into bins as wide as that reach. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "fields/initial.h"
#include "fields/types.h"
#include "mesh/geometry.h"

enum { BINS = 1 << 16 }; /* along each axis, at most */

typedef struct {
    double x[3];
    double bin; /* a whole number; a double, so that marks can be sent as doubles */
} Mark;

typedef struct {
    int count, capacity;
    Mark *items;
} Marks;

typedef struct {
    double low[3], high[3];
} Box;

typedef struct {
    const Mesh *mesh;
    double radius, width; /* of the zone's core, and of a bin */
    bool stationary, marked;
    Marks marks;
} Nearness;

static void append(Marks *marks, Mark mark) {
    if (marks->count == marks->capacity) {
        marks->capacity = 2 * marks->capacity + 64;
        marks->items = reallocate(marks->items, (size_t)marks->capacity, sizeof mark);
    }
    marks->items[marks->count++] = mark;
}

static double bin_of(const Nearness *near, const double *x) {
    double bin = 0;
    for (int i = near->mesh->dim - 1; i >= 0; i--)
        bin = bin * BINS + floor((x[i] - near->mesh->low[i]) / near->width);
    return bin;
}

/* With its periodic images along the axes from `axis` on. */
static void append_images(const Nearness *near, Marks *marks, Mark mark, int axis) {
    if (axis == near->mesh->dim) {
        mark.bin = bin_of(near, mark.x);
        append(marks, mark);
        return;
    }
    int images = near->mesh->period[axis] > 0;
    for (int shift = -images; shift <= images; shift++) {
        Mark image = mark;
        image.x[axis] += shift * near->mesh->period[axis];
        append_images(near, marks, image, axis + 1);
    }
}

static Marks mark_surface(const Nearness *near, const double *c) {
    const Mesh *mesh = near->mesh;
    Marks marks = {0};
    for (Local f = mesh->boundary_facets; f < mesh->facets; f++) {
        Local a = mesh->facet_cell[2 * (size_t)f], b = mesh->facet_cell[2 * (size_t)f + 1];
        if (a >= mesh->owned_cells || (c[a] > 0.5) == (c[b] > 0.5))
            continue;
        const double *from = mesh->centroid + (ptrdiff_t)a * mesh->dim;
        Mark mark = {0};
        mesh_separation(mesh, from, mesh->centroid + (ptrdiff_t)b * mesh->dim, mark.x);
        for (int i = 0; i < mesh->dim; i++)
            mark.x[i] = from[i] + mark.x[i] * (0.5 - c[a]) / (c[b] - c[a]);
        append_images(near, &marks, mark, 0);
    }
    return marks;
}

static Box reach_of_own_cells(const Nearness *near) {
    const Mesh *mesh = near->mesh;
    Box box = {0};
    for (int i = 0; i < mesh->dim; i++) {
        box.low[i] = INFINITY, box.high[i] = -INFINITY;
        for (ptrdiff_t v = 0; v < (ptrdiff_t)mesh->owned_cells * (mesh->dim + 1); v++) {
            box.low[i] = fmin(box.low[i], mesh->x[v * mesh->dim + i] - 2 * near->radius);
            box.high[i] = fmax(box.high[i], mesh->x[v * mesh->dim + i] + 2 * near->radius);
        }
    }
    return box;
}

static bool holds(const Box *box, const double *x) {
    for (int i = 0; i < COUNT(box->low); i++)
        if (x[i] < box->low[i] || x[i] > box->high[i])
            return false;
    return true;
}

/* Sends each mark to the ranks that it is within reach of. */
static PetscErrorCode distribute(Nearness *near, const Marks *own) {
    enum { BOX = sizeof(Box) / sizeof(double), MARK = sizeof(Mark) / sizeof(double) };
    MPI_Comm comm = near->mesh->comm;
    int ranks = world_size(), *sent = NEW(int, 4 * ranks), total = 0;
    int *sent_at = sent + ranks, *got = sent_at + ranks, *got_at = got + ranks;
    Box mine = reach_of_own_cells(near), *boxes = NEW(Box, ranks);
    Marks out = {0};
    PetscCallMPI(MPI_Allgather(&mine, BOX, MPI_DOUBLE, boxes, BOX, MPI_DOUBLE, comm));
    for (int r = 0; r < ranks; r++) {
        sent_at[r] = MARK * out.count;
        for (int m = 0; m < own->count; m++)
            if (holds(&boxes[r], own->items[m].x))
                append(&out, own->items[m]);
        sent[r] = MARK * out.count - sent_at[r];
    }
    PetscCallMPI(MPI_Alltoall(sent, 1, MPI_INT, got, 1, MPI_INT, comm));
    for (int r = 0; r < ranks; total += got[r++])
        got_at[r] = total;
    free(near->marks.items);
    near->marks = (Marks){total / MARK, total / MARK, NEW(Mark, total / MARK)};
    PetscCallMPI(MPI_Alltoallv(out.items, sent, sent_at, MPI_DOUBLE, near->marks.items, got, got_at,
                               MPI_DOUBLE, comm));
    free(out.items);
    free(boxes);
    free(sent);
    return 0;
}

static int compare_bins(const void *first, const void *second) {
    const Mark *a = first, *b = second;
    return (a->bin > b->bin) - (a->bin < b->bin);
}

/* One that is stationary takes the initial colour anew, so that a resumed run finds the same. */
static PetscErrorCode update(Fields *fields, void *data) {
    Nearness *near = data;
    if (near->stationary && near->marked)
        return 0;
    Function c = *fem_find_function(fields_fem(fields), "c");
    double *initial = NULL;
    if (near->stationary) {
        Clock start = fields_start(fields);
        bool given;
        c.values = initial = NEW(double, c.count);
        PetscCall(initial_value(fields, "cp", &start, &c, &given));
    }
    PetscCall(halo_update(near->mesh->near_halo, 1, c.values));
    Marks own = mark_surface(near, c.values);
    PetscCall(distribute(near, &own));
    qsort(near->marks.items, (size_t)near->marks.count, sizeof(Mark), compare_bins);
    near->marked = true;
    free(own.items);
    free(initial);
    return 0;
}

static void release(void *data) {
    free(((Nearness *)data)->marks.items);
}

static int first_from_bin(const Marks *marks, double bin) {
    int low = 0, high = marks->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (marks->items[middle].bin < bin)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* To the nearest mark in the bins round x. Three bins in a row along x lie together. */
static double distance(const Nearness *near, const double *x) {
    const Marks *marks = &near->marks;
    int dim = near->mesh->dim;
    double home = bin_of(near, x), least = INFINITY;
    for (int z = 2 - dim; z <= dim - 2; z++)
        for (int y = -1; y <= 1; y++) {
            double bin = home + ((double)z * BINS + y) * BINS;
            for (int m = first_from_bin(marks, bin - 1);
                 m < marks->count && marks->items[m].bin <= bin + 1; m++) {
                double square = 0;
                for (int i = 0; i < dim; i++)
                    square += PetscSqr(marks->items[m].x[i] - x[i]);
                least = PetscMin(least, square);
            }
        }
    return sqrt(least);
}

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    const Nearness *near = known->data;
    (void)clock;
    for (int i = 0; i < count; i++, x += near->mesh->dim) {
        double s = fmin(fmax(2 - distance(near, x) / near->radius, 0), 1);
        values[i] = s * s * (3 - 2 * s);
    }
}

void make_surface_zone(Fields *fields, const Fem *fem, const Node *node) {
    Nearness *near = fields_allocate(fields, sizeof *near);
    *near = (Nearness){fem->mesh, input_real(node, "radius"),
                       .stationary = input_bool(node, "stationary")};
    near->width = 2 * near->radius;
    for (int i = 0; i < fem->dim; i++)
        near->width = fmax(near->width, 2 * (fem->mesh->high[i] - fem->mesh->low[i]) / BINS);
    fields_follow(fields, (Follower){update, release, near});
    fields_add(fields, node, input_string(node, "variable_name"),
               (Known){1, !near->stationary, .evaluate = evaluate, .mean = known_rough_mean,
                       .data = near});
}
