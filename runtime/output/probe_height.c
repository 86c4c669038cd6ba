/* SurfaceHeight: the level of the floor, plus the wet length of the vertical line above it. */
#include <math.h>

#include "base/memory.h"
#include "base/world.h"
#include "mesh/geometry.h"
#include "output/probe.h"
#include "output/rows.h"

/* A stretch of the line in one cell, and the cell's share of it: a line may run along a facet or an
 * edge, and is then in several cells at once. */
enum { CELL, LOW, HIGH, SHARE, STRETCH };

typedef struct {
    double x[3];
    double floor;
    Rows stretches;
} Gauge;

typedef struct {
    int count;
    Gauge *gauges;
    double *heights;
} Gauges;

/* Where the line is inside a cell, if anywhere. */
static bool cross_cell(const Mesh *mesh, Local cell, const double *x, double *low, double *high) {
    int d = mesh->dim, up = d - 1;
    const double *corners = mesh_cell_x(mesh, cell);
    double bottom = INFINITY, top = -INFINITY, lambda[4], gradients[12];
    for (int v = 0; v <= d; v++) {
        bottom = fmin(bottom, corners[v * d + up]);
        top = fmax(top, corners[v * d + up]);
    }
    double foot[3] = {x[0], x[1], 0};
    foot[up] = bottom;
    mesh_barycentric(mesh, cell, foot, lambda);
    mesh_barycentric_gradients(mesh, cell, gradients);
    *low = bottom;
    *high = top;
    for (int v = 0; v <= d; v++) {
        double slope = gradients[v * d + up];
        /* Round-off must not decide on which side of a vertical facet the line runs. */
        double start = lambda[v] + (fabs(slope) * (top - bottom) < 1e-4 ? 1e-6 : 0);
        if (slope > 0)
            *low = fmax(*low, bottom - start / slope);
        else if (slope < 0)
            *high = fmin(*high, bottom - start / slope);
        else if (start < 0)
            return false;
    }
    return *high - *low > 1e-13 * (top - bottom);
}

/* The ends of the stretches of all ranks, on all ranks. */
static PetscErrorCode share_ends(const Mesh *mesh, const Rows *mine, Rows *all) {
    *all = (Rows){.width = 2};
    for (Local i = 0; i < mine->count; i++) {
        double *ends = rows_add(all);
        ends[0] = rows_at(mine, i)[LOW];
        ends[1] = rows_at(mine, i)[HIGH];
    }
    PetscCall(rows_gather(mesh->comm, all));
    PetscCallMPI(MPI_Bcast(&all->count, 1, MPI_INT32_T, 0, mesh->comm));
    all->values = reallocate(all->values, 2 * (size_t)all->count, sizeof(double));
    PetscCallMPI(MPI_Bcast(all->values, 2 * all->count, MPI_DOUBLE, 0, mesh->comm));
    return 0;
}

/* Cuts a stretch at the ends of all others, so that each part has one share. */
static void add_parts(Gauge *gauge, const double *stretch, const Rows *all) {
    for (double low = stretch[LOW]; low < stretch[HIGH];) {
        double high = stretch[HIGH];
        int cells = 0;
        for (Local i = 0; i < all->count; i++) {
            const double *ends = rows_at(all, i);
            cells += ends[0] <= low && low < ends[1];
            if (ends[1] > low)
                high = fmin(high, ends[0] > low ? ends[0] : ends[1]);
        }
        double *part = rows_add(&gauge->stretches);
        part[CELL] = stretch[CELL];
        part[LOW] = low;
        part[HIGH] = high;
        part[SHARE] = 1.0 / cells;
        low = high;
    }
}

/* The floor is NaN if the line misses the mesh. */
static PetscErrorCode trace_gauge(const Mesh *mesh, Gauge *gauge) {
    Rows mine = {.width = STRETCH}, all;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double low, high;
        if (!cross_cell(mesh, cell, gauge->x, &low, &high))
            continue;
        double *stretch = rows_add(&mine);
        stretch[CELL] = cell;
        stretch[LOW] = low;
        stretch[HIGH] = high;
    }
    PetscCall(share_ends(mesh, &mine, &all));
    gauge->floor = all.count ? all.values[0] : NAN;
    gauge->stretches = (Rows){.width = STRETCH};
    for (Local i = 0; i < mine.count; i++)
        add_parts(gauge, rows_at(&mine, i), &all);
    free(mine.values);
    free(all.values);
    return 0;
}

static PetscErrorCode create(Probe *probe) {
    int d = probe->run.fem->dim, count = probe_point_count(probe);
    Gauges *state = probe->state = NEW(Gauges, 1);
    *state = (Gauges){count, NEW(Gauge, count), NEW(double, count)};
    const char **names = NEW(const char *, count);
    for (int i = 0; i < count; i++) {
        const Node *point = probe_point(probe, i, 1, d - 1, d == 2 ? "[name, x]" : "[name, x, y]");
        Gauge *gauge = &state->gauges[i];
        names[i] = input_string(point, "0");
        for (int j = 0; j < d - 1; j++)
            gauge->x[j] = input_real(input_item(point, 1 + j), "");
        PetscCall(trace_gauge(probe->run.fem->mesh, gauge));
        if (isnan(gauge->floor))
            probe_refuse_point(probe, input_where(point, ""), names[i], d - 1, gauge->x);
    }
    probe_make_table(probe, count, names);
    free((void *)names);
    return 0;
}

static void destroy(void *state) {
    Gauges *gauges = state;
    for (int i = 0; i < gauges->count; i++)
        free(gauges->gauges[i].stretches.values);
    free(gauges->gauges);
    free(gauges->heights);
    free(gauges);
}

/* The share of a stretch that lies where a.x <= b; c if the cell has no plane. */
static double wet_share(int d, const Gauge *gauge, const double *stretch, double c,
                        const double *plane) {
    if (!plane || (plane[0] == 0 && plane[1] == 0 && plane[d - 1] == 0))
        return c;
    double depth = plane[d] - plane[0] * gauge->x[0] - (d == 3 ? plane[1] * gauge->x[1] : 0);
    double low = depth - plane[d - 1] * stretch[LOW], high = depth - plane[d - 1] * stretch[HIGH];
    if ((low >= 0) == (high >= 0))
        return low >= 0;
    return fmax(low, high) / fabs(high - low);
}

static PetscErrorCode write_heights(Probe *probe, const Clock *clock) {
    const Fem *fem = probe->run.fem;
    const Function *c = fem_find_function(fem, "c"), *plane = fem_find_function(fem, "plane");
    Gauges *state = probe->state;
    for (int i = 0; i < state->count; i++) {
        const Gauge *gauge = &state->gauges[i];
        state->heights[i] = world_rank() == 0 ? gauge->floor : 0;
        for (Local j = 0; j < gauge->stretches.count; j++) {
            const double *stretch = rows_at(&gauge->stretches, j);
            Local cell = (Local)stretch[CELL];
            state->heights[i] += stretch[SHARE] * (stretch[HIGH] - stretch[LOW]) *
                                 wet_share(fem->dim, gauge, stretch, *function_at(c, cell),
                                           plane ? function_at(plane, cell) : NULL);
        }
    }
    PetscCall(probe_sum(probe, state->count, state->heights));
    probe_add_row(probe, clock, state->count, state->heights);
    return 0;
}

const ProbeType height_probe = {"SurfaceHeight", create, write_heights, destroy};
