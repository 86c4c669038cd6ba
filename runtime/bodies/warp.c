/* A cell folds where the share is steep, and a harmonic function is steepest at corners and on a
 * small body. So the share makes the integral of |grad|^POWER least, which is nearly of one slope
 * throughout. Each of a few linear solves takes its weights from the last one's flux. */
#include "bodies/warp.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fem/halo.h"
#include "solve/galerkin.h"
#include "solve/krylov.h"
#include "surface/vector.h"

enum { POWER = 6, SOLVES = 8 };
static const double CONTRAST = 1e-4; /* the least weight over the greatest */
static const double ALONG = 1e-6;    /* an axis lies in a wall if the normal has less of it */

/* What a vertex touches; the greatest over its facets. For each axis a hull counts 1, or 2 if the
 * axis crosses it. */
typedef struct {
    double crossed[3], hull[3], other_hull[3];
    double region, minus_region;
} Contact;

static void touch(const Mesh *mesh, const Boundaries *boundaries, Local f, int hull, Contact *c) {
    int region = 0;
    while (boundaries_region(boundaries, region) &&
           boundaries_region(boundaries, region) != boundaries_governing(boundaries, f))
        region++;
    double *met = hull > 0 ? c->hull : hull < 0 ? c->other_hull : c->crossed;
    for (int axis = 0; axis < mesh->dim; axis++)
        met[axis] = fmax(met[axis], abs(hull) + (fabs(mesh->normal[f * mesh->dim + axis]) > ALONG));
    c->region = hull ? c->region : fmax(c->region, 1 + region);
    c->minus_region = hull ? c->minus_region : fmax(c->minus_region, 1e6 - region);
}

/* A periodic side is a wall to the axis across it, and stones stay where they are. */
static void pin_cell(const Mesh *mesh, Local cell, bool porous, Contact *contacts) {
    for (int v = 0; v <= mesh->dim; v++) {
        Contact *c = &contacts[mesh_cell_vertex(mesh, cell, v)];
        for (int axis = 0; axis < mesh->dim; axis++) {
            double x = mesh_cell_x(mesh, cell)[v * mesh->dim + axis];
            if (porous ||
                fmin(x - mesh->low[axis], mesh->high[axis] - x) < ALONG * mesh->period[axis])
                c->crossed[axis] = 1;
        }
    }
}

static PetscErrorCode find_contacts(const Fem *fem, const Boundaries *boundaries, const bool *hull,
                                    const bool *hulls, Contact *contacts) {
    const Mesh *mesh = fem->mesh;
    const Function *stones = fem_find_function(fem, "porous_zones/zone");
    int size = sizeof(Contact) / sizeof(double);
    for (Local f = 0; f < mesh->boundary_facets; f++)
        for (int v = 0; v < mesh->dim; v++)
            touch(mesh, boundaries, f, hull[f] ? 1 : -hulls[f],
                  &contacts[mesh_facet_vertex(mesh, f, v)]);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        pin_cell(mesh, cell, stones && stones->values[cell] > 0, contacts);
    PetscCall(halo_reduce(mesh->vertex_halo, size, (double *)contacts, MPI_MAX));
    return halo_update(mesh->vertex_halo, size, (double *)contacts);
}

/* NaN if it is free. A wall wins over the hull that meets it. Where two regions meet within one
 * plane, their border must not slide. Hulls that meet share the vertex, as paddles side by side do.
 */
static double given_share(const Contact *c, int axis) {
    bool border = c->region > 0 && c->region - 1 != 1e6 - c->minus_region &&
                  c->crossed[0] + c->crossed[1] + c->crossed[2] == 1;
    double own = c->hull[axis], other = c->other_hull[axis];
    if (c->crossed[axis] > 0 || other > own || (own == 0 && border))
        return 0;
    return own == 0 ? NAN : own == other ? 0.5 : 1;
}

typedef struct {
    const Mesh *mesh;
    Galerkin *A;
    KSP ksp;
    double *given, *share, *b; /* [near vertex] */
    double *weight;            /* [owned cell] */
} Problem;

static void assemble_cell(const Problem *p, Local cell) {
    const Mesh *mesh = p->mesh;
    size_t dim = (size_t)mesh->dim;
    double gradients[4 * 3], *entry = galerkin_entries(p->A, cell);
    mesh_barycentric_gradients(mesh, cell, gradients);
    for (size_t i = 0; i <= dim; i++)
        for (size_t j = 0; j <= dim; j++, entry++) {
            Local row = mesh_cell_vertex(mesh, cell, (int)i),
                  column = mesh_cell_vertex(mesh, cell, (int)j);
            double a = p->weight[cell] * mesh->volume[cell] *
                       array_dot(dim, gradients + i * dim, gradients + j * dim);
            bool row_is_free = isnan(p->given[row]), column_is_free = isnan(p->given[column]);
            *entry = i == j || (row_is_free && column_is_free) ? a : 0;
            if (!column_is_free && (row_is_free || i == j))
                p->b[row] += (row_is_free ? -a : a) * p->given[column];
        }
}

static PetscErrorCode solve(const Problem *p) {
    const Mesh *mesh = p->mesh;
    Vec b, x;
    PetscCall(PetscArrayzero(p->b, mesh->near_vertices));
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        assemble_cell(p, cell);
    PetscCall(halo_reduce(mesh->vertex_halo, 1, p->b, MPI_SUM));
    PetscCall(galerkin_assemble(p->A, NULL));
    PetscCall(
        VecCreateMPIWithArray(mesh->comm, 1, mesh->owned_vertices, PETSC_DETERMINE, p->b, &b));
    PetscCall(
        VecCreateMPIWithArray(mesh->comm, 1, mesh->owned_vertices, PETSC_DETERMINE, p->share, &x));
    PetscCall(KSPSetOperators(p->ksp, p->A->matrix, p->A->matrix));
    PetscCall(KSPSolve(p->ksp, b, x));
    PetscCall(VecDestroy(&b));
    PetscCall(VecDestroy(&x));
    for (Local v = 0; v < mesh->owned_vertices; v++)
        p->share[v] = isnan(p->given[v]) ? p->share[v] : p->given[v];
    return halo_update(mesh->vertex_halo, 1, p->share);
}

static void reweigh(const Problem *p) {
    const Mesh *mesh = p->mesh;
    double most = 1e-100, values[4];
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        for (int v = 0; v <= mesh->dim; v++)
            values[v] = p->share[mesh_cell_vertex(mesh, cell, v)];
        double flux = p->weight[cell] * (vec_norm(vec_gradient(mesh, cell, values)) +
                                         1e-6 / (mesh->high[0] - mesh->low[0]));
        most = fmax(most, p->weight[cell] = pow(flux, (POWER - 2.0) / (POWER - 1)));
    }
    most = world_max(most);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        p->weight[cell] = p->weight[cell] / most + CONTRAST;
}

static PetscErrorCode find_axis(const Problem *p, const Contact *contacts, int axis,
                                Function *shares) {
    const Mesh *mesh = p->mesh;
    for (Local v = 0; v < mesh->near_vertices; v++)
        p->given[v] = given_share(&contacts[v], axis);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        p->weight[cell] = 1;
    for (int i = 0; i < SOLVES; i++) {
        PetscCall(solve(p));
        reweigh(p);
    }
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        for (int v = 0; v <= mesh->dim; v++)
            function_at(shares, cell)[axis * (mesh->dim + 1) + v] =
                p->share[mesh_cell_vertex(mesh, cell, v)];
    return 0;
}

static PetscErrorCode create_solver(Problem *p) {
    bool *closed = NEW(bool, p->mesh->basins);
    PetscCall(galerkin_on_vertices(p->mesh, closed, &p->A));
    free(closed);
    PetscCall(option_default("mesh_", "pc_type", PetscDefined(HAVE_HYPRE) ? PCHYPRE : PCGAMG));
    PetscCall(KSPCreate(p->mesh->comm, &p->ksp));
    PetscCall(KSPSetOptionsPrefix(p->ksp, "mesh_"));
    PetscCall(KSPSetType(p->ksp, KSPCG));
    PetscCall(KSPSetTolerances(p->ksp, 1e-10, 0, PETSC_DEFAULT, 500));
    return KSPSetFromOptions(p->ksp);
}

PetscErrorCode warp_find_shares(const Fem *fem, const Boundaries *boundaries, const bool *hull,
                                const bool *hulls, Function *shares) {
    const Mesh *mesh = fem->mesh;
    size_t n = (size_t)mesh->near_vertices;
    double *room = NEW(double, 3 * n + (size_t)mesh->owned_cells);
    Problem p = {mesh, .given = room, .share = room + n, .b = room + 2 * n, .weight = room + 3 * n};
    Contact *contacts = NEW(Contact, n);
    PetscCall(find_contacts(fem, boundaries, hull, hulls, contacts));
    PetscCall(create_solver(&p));
    for (int axis = 0; axis < mesh->dim; axis++)
        PetscCall(find_axis(&p, contacts, axis, shares));
    PetscCall(KSPDestroy(&p.ksp));
    PetscCall(galerkin_destroy(p.A));
    free(contacts);
    free(room);
    return halo_update(mesh->full_halo, shares->size, shares->values);
}
