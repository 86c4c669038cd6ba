#include "output/paraview/nodal.h"

#include <math.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "output/polygon.h"

struct Nodal {
    const Fem *fem;
    double *angle;   /* [owned cell][dim + 1] */
    double diameter; /* the greatest of any cell */
};

/* The angle or the solid angle (Van Oosterom and Strackee, 1983) between `dim` edges. */
static double angle_between(int dim, double e[3][3]) {
    double normal[3];
    cross3(e[0], e[1], normal);
    if (dim == 2)
        return atan2(fabs(normal[2]), dot3(e[0], e[1]));
    double a = sqrt(dot3(e[0], e[0])), b = sqrt(dot3(e[1], e[1])), c = sqrt(dot3(e[2], e[2]));
    return 2 * atan2(fabs(dot3(normal, e[2])), a * b * c + dot3(e[0], e[1]) * c +
                                                   dot3(e[0], e[2]) * b + dot3(e[1], e[2]) * a);
}

Nodal *nodal_create(const Fem *fem) {
    int d = fem->dim;
    Nodal *nodal = NEW(Nodal, 1);
    nodal->fem = fem;
    double *angle = nodal->angle = NEW(double, (size_t)fem->mesh->owned_cells *(size_t)(d + 1));
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        const double *x = mesh_cell_x(fem->mesh, cell);
        for (int v = 0; v <= d; v++) {
            double edges[3][3] = {{0}};
            for (int e = 0; e < d; e++) {
                for (int i = 0; i < d; i++)
                    edges[e][i] = x[(v + 1 + e) % (d + 1) * d + i] - x[v * d + i];
                nodal->diameter = fmax(nodal->diameter, sqrt(dot3(edges[e], edges[e])));
            }
            *angle++ = angle_between(d, edges);
        }
    }
    nodal->diameter = world_max(nodal->diameter);
    return nodal;
}

void nodal_destroy(Nodal *nodal) {
    if (nodal)
        free(nodal->angle);
    free(nodal);
}

static PetscErrorCode sum_over_ranks(const Mesh *mesh, int size, double *sums) {
    PetscCall(halo_reduce(mesh->vertex_halo, size, sums, MPI_SUM));
    return halo_update(mesh->vertex_halo, size, sums);
}

PetscErrorCode nodal_mean(const Nodal *nodal, Quantity quantity, double *values) {
    const Mesh *mesh = nodal->fem->mesh;
    bool constant = quantity.function->space.degree == 0;
    double(*sums)[2] = allocate((size_t)mesh->near_vertices, sizeof *sums);
    size_t corner = 0;
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        for (int v = 0; v <= mesh->dim; v++, corner++) {
            double *sum = sums[mesh->cell_vertex[corner]];
            sum[0] += nodal->angle[corner];
            sum[1] += nodal->angle[corner] * quantity_dofs(quantity, cell)[constant ? 0 : v];
        }
    PetscCall(sum_over_ranks(mesh, 2, *sums));
    for (Local v = 0; v < mesh->near_vertices; v++)
        values[v] = sums[v][1] / sums[v][0];
    free(sums);
    return 0;
}

/* What the cells round a vertex say about its depth below the surface. */
enum { WEIGHT, DEPTH, DISTANCE, FULL_CELLS, EMPTY_CELLS, EVIDENCE };

static void add_evidence(const Mesh *mesh, Local cell, double c, const double *plane,
                         double (*sums)[EVIDENCE]) {
    int d = mesh->dim;
    double a[3] = {plane[0], plane[1], d == 3 ? plane[2] : 0}, length = sqrt(dot3(a, a));
    /* The planes of cells that are nearly full or empty are the least sure. */
    double weight = fmax(c * (1 - c), 1e-30);
    for (int v = 0; v <= d; v++) {
        double *sum = sums[mesh->cell_vertex[(size_t)cell * (size_t)(d + 1) + v]], x[3];
        cell_vertex(mesh, cell, v, x);
        if (length > 0) {
            sum[WEIGHT] += weight;
            double depth = (plane[d] - dot3(a, x)) / length;
            double height =
                d * mesh->volume[cell] / mesh->area[mesh->cell_facet[cell * (d + 1) + v]];
            sum[DEPTH] += weight * depth;
            sum[DISTANCE] += weight * fmax(fabs(depth), 0.7 * height);
        } else {
            sum[c > 0.5 ? FULL_CELLS : EMPTY_CELLS]++;
        }
    }
}

static double level_from(const Nodal *nodal, const double *sum, double mean) {
    const double trace = 1e-2; /* of one fluid in the other: too little to be drawn */
    if (sum[WEIGHT] == 0)
        return sum[FULL_CELLS] > 0 && sum[EMPTY_CELLS] > 0 ? 0.5 : mean;
    double depth = sum[DEPTH] / sum[WEIGHT];
    /* Then the surface is on the far side of the vertex's cells, whatever a needle in one says. */
    if (mean < trace || mean > 1 - trace)
        depth = copysign(sum[DISTANCE] / sum[WEIGHT], mean - 0.5);
    return 0.5 + depth / (2 * nodal->diameter);
}

PetscErrorCode nodal_level(const Nodal *nodal, double *values) {
    const Mesh *mesh = nodal->fem->mesh;
    Quantity c = quantity_find(nodal->fem, "c", NOWHERE);
    PetscCall(nodal_mean(nodal, c, values));
    const Function *plane = fem_find_function(nodal->fem, "plane");
    if (!plane)
        return 0;
    double(*sums)[EVIDENCE] = allocate((size_t)mesh->near_vertices, sizeof *sums);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        add_evidence(mesh, cell, *quantity_dofs(c, cell), function_at(plane, cell), sums);
    PetscCall(sum_over_ranks(mesh, EVIDENCE, *sums));
    for (Local v = 0; v < mesh->near_vertices; v++)
        values[v] = level_from(nodal, sums[v], values[v]);
    free(sums);
    return 0;
}
