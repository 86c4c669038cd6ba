#include "fields/materials.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/form.h"
#include "fem/halo.h"

static const char POROUS[] = "material/porous";
static const double ROUNDING = 1e-12;

struct Materials {
    Fem *fem;
    Form *density, *eddies, *viscosity, *pore_share;
    Function *rho, *mu_t, *mu, *pores;
    bool started, watches_pores;
};

Materials *materials_create(Fem *fem, bool prescribed) {
    Materials *m = NEW(Materials, 1);
    *m = (Materials){.fem = fem,
                     .rho = fem_function(fem, "rho_mean", fem->P0),
                     .mu_t = fem_function(fem, "material/mu_t", fem->P0),
                     .mu = fem_function(fem, "material/mu", fem->P0),
                     .pores = fem_function(fem, "material/pores", fem->P0),
                     .pore_share = fem_linear_form(fem, "material_pores", fem->P0)};
    for (Local cell = 0; cell < m->pores->count; cell++)
        m->pores->values[cell] = 1;
    fem_set_domain(fem, TF_CELL, POROUS, NULL);
    fem_set_domain(fem, TF_INTERIOR_FACET, POROUS, NULL);
    if (!prescribed) {
        m->density = fem_linear_form(fem, "material_density", fem->P0);
        m->eddies = fem_linear_form(fem, "material_eddies", fem->P0);
        m->viscosity = fem_linear_form(fem, "material_viscosity", fem->P0);
    }
    return m;
}

void materials_destroy(Materials *m) {
    free(m);
}

/* The form may read the function itself. */
static PetscErrorCode take_means(const Fem *fem, Form *form, Function *f) {
    double *means = NEW(double, f->count);
    form_vector(form, means);
    free(f->values);
    f->values = means;
    return halo_update(fem->mesh->near_halo, 1, f->values);
}

static void require_range(const Fem *fem, const Function *f, const char *rule, double low,
                          double high) {
    Local cell = 0, owned = fem->mesh->owned_cells;
    while (cell < owned && f->values[cell] >= low && f->values[cell] <= high)
        cell++;
    const double *x = fem->mesh->centroid + (cell < owned ? cell * fem->dim : 0);
    fail_if_any(cell < owned, EXIT_BAD_INPUT, NOWHERE,
                "%s, but the forms make it %g near (%g, %g, %g)", rule,
                cell < owned ? f->values[cell] : 0, x[0], x[1], fem->dim == 3 ? x[2] : 0);
}

static PetscErrorCode find_pores(Materials *m) {
    const Mesh *mesh = m->fem->mesh;
    PetscCall(take_means(m->fem, m->pore_share, m->pores));
    require_range(m->fem, m->pores, "pore_share must be above 0 and at most 1", ROUNDING,
                  1 + ROUNDING);
    bool *cells = NEW(bool, mesh->near_cells), *facets = NEW(bool, mesh->facets), any = false;
    for (Local cell = 0; cell < mesh->near_cells; cell++) {
        any |= cells[cell] = m->pores->values[cell] < 1 - ROUNDING;
        m->pores->values[cell] = cells[cell] ? m->pores->values[cell] : 1;
    }
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++)
        for (int side = 0; side < 2; side++)
            facets[facet] |= cells[mesh->facet_cell[2 * facet + side]];
    fem_set_domain(m->fem, TF_CELL, POROUS, cells);
    fem_set_domain(m->fem, TF_INTERIOR_FACET, POROUS, facets);
    free(cells);
    free(facets);
    m->watches_pores = world_any(any);
    if (m->watches_pores && m->density && m->fem->degree == 1 && !m->fem->cut)
        fail(EXIT_BAD_INPUT, NOWHERE,
             "pores need velocity degree 2 or more, or SharpVOF: at degree 1 the flow would pass "
             "through the jumps between cells, and feel too little drag");
    return 0;
}

/* Pores that changed would have to push fluid out, which continuity does not know of. */
static void watch_pores(Materials *m) {
    double *now = NEW(double, m->pores->count), change = 0;
    form_vector(m->pore_share, now);
    for (Local cell = 0; cell < m->fem->mesh->owned_cells; cell++)
        change = fmax(change, fabs(now[cell] - m->pores->values[cell]));
    free(now);
    m->watches_pores = world_max(change) <= 2 * ROUNDING;
    if (!m->watches_pores)
        log_warning(NOWHERE, "pore_share changes, but the solver keeps that of the start");
}

PetscErrorCode materials_update(Materials *m) {
    if (!m->started)
        PetscCall(find_pores(m));
    else if (m->watches_pores)
        watch_pores(m);
    if (m->density) {
        PetscCall(take_means(m->fem, m->density, m->rho));
        if (!form_is_empty(m->eddies))
            PetscCall(take_means(m->fem, m->eddies, m->mu_t));
        PetscCall(take_means(m->fem, m->viscosity, m->mu));
    } else {
        function_copy(m->mu, fem_find_function(m->fem, "mu"));
    }
    if (!m->started) {
        require_range(m->fem, m->rho, "rho must be positive", 1e-300, INFINITY);
        require_range(m->fem, m->mu, "mu must not be negative", -ROUNDING, INFINITY);
    }
    m->started = true;
    return 0;
}
