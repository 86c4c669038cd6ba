/* With the Piola map P = J / |det J|, which keeps fluxes, and the reference matrices T (trace) and
 * L (lift) of abi/elements.h, each cell has
 *
 *     Pi u = u + P L (m - T P^-1 u),
 *
 * where m are the moments of the flux out of it. */
#include "flow/bdm.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/dense.h"
#include "fem/form.h"

struct Bdm {
    const Mesh *mesh;
    int nodes, facet_nodes; /* of one component */
    int dofs, moments;      /* of one cell */
    SparseMatrix trace, lift, top;
    Form *flux;
    const Function *u;
    double *on_facets; /* [facet][2][facet node]: the moments of `normal_flux` */
};

PetscErrorCode bdm_create(Fem *fem, Bdm **result) {
    Bdm *bdm = *result = NEW(Bdm, 1);
    TfSpace F = fem_facet_space(fem, fem->degree, 2);
    const TfBdm *tables = &fem->elements->bdm;
    bdm->mesh = fem->mesh;
    bdm->nodes = fem->V.nodes;
    bdm->facet_nodes = F.nodes;
    bdm->dofs = space_size(fem->V);
    bdm->moments = (fem->dim + 1) * F.nodes;
    bdm->trace = sparse_create(bdm->moments, bdm->dofs, tables->trace);
    bdm->lift = sparse_create(bdm->dofs, bdm->moments, tables->lift);
    bdm->top = sparse_create(F.nodes, F.nodes, tables->top);
    bdm->flux = fem_linear_form(fem, "normal_flux", F);
    bdm->u = fem_function(fem, "u", fem->V);
    bdm->on_facets = NEW(double, ((size_t)fem->mesh->facets * space_size(F)));
    return 0;
}

void bdm_destroy(Bdm *bdm) {
    if (!bdm)
        return;
    sparse_free(&bdm->trace);
    sparse_free(&bdm->lift);
    sparse_free(&bdm->top);
    free(bdm->on_facets);
    free(bdm);
}

/* y = factor A x at each node. */
static void map_nodes(const Bdm *bdm, TfVector factor, TfVector A[3][3], const TfVector *x,
                      TfVector *y) {
    int dim = bdm->mesh->dim, n = bdm->nodes;
    for (int i = 0; i < dim; i++) {
        TfVector row[3];
        for (int j = 0; j < 3; j++)
            row[j] = factor * A[i][j];
        for (int node = 0; node < n; node++) {
            TfVector sum = row[0] * x[node] + row[1] * x[n + node];
            y[i * n + node] = dim == 3 ? sum + row[2] * x[2 * n + node] : sum;
        }
    }
}

/* moments = m - moments */
static void subtract_from_flux(const Bdm *bdm, const Lanes *lanes, TfVector *moments) {
    const Mesh *mesh = bdm->mesh;
    int n = bdm->facet_nodes;
    TfVector flux[2][n], top[n];
    for (int f = 0; f <= mesh->dim; f++, moments += n) {
        Local facets[TF_LANES];
        TfVector sign = {0};
        for (int lane = 0; lane < TF_LANES; lane++) {
            facets[lane] = mesh->cell_facet[(size_t)lanes->cell[lane] * (mesh->dim + 1) + f];
            sign[lane] = mesh->facet_cell[2 * (size_t)facets[lane]] == lanes->cell[lane] ? 1 : -1;
        }
        tf_gather(*flux, bdm->on_facets, facets, 2 * n, 2 * n);
        sparse_apply(&bdm->top, flux[1], top);
        for (int i = 0; i < n; i++)
            moments[i] = sign * (flux[0][i] + top[i]) - moments[i];
    }
}

PetscErrorCode bdm_project(Bdm *bdm, Function *w) {
    int n = bdm->dofs;
    TfVector u[n], reference[n], change[n], moments[bdm->moments];
    Jacobian map;
    Lanes lanes;
    form_vector(bdm->flux, bdm->on_facets);
    for (Local next = 0; lanes_next(bdm->mesh, NULL, &next, &lanes);) {
        lanes_jacobian(bdm->mesh, &lanes, &map);
        tf_gather(u, bdm->u->values, lanes.cell, n, n);
        map_nodes(bdm, map.scale, map.inverse, u, reference);
        sparse_apply(&bdm->trace, reference, moments);
        subtract_from_flux(bdm, &lanes, moments);
        sparse_apply(&bdm->lift, moments, reference);
        map_nodes(bdm, 1 / map.scale, map.J, reference, change);
        for (int i = 0; i < n; i++)
            u[i] += change[i];
        tf_scatter(w->values, lanes.cell, lanes.count, n, n, u);
    }
    return 0;
}
