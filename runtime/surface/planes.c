#include "surface/planes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "mesh/cut.h"
#include "surface/gradient.h"

/* A cell's piece of the surface. */
typedef struct {
    Vec3 centroid; /* from that of the cell */
    Vec3 normal;   /* of length 1, into fluid 0 */
    double area;   /* 0 if the cell is not cut */
} Piece;

struct Planes {
    const Mesh *mesh;
    Gradient *gradient;
    Piece *pieces;       /* [cell] */
    double (*corner)[2]; /* [near vertex]: the inlet's area around it, and the wet part of that */
};

Planes *planes_create(const Mesh *mesh) {
    Planes *planes = NEW(Planes, 1);
    *planes = (Planes){mesh, gradient_create(mesh), NEW(Piece, mesh->cells),
                       allocate((size_t)mesh->near_vertices, sizeof *planes->corner)};
    return planes;
}

void planes_destroy(Planes *planes) {
    gradient_destroy(planes->gradient);
    free(planes->pieces);
    free(planes->corner);
    free(planes);
}

static Vec3 unit(Vec3 a) {
    double square = vec_dot(a, a);
    return square > 1e-200 ? vec_scale(1 / sqrt(square), a) : (Vec3){0, -1, 0};
}

static Piece place(const Mesh *mesh, Local cell, Vec3 normal, double c, double *level) {
    for (int i = 0; i <= mesh->dim; i++)
        level[i] = vec_dot(normal, vec_to_vertex(mesh, cell, i));
    cut_to_volume(mesh->dim, level, c);
    Section section = cut_section(mesh->dim, level);
    Piece piece = {.normal = normal, .area = section.rate * mesh->volume[cell]};
    for (int i = 0; i <= mesh->dim; i++)
        piece.centroid = vec_add(piece.centroid, section.centroid[i], vec_to_vertex(mesh, cell, i));
    return piece;
}

/* Fits the height of the centroids above the cell's plane. Pieces that face away, as on the far
 * side of a sheet, do not count. */
static Vec3 better_normal(const Planes *planes, Local cell) {
    const Mesh *mesh = planes->mesh;
    const Piece *own = &planes->pieces[cell];
    Sym3 A = {0};
    Vec3 b = {0};
    for (int i = 0; i <= mesh->dim; i++) {
        Local v = mesh->cell_vertex[cell * (mesh->dim + 1) + i];
        Vec3 to_v = vec_add(vec_to_vertex(mesh, cell, i), -1, own->centroid);
        for (Local k = mesh->star_start[v]; k < mesh->star_start[v + 1]; k++) {
            const Piece *other = &planes->pieces[mesh->star[k]];
            double weight = other->area * vec_dot(own->normal, other->normal);
            if (weight <= 0)
                continue;
            Vec3 d = vec_add(vec_add(to_v, -1, vec_to_given_vertex(mesh, mesh->star[k], v)), 1,
                             other->centroid);
            double height = vec_dot(d, own->normal);
            Vec3 along = vec_add(d, -height, own->normal);
            sym_add(&A, weight, along, along);
            sym_add(&A, weight * height * height, own->normal, own->normal);
            b = vec_add(b, weight * height, along);
        }
    }
    Sym3 inverse = sym_inverse(A, 1e-2);
    return unit(vec_add(own->normal, -1, sym_apply(&inverse, b)));
}

PetscErrorCode planes_from_colour(Planes *planes, const double *c, int iterations, double *level) {
    const Mesh *mesh = planes->mesh;
    size_t n = (size_t)mesh->dim + 1;
    Vec3 *normals = NEW(Vec3, mesh->owned_cells);
    gradient_set(planes->gradient, c);
    for (int pass = 0; pass <= iterations; pass++) {
        for (Local cell = 0; cell < mesh->owned_cells; cell++)
            if (is_cut(c[cell]))
                normals[cell] =
                    pass ? better_normal(planes, cell) : unit(gradient_at(planes->gradient, cell));
        for (Local cell = 0; cell < mesh->owned_cells; cell++)
            planes->pieces[cell] = is_cut(c[cell])
                                       ? place(mesh, cell, normals[cell], c[cell], level + cell * n)
                                       : (Piece){0};
        if (pass < iterations)
            PetscCall(halo_update(mesh->full_halo, sizeof(Piece) / sizeof(double),
                                  (double *)planes->pieces));
    }
    free(normals);
    return 0;
}

static double *corner_of(const Planes *planes, Local facet, int i) {
    const Mesh *mesh = planes->mesh;
    Local cell = mesh->facet_cell[2 * (size_t)facet];
    int vertex = i + (i >= mesh->facet_local[2 * (size_t)facet]);
    return planes->corner[mesh->cell_vertex[cell * (mesh->dim + 1) + vertex]];
}

/* The wet part lies towards the vertices that have wetter facets around them. */
static void inlet_moments(const Planes *planes, Local facet, double c, double *moments) {
    int dim = planes->mesh->dim;
    double level[MOST_VERTICES] = {0}, spread = 0;
    for (int i = 0; i < dim; i++) {
        level[i] = corner_of(planes, facet, i)[1] / corner_of(planes, facet, i)[0];
        spread += fabs(level[i] - level[0]);
        moments[i] = c / dim;
    }
    moments[dim] = c / 2;
    if (is_cut(c) && spread > 1e-9) {
        cut_to_volume(dim - 1, level, c);
        cut_moments(dim - 1, level, moments);
    }
}

PetscErrorCode planes_on_inlets(Planes *planes, const Transport *transport, double *moments) {
    const Mesh *mesh = planes->mesh;
    memset(planes->corner, 0, (size_t)mesh->near_vertices * sizeof *planes->corner);
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        for (int i = 0; transport_inflow_is_given(transport, facet) && i < mesh->dim; i++) {
            corner_of(planes, facet, i)[0] += mesh->area[facet];
            corner_of(planes, facet, i)[1] += mesh->area[facet] * transport->inflow[facet];
        }
    PetscCall(halo_reduce(mesh->vertex_halo, 2, planes->corner[0], MPI_SUM));
    PetscCall(halo_update(mesh->vertex_halo, 2, planes->corner[0]));
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        if (transport_inflow_is_given(transport, facet))
            inlet_moments(planes, facet, transport->inflow[facet],
                          moments + (ptrdiff_t)facet * (mesh->dim + 1));
    return 0;
}
