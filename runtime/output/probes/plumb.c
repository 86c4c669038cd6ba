#include "output/probes/plumb.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "mesh/geometry.h"

/* Whether x is clearly beyond a cell's coordinates along one axis, which are d apart. */
static bool misses(int d, const double *coordinates, double x) {
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v <= d; v++) {
        low = PetscMin(low, coordinates[v * d]);
        high = PetscMax(high, coordinates[v * d]);
    }
    return fabs(2 * x - low - high) > 1.01 * (high - low);
}

/* Where the line is inside a cell, if anywhere. */
static bool cross_cell(const Mesh *mesh, Local cell, const Plumb *line, double *low, double *high) {
    int d = mesh->dim, up = line->axis;
    const double *corners = mesh_cell_x(mesh, cell);
    double bottom = INFINITY, top = -INFINITY, lambda[4], gradients[12];
    for (int v = 0; v <= d; v++) {
        bottom = fmin(bottom, line->sign * corners[v * d + up]);
        top = fmax(top, line->sign * corners[v * d + up]);
    }
    for (int i = 0; i < d; i++)
        if (i != up && misses(d, corners + i, line->x[i]))
            return false;
    double foot[3] = {line->x[0], line->x[1], line->x[2]};
    foot[up] = line->sign * bottom;
    mesh_barycentric(mesh, cell, foot, lambda);
    mesh_barycentric_gradients(mesh, cell, gradients);
    *low = bottom;
    *high = top;
    for (int v = 0; v <= d; v++) {
        double slope = line->sign * gradients[v * d + up];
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
        ends[0] = rows_at(mine, i)[PLUMB_LOW];
        ends[1] = rows_at(mine, i)[PLUMB_HIGH];
    }
    PetscCall(rows_gather(mesh->comm, all));
    PetscCallMPI(MPI_Bcast(&all->count, 1, MPI_INT32_T, 0, mesh->comm));
    all->values = reallocate(all->values, 2 * (size_t)all->count, sizeof(double));
    PetscCallMPI(MPI_Bcast(all->values, 2 * all->count, MPI_DOUBLE, 0, mesh->comm));
    return 0;
}

/* Cuts a stretch at the ends of all others, so that each part has one share. */
static void add_parts(Plumb *line, const double *stretch, const Rows *all) {
    for (double low = stretch[PLUMB_LOW]; low < stretch[PLUMB_HIGH];) {
        double high = stretch[PLUMB_HIGH];
        int cells = 0;
        for (Local i = 0; i < all->count; i++) {
            const double *ends = rows_at(all, i);
            cells += ends[0] <= low && low < ends[1];
            if (ends[1] > low)
                high = fmin(high, ends[0] > low ? ends[0] : ends[1]);
        }
        double *part = rows_add(&line->stretches);
        part[PLUMB_CELL] = stretch[PLUMB_CELL];
        part[PLUMB_SPAN] = stretch[PLUMB_SPAN];
        part[PLUMB_LOW] = low;
        part[PLUMB_HIGH] = high;
        part[PLUMB_SHARE] = 1.0 / cells;
        low = high;
    }
}

/* `ends` are sorted. A gap that round-off could have made is none. */
static void join_spans(const Mesh *mesh, const Rows *ends, Plumb *line) {
    double slack = 1e-9 * (mesh->high[line->axis] - mesh->low[line->axis]), *span = NULL;
    for (Local i = 0; i < ends->count; i++) {
        const double *stretch = rows_at(ends, i);
        if (!span || stretch[PLUMB_LOW] > span[PLUMB_HIGH] + slack) {
            span = rows_add(&line->spans);
            span[PLUMB_LOW] = span[PLUMB_HIGH] = stretch[PLUMB_LOW];
        }
        span[PLUMB_HIGH] = fmax(span[PLUMB_HIGH], stretch[PLUMB_HIGH]);
    }
}

static int span_at(const Plumb *line, double height) {
    int span = 0;
    while (span + 1 < line->spans.count && rows_at(&line->spans, span + 1)[PLUMB_LOW] <= height)
        span++;
    return span;
}

PetscErrorCode plumb_trace(const Mesh *mesh, Plumb *line) {
    Rows mine = {.width = PLUMB_STRETCH}, all;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double low, high;
        if (!cross_cell(mesh, cell, line, &low, &high))
            continue;
        double *stretch = rows_add(&mine);
        stretch[PLUMB_CELL] = cell;
        stretch[PLUMB_LOW] = low;
        stretch[PLUMB_HIGH] = high;
    }
    PetscCall(share_ends(mesh, &mine, &all));
    line->spans = (Rows){.width = 2};
    line->stretches = (Rows){.width = PLUMB_STRETCH};
    join_spans(mesh, &all, line);
    for (Local i = 0; i < mine.count; i++) {
        double *stretch = rows_at(&mine, i);
        stretch[PLUMB_SPAN] = span_at(line, stretch[PLUMB_LOW]);
        add_parts(line, stretch, &all);
    }
    free(mine.values);
    free(all.values);
    return 0;
}

void plumb_clear(Plumb *line) {
    free(line->stretches.values);
    free(line->spans.values);
}
