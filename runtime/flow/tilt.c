#include "flow/tilt.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/dense.h"
#include "fem/halo.h"
#include "surface/vector.h"

/* Holds the gradient back along directions in which the fluid is much thinner than a cell. */
static const double DAMPING = 0.02;

/* The normal equations of one vertex: the covariances of place with place and with velocity. */
typedef struct {
    bool known;
    Sym3 xx;
    Vec3 xw[3];
} Fit;

struct Tilt {
    const Fem *fem;
    const Function *rho;
    Function *tilt;
    Vec3 *mean; /* [cell] */
    Fit *fits;  /* [near vertex] */
};

Tilt *tilt_create(Fem *fem) {
    Tilt *tilt = NEW(Tilt, 1);
    *tilt = (Tilt){fem, fem_function(fem, "rho", fem->P0),
                   fem_function(fem, "flux_tilt", fem_facet_space(fem, 1, 1)),
                   NEW(Vec3, fem->mesh->cells), NEW(Fit, fem->mesh->near_vertices)};
    return tilt;
}

void tilt_destroy(Tilt *tilt) {
    if (!tilt)
        return;
    free(tilt->mean);
    free(tilt->fits);
    free(tilt);
}

static const Fit *fit_at(const Tilt *tilt, Local vertex) {
    const Mesh *mesh = tilt->fem->mesh;
    Fit *fit = &tilt->fits[vertex];
    if (fit->known)
        return fit;
    double mass = 0;
    Vec3 x_sum = {0}, w_sum = {0};
    for (Local k = mesh->star_start[vertex]; k < mesh->star_start[vertex + 1]; k++) {
        Local cell = mesh->star[k];
        double m = tilt->rho->values[cell] * mesh->volume[cell];
        Vec3 x = vec_scale(-1, vec_to_given_vertex(mesh, cell, vertex)), w = tilt->mean[cell];
        mass += m;
        x_sum = vec_add(x_sum, m, x);
        w_sum = vec_add(w_sum, m, w);
        sym_add(&fit->xx, m, x, x);
        fit->xw[0] = vec_add(fit->xw[0], m * w.x, x);
        fit->xw[1] = vec_add(fit->xw[1], m * w.y, x);
        fit->xw[2] = vec_add(fit->xw[2], m * w.z, x);
    }
    sym_add(&fit->xx, -1 / mass, x_sum, x_sum);
    fit->xw[0] = vec_add(fit->xw[0], -w_sum.x / mass, x_sum);
    fit->xw[1] = vec_add(fit->xw[1], -w_sum.y / mass, x_sum);
    fit->xw[2] = vec_add(fit->xw[2], -w_sum.z / mass, x_sum);
    fit->known = true;
    return fit;
}

static void tilt_facet(const Tilt *tilt, Local facet) {
    const Mesh *mesh = tilt->fem->mesh;
    int dim = mesh->dim, f = mesh->facet_local[2 * (size_t)facet];
    Local cell = mesh->facet_cell[2 * (size_t)facet];
    Vec3 n = vec_load(dim, mesh->normal + (ptrdiff_t)facet * dim), b = {0};
    Sym3 A = {0};
    for (int i = 0; i < dim; i++) {
        const Fit *fit = fit_at(tilt, mesh->cell_vertex[cell * (dim + 1) + i + (i >= f)]);
        A = sym_sum(A, fit->xx);
        b = vec_add(vec_add(vec_add(b, n.x, fit->xw[0]), n.y, fit->xw[1]), n.z, fit->xw[2]);
    }
    Sym3 inverse = sym_inverse(A, DAMPING);
    Vec3 gradient = sym_apply(&inverse, b);
    Vec3 to_middle = vec_scale(-1.0 / dim, vec_to_vertex(mesh, cell, f));
    for (int i = 0; i < dim; i++)
        function_at(tilt->tilt, facet)[i] =
            vec_dot(gradient, vec_add(vec_to_vertex(mesh, cell, i + (i >= f)), -1, to_middle));
}

PetscErrorCode tilt_update(Tilt *tilt, const Function *w, const bool *facets) {
    const Fem *fem = tilt->fem;
    const Mesh *mesh = fem->mesh;
    const double *means = fem_element(fem, fem->V)->means;
    size_t nodes = (size_t)fem->V.nodes;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double mean[3] = {0};
        for (int i = 0; i < fem->dim; i++)
            mean[i] = array_dot(nodes, means, function_at(w, cell) + i * nodes);
        tilt->mean[cell] = vec_load(3, mean);
    }
    PetscCall(halo_update(mesh->full_halo, 3, (double *)tilt->mean));
    memset(tilt->fits, 0, (size_t)mesh->near_vertices * sizeof(Fit));
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++)
        if (facets[facet])
            tilt_facet(tilt, facet);
    return 0;
}
