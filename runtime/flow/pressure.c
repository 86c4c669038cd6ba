#include "flow/pressure.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/phase.h"
#include "base/world.h"
#include "fem/array.h"
#include "mesh/basins.h"
#include "solve/stacks.h"

Pressure *pressure_create(Fem *fem, const Node *section, const Mass *mass, bool hybrid) {
    Pressure *pressure = NEW(Pressure, 1);
    *pressure = (Pressure){.fem = fem, .section = section, .mass = mass};
    pressure->B = fem_bilinear_form(fem, "pressure_gradient", fem->V, fem->Q);
    pressure->C = fem_bilinear_form(fem, "continuity", fem->Q, fem->V);
    pressure->rhs = fem_linear_form(fem, "continuity_rhs", fem->Q);
    pressure->closed = NEW(bool, fem->mesh->basins);
    pressure->mobility = near_array(fem, fem->P0);
    pressure->e = near_array(fem, fem->Q);
    pressure->b = near_array(fem, fem->Q);
    pressure->dp = near_array(fem, fem->Q);
    pressure->du = near_array(fem, fem->V);
    pressure->hybrid = hybrid ? hybrid_create(fem, mass) : NULL;
    pressure->jump = hybrid ? fem_linear_form(fem, "surface_pressure", fem->V) : NULL;
    pressure->felt = hybrid ? near_array(fem, fem->V) : NULL;
    return pressure;
}

static PetscErrorCode release_solver(Pressure *pressure) {
    PetscCall(krylov_destroy(pressure->krylov));
    PetscCall(two_level_destroy(pressure->two_level));
    PetscCall(galerkin_destroy(pressure->entries));
    PetscCall(galerkin_destroy(pressure->stacked));
    pressure->stacked = NULL;
    schur_destroy(pressure->schur);
    return 0;
}

PetscErrorCode pressure_destroy(Pressure *pressure) {
    PetscCall(release_solver(pressure));
    PetscCall(hybrid_destroy(pressure->hybrid));
    free(pressure->closed);
    free(pressure->mobility);
    free(pressure->e);
    free(pressure->b);
    free(pressure->dp);
    free(pressure->du);
    free(pressure->felt);
    free(pressure);
    return 0;
}

static PetscErrorCode apply_forms(const Pressure *pressure, double *x, double *y) {
    PetscCall(form_exchange_and_apply(pressure->B, x, pressure->du));
    mass_solve(pressure->mass, pressure->du, pressure->du);
    PetscCall(form_exchange_and_apply(pressure->C, pressure->du, y));
    for (size_t i = 0; i < owned_size(pressure->fem, pressure->fem->Q); i++)
        y[i] = -y[i];
    return 0;
}

static PetscErrorCode apply(void *context, double *x, double *y) {
    const Pressure *pressure = context;
    TIMED(PHASE_PRESSURE_ACTION,
          pressure->by_patches ? schur_apply(pressure->schur, x, y) : apply_forms(pressure, x, y));
    yielding_apply(pressure->yielding, NULL, x, y);
    return 0;
}

static PetscErrorCode precondition(void *context, double *r, double *z) {
    const Pressure *pressure = context;
    TIMED(PHASE_PRESSURE_BLOCKS, two_level_apply(pressure->two_level, r, z));
    return 0;
}

/* Those in which B 1 = 0, against the scale of B q for a random q. */
static void find_closed_basins(Pressure *pressure, double scale) {
    const Mesh *mesh = pressure->fem->mesh;
    size_t size = (size_t)space_size(pressure->fem->V);
    double *square = NEW(double, mesh->basins), *force = pressure->du;
    for (Local i = 0; i < mesh->near_cells * pressure->fem->Q.nodes; i++)
        pressure->dp[i] = 1;
    form_apply(pressure->B, pressure->dp, force);
    for (Local cell = 0; cell < mesh->owned_cells; cell++, force += size)
        square[mesh->basin[cell]] += array_dot(size, force, force);
    basins_sum(mesh, square);
    for (int b = 0; b < mesh->basins; b++)
        pressure->closed[b] = sqrt(square[b]) <= 1e-9 * scale;
    free(square);
}

/* Tests q.(C v) = -v.(B q) on random vectors. */
static void classify(Pressure *pressure) {
    const Fem *fem = pressure->fem;
    size_t nV = owned_size(fem, fem->V), nQ = owned_size(fem, fem->Q);
    double *v = near_array(fem, fem->V), *q = pressure->dp, *Bq = pressure->du, *Cv = pressure->b;
    array_randomise(fem->mesh, space_size(fem->V), 1, v);
    array_randomise(fem->mesh, space_size(fem->Q), 2, q);
    form_apply(pressure->B, q, Bq);
    form_apply(pressure->C, v, Cv);
    double scale = array_norm(nV, Bq);
    double defect = world_sum(array_dot(nQ, q, Cv) + array_dot(nV, v, Bq));
    pressure->symmetric = fabs(defect) <= 1e-10 * scale;
    find_closed_basins(pressure, scale);
    free(v);
}

static PetscErrorCode create_krylov(Pressure *pressure) {
    const Fem *fem = pressure->fem;
    KrylovSetup setup = {.name = "pressure",
                         .prefix = "p_",
                         .section = pressure->section,
                         .halo = fem->mesh->near_halo,
                         .size = fem->Q.nodes,
                         .type = pressure->symmetric ? KSPCG : KSPGMRES,
                         .action = apply,
                         .precondition = precondition,
                         .context = pressure,
                         .most_reduction = 3 / SCHUR_ACCURACY};
    if (pressure->hybrid)
        PetscCall(hybrid_take_over(pressure->hybrid, pressure->yielding, &setup));
    PetscCall(krylov_create(setup, &pressure->krylov));
    KSP ksp = pressure->krylov->ksp;
    PetscBool needs_symmetry;
    PetscCall(PetscObjectTypeCompareAny((PetscObject)ksp, &needs_symmetry, KSPCG, KSPPIPECG, KSPCR,
                                        KSPMINRES, KSPPREONLY, ""));
    if (needs_symmetry && !pressure->symmetric && !pressure->hybrid)
        PetscCall(KSPSetType(ksp, KSPGMRES));
    else if (pressure->krylov->direct && pressure->yielding) /* the matrix lacks the bodies */
        PetscCall(KSPSetType(ksp, KSPCG));
    return 0;
}

PetscErrorCode pressure_check_options(Pressure *pressure) {
    PetscCall(create_krylov(pressure));
    PetscCall(krylov_destroy(pressure->krylov));
    pressure->krylov = NULL;
    return 0;
}

static PetscErrorCode build_solver(Pressure *pressure) {
    bool was_general = pressure->schur && !pressure->symmetric;
    PetscCall(release_solver(pressure));
    form_prepare(pressure->B);
    form_prepare(pressure->C);
    classify(pressure);
    /* The stiffness across a thin cell would drown that along it in single precision. */
    pressure->by_patches =
        pressure->symmetric && stacks_share_thinner(pressure->fem->mesh, 0.005) == 0;
    if (!pressure->symmetric && !was_general)
        log_info("The pressure operator is not symmetric, since form 'continuity' is not minus the "
                 "transpose of 'pressure_gradient': using the general solver (GMRES).");
    PetscCall(schur_create(pressure->fem, pressure->B, pressure->mass, &pressure->schur));
    PetscCall(create_krylov(pressure));
    pressure->stale = true;
    const Fem *fem = pressure->fem;
    if (pressure->krylov->wants_entries || fem->Q.degree == 0)
        PetscCall(schur_on_pressure(pressure->schur, false, pressure->closed, &pressure->entries));
    else
        PetscCall(schur_on_vertices(pressure->schur, pressure->closed, &pressure->entries));
    if (pressure->krylov->wants_entries)
        return 0;
    if (fem->Q.degree > 0 && stacks_are_needed(fem->mesh))
        PetscCall(schur_on_pressure(pressure->schur, true, pressure->closed, &pressure->stacked));
    FineSpace fine = {fem_element(fem, fem->Q), fem->mesh->owned_cells, fem->mesh->cell_vertex,
                      pressure->stacked};
    return two_level_create(fine, pressure->entries, &pressure->two_level);
}

/* Which components a boundary fixes is settled at set-up. Anything else may change. */
static bool may_change(const Form *form) {
    const TfForm *compiled = form_description(form);
    for (int i = 0; i < compiled->coefficient_count; i++)
        if (strcmp(compiled->coefficients[i].name, "fixed") != 0)
            return true;
    return compiled->constant_count > 0;
}

static PetscErrorCode update_preconditioner(Pressure *pressure) {
    size_t bytes = owned_size(pressure->fem, pressure->fem->P0) * sizeof(double);
    if (!pressure->stale &&
        !world_any(memcmp(pressure->mobility, pressure->mass->mobility, bytes) != 0))
        return 0;
    pressure->stale = false;
    memcpy(pressure->mobility, pressure->mass->mobility, bytes);
    PetscCall(galerkin_assemble(pressure->entries, pressure->mobility));
    if (!pressure->two_level)
        return KSPSetOperators(pressure->krylov->ksp, pressure->krylov->A,
                               pressure->entries->matrix);
    size_t block = (size_t)pressure->schur->own * (size_t)pressure->schur->own;
    double *diagonal = NEW(double, (size_t)pressure->fem->mesh->near_cells *block);
    if (pressure->stacked)
        PetscCall(galerkin_assemble(pressure->stacked, pressure->mobility));
    else if (block > 1)
        PetscCall(schur_diagonal(pressure->schur, diagonal));
    PetscCall(two_level_update(pressure->two_level, diagonal));
    free(diagonal);
    return 0;
}

static PetscErrorCode assemble_hybrid(Pressure *pressure, bool changed) {
    if (!pressure->krylov || changed) {
        form_prepare(pressure->B);
        form_prepare(pressure->C);
    }
    if (!pressure->krylov) {
        classify(pressure);
        PetscCall(create_krylov(pressure));
    }
    form_vector(pressure->rhs, pressure->e);
    return hybrid_assemble(pressure->hybrid, pressure->krylov, pressure->closed);
}

PetscErrorCode pressure_assemble(Pressure *pressure) {
    bool changed = mesh_has_moved(pressure->fem->mesh, &pressure->moves) ||
                   may_change(pressure->B) || may_change(pressure->C);
    yielding_assemble(pressure->yielding, !pressure->hybrid);
    if (pressure->hybrid)
        return assemble_hybrid(pressure, changed);
    if (!pressure->schur || changed)
        PetscCall(build_solver(pressure));
    form_vector(pressure->rhs, pressure->e);
    return update_preconditioner(pressure);
}
