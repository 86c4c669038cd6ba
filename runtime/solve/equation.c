#include "solve/equation.h"

#include <stdlib.h>

#include "base/memory.h"

static PetscErrorCode apply(void *context, double *x, double *y) {
    const Equation *equation = context;
    TIMED(equation->setup.action, form_exchange_and_apply(equation->A, x, y));
    return 0;
}

static PetscErrorCode precondition(void *context, double *x, double *y) {
    const Equation *equation = context;
    TIMED(equation->setup.preconditioner, sweeps_apply(equation->sweeps, x, y));
    return 0;
}

PetscErrorCode equation_create(Fem *fem, EquationSetup setup, Equation **created) {
    Equation *equation = *created = NEW(Equation, 1);
    char *rhs = format_text("%s_rhs", setup.name);
    *equation =
        (Equation){setup, fem, .A = fem_bilinear_form(fem, setup.name, setup.space, setup.space)};
    equation->rhs = fem_linear_form(fem, rhs, setup.space);
    equation->sweeps = sweeps_create(fem, setup.space);
    free(rhs);
    KrylovSetup krylov = {.name = setup.name,
                          .prefix = setup.prefix,
                          .section = setup.section,
                          .halo = fem->mesh->near_halo,
                          .size = space_size(setup.space),
                          .type = KSPBCGS,
                          .action = apply,
                          .precondition = precondition,
                          .context = equation};
    return krylov_create(krylov, &equation->krylov);
}

PetscErrorCode equation_destroy(Equation *equation) {
    if (!equation)
        return 0;
    PetscCall(krylov_destroy(equation->krylov));
    PetscCall(MatDestroy(&equation->entries));
    sweeps_destroy(equation->sweeps);
    free(equation);
    return 0;
}

PetscErrorCode equation_assemble(Equation *equation, double *d) {
    form_prepare(equation->A);
    form_vector(equation->rhs, d);
    if (equation->krylov->wants_entries) {
        PetscCall(matrix_assemble(equation->fem, equation->A, &equation->entries));
        return KSPSetOperators(equation->krylov->ksp, equation->krylov->A, equation->entries);
    }
    sweeps_update(equation->sweeps, equation->A);
    return 0;
}

PetscErrorCode equation_solve(Equation *equation, Tolerance tolerance, double *d, double *x,
                              Tally *tally) {
    TIMED(equation->setup.solver, krylov_solve(equation->krylov, tolerance, d, x, tally));
    return 0;
}
