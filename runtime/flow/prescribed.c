#include "flow/prescribed.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/phase.h"
#include "base/world.h"
#include "fem/array.h"
#include "fields/boundaries/flux.h"
#include "fields/initial.h"

static void close_all_boundaries(Fem *fem) {
    bool *all = NEW(bool, fem->mesh->facets);
    for (Local f = 0; f < fem->mesh->boundary_facets; f++)
        all[f] = true;
    fem_set_domain(fem, TF_BOUNDARY_FACET, "closed", all);
    fem_set_domain(fem, TF_BOUNDARY_FACET, "open", NULL);
    free(all);
}

static void normal_trace(const Fem *fem, const Function *u, Local facet, Function *flux) {
    const Mesh *mesh = fem->mesh;
    const double *dofs = function_at(u, mesh->facet_cell[2 * (size_t)facet]);
    const int *nodes =
        &fem->elements->facet_nodes[mesh->facet_local[2 * (size_t)facet] * flux->size];
    for (int j = 0; j < flux->size; j++) {
        double u_n = 0;
        for (int i = 0; i < fem->dim; i++)
            u_n += dofs[i * fem->V.nodes + nodes[j]] * mesh->normal[facet * fem->dim + i];
        function_at(flux, facet)[j] = u_n;
    }
}

static void set_boundary_flux(Fem *fem, const Function *u) {
    Function *flux = fem_find_function(fem, "flux_D");
    for (Local f = 0; f < fem->mesh->boundary_facets; f++)
        normal_trace(fem, u, f, flux);
    for (int basin = 0; basin < fem->mesh->basins; basin++)
        flux_balance(fem, basin, flux);
}

/* Scales the last potential by how much of the last u there is in this one. That guess is exact
 * for the usual tests, where one field waxes and wanes. */
static void guess_potential(Flow *flow) {
    const Fem *fem = flow->fem;
    size_t n = owned_size(fem, fem->V);
    double before = world_sum(array_dot(n, flow->u_n->values, flow->u_n->values));
    double shared = world_sum(array_dot(n, flow->u_n->values, flow->u->values));
    for (Local i = 0; i < fem->mesh->owned_cells * fem->Q.nodes; i++)
        flow->potential[i] *= before > 0 ? shared / before : 0;
}

static PetscErrorCode make_solenoidal(Flow *flow) {
    if (!flow->pressure->krylov)
        close_all_boundaries(flow->fem);
    set_boundary_flux(flow->fem, flow->u);
    mass_set_uniform(flow->mass);
    TIMED(PHASE_PRESSURE_SETUP, pressure_assemble(flow->pressure));
    guess_potential(flow);
    Tolerance tolerance = krylov_tolerance(flow->pressure->krylov, 0, 1);
    tolerance.last = false;
    return flow_make_solenoidal(flow, tolerance);
}

PetscErrorCode flow_prescribe(Flow *flow, const Clock *clock) {
    bool given;
    TIMED(PHASE_FIELDS, initial_value(flow->fields, "p", clock, flow->p, &given));
    PetscCall(flow_update_ghosts(flow, flow->p));
    if (clock->it > 0 && !initial_depends_on_time(flow->fields, "up")) {
        function_copy(flow->u, flow->u_n);
        function_copy(flow->w, flow->w_n);
    } else {
        function_zero(flow->u);
        TIMED(PHASE_FIELDS, initial_value(flow->fields, "up", clock, flow->u, &given));
        TIMED(PHASE_PROJECTION, make_solenoidal(flow));
    }
    function_copy(flow->w_star, flow->w);
    return 0;
}
