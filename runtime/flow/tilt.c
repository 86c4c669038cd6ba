#include "flow/tilt.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/array.h"
#include "fem/halo.h"
#include "surface/vector.h"

/* Holds the gradient back along directions in which the fluid is much thinner than a cell. */
static const double DAMPING = 0.01;

/* Cells count by their mass, and for even less below this share of the greatest density around. */
static const double LIGHT = 0.05;

/* A fit that explains less of the variance than the first is not used, and from the second on it is
 * used in full. Noise then gets no tilt, and so cannot feed on it. */
static const double POOR_FIT = 0.7, GOOD_FIT = 0.9;

/* Short of a good fit the flow is rough, and from this one on it is smooth, as in a steep wave. */
static const double CLOSE_FIT = 0.98;

/* A drop or sheet that fills no cell has its mass in so few that any velocities fit. Its tilt would
 * feed on itself, and drive it faster and faster. These are shares of the dense fluid's density,
 * for the densest cell that shares a vertex with a cell at the facet. */
static const double THIN = 0.5, THICK = 0.95;

/* The normal equations of one vertex: the covariances of place and velocity. */
typedef struct {
    bool known;
    Sym3 xx;
    Vec3 xw[3];
    double ww;
} Fit;

struct Tilt {
    const Fem *fem;
    const Function *rho;
    double rho_dense;
    Function *tilt, *misfit;
    Vec3 *mean;   /* [cell] */
    double *body; /* [near cell]: 0 where the dense fluid is thin, 1 where it is thick */
    Fit *fits;    /* [near vertex] */
};

Tilt *tilt_create(Fem *fem, double rho_dense) {
    Tilt *tilt = NEW(Tilt, 1);
    *tilt = (Tilt){fem,
                   fem_function(fem, "rho", fem->P0),
                   rho_dense,
                   fem_function(fem, "flux_tilt", fem_facet_space(fem, 1, 1)),
                   fem_function(fem, "tilt_misfit", fem_facet_space(fem, 0, 1)),
                   NEW(Vec3, fem->mesh->cells),
                   NEW(double, fem->mesh->near_cells),
                   NEW(Fit, fem->mesh->near_vertices)};
    return tilt;
}

void tilt_destroy(Tilt *tilt) {
    if (!tilt)
        return;
    free(tilt->mean);
    free(tilt->body);
    free(tilt->fits);
    free(tilt);
}

static double densest_at(const Tilt *tilt, Local vertex) {
    const Mesh *mesh = tilt->fem->mesh;
    double densest = 0;
    for (Local k = mesh->star_start[vertex]; k < mesh->star_start[vertex + 1]; k++)
        densest = PetscMax(densest, tilt->rho->values[mesh->star[k]]);
    return densest;
}

static const Fit *fit_at(const Tilt *tilt, Local vertex) {
    const Mesh *mesh = tilt->fem->mesh;
    Fit *fit = &tilt->fits[vertex];
    if (fit->known)
        return fit;
    double mass = 0, densest = densest_at(tilt, vertex);
    Vec3 x_sum = {0}, w_sum = {0};
    for (Local k = mesh->star_start[vertex]; k < mesh->star_start[vertex + 1]; k++) {
        Local cell = mesh->star[k];
        double rho = tilt->rho->values[cell],
               m = rho * rho / (rho + LIGHT * densest) * mesh->volume[cell];
        Vec3 x = vec_scale(-1, vec_to_given_vertex(mesh, cell, vertex)), w = tilt->mean[cell];
        mass += m;
        fit->ww += m * vec_dot(w, w);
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
    fit->ww -= vec_dot(w_sum, w_sum) / mass;
    fit->known = true;
    return fit;
}

/* 0 up to `low`, and 1 from `high` on. */
static double ramp(double x, double low, double high) {
    return fmax(0, fmin((x - low) / (high - low), 1));
}

static void tilt_facet(const Tilt *tilt, Local facet) {
    const Mesh *mesh = tilt->fem->mesh;
    int dim = mesh->dim, f = (uint8_t)mesh->facet_local[2 * (size_t)facet];
    Local cell = mesh->facet_cell[2 * (size_t)facet];
    Fit sum = {0};
    for (int i = 0; i < dim; i++) {
        const Fit *fit = fit_at(tilt, mesh_facet_vertex(mesh, facet, i));
        sum.xx = sym_sum(sum.xx, fit->xx);
        sum.ww += fit->ww;
        for (int j = 0; j < dim; j++)
            sum.xw[j] = vec_add(sum.xw[j], 1, fit->xw[j]);
    }
    Sym3 inverse = sym_inverse(sum.xx, DAMPING);
    Vec3 gradient = {0};
    double explained = 0;
    for (int j = 0; j < dim; j++) {
        Vec3 of_component = sym_apply(&inverse, sum.xw[j]);
        /* A second pass takes the damping's bias out of the directions that are well known. */
        Vec3 rest = vec_add(sum.xw[j], -1, sym_apply(&sum.xx, of_component));
        of_component = vec_add(of_component, 1, sym_apply(&inverse, rest));
        explained += vec_dot(of_component, sum.xw[j]);
        gradient = vec_add(gradient, mesh->normal[facet * dim + j], of_component);
    }
    double quality = sum.ww > 0 ? explained / sum.ww : 0;
    const Local *sides = mesh->facet_cell + 2 * (size_t)facet;
    double body = fmax(tilt->body[sides[0]], tilt->body[sides[1]]);
    tilt->misfit->values[facet] = 1 - body * ramp(quality, GOOD_FIT, CLOSE_FIT);
    gradient = vec_scale(body * ramp(quality, POOR_FIT, GOOD_FIT), gradient);
    Vec3 to_middle = vec_scale(-1.0 / dim, vec_to_vertex(mesh, cell, f));
    for (int i = 0; i < dim; i++)
        function_at(tilt->tilt, facet)[i] =
            vec_dot(gradient, vec_add(vec_to_vertex(mesh, cell, i + (i >= f)), -1, to_middle));
}

static PetscErrorCode find_body(Tilt *tilt) {
    const Mesh *mesh = tilt->fem->mesh;
    int corners = mesh->dim + 1;
    double *at_vertex = NEW(double, mesh->near_vertices);
    for (Local vertex = 0; vertex < mesh->near_vertices; vertex++)
        at_vertex[vertex] = ramp(densest_at(tilt, vertex) / tilt->rho_dense, THIN, THICK);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double body = 0;
        for (int i = 0; i < corners; i++)
            body = PetscMax(body, at_vertex[mesh->cell_vertex[cell * corners + i]]);
        tilt->body[cell] = body;
    }
    free(at_vertex);
    return halo_update(mesh->near_halo, 1, tilt->body);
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
    PetscCall(find_body(tilt));
    memset(tilt->fits, 0, (size_t)mesh->near_vertices * sizeof(Fit));
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++)
        if (facets[facet])
            tilt_facet(tilt, facet);
    return 0;
}

static bool is_enclosed(const Mesh *mesh, Local cell, const bool *facets) {
    for (int f = 0; f <= mesh->dim; f++) {
        Local facet = mesh->cell_facet[cell * (mesh->dim + 1) + f];
        if (facet >= mesh->boundary_facets && !facets[facet])
            return false;
    }
    return true;
}

void tilt_straighten(const Tilt *tilt, const Function *w, const bool *facets, Function *u) {
    const Fem *fem = tilt->fem;
    const TfLagrange *element = fem_element(fem, fem->V);
    if (fem->degree == 1) /* there is no eddy */
        return;
    size_t corners = (size_t)fem->dim + 1, nodes = (size_t)element->nodes;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        if (!is_enclosed(fem->mesh, cell, facets))
            continue;
        memcpy(function_at(u, cell), function_at(w, cell), (size_t)u->size * sizeof(double));
        for (int i = 0; i < fem->dim; i++) {
            double *values = function_at(u, cell) + i * nodes;
            double lost = array_dot(nodes, element->means, values);
            for (size_t node = corners; node < nodes; node++)
                values[node] = array_dot(corners, element->points + node * corners, values);
            lost -= array_dot(nodes, element->means, values);
            for (size_t node = 0; node < nodes; node++)
                values[node] += lost;
        }
    }
}
