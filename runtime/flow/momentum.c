#include "flow/momentum.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/phase.h"

static PetscErrorCode apply(void *context, double *x, double *y) {
    const Momentum *momentum = context;
    TIMED(PHASE_MOMENTUM_ACTION, form_exchange_and_apply(momentum->A, x, y));
    return 0;
}

static PetscErrorCode precondition(void *context, double *x, double *y) {
    const Momentum *momentum = context;
    TIMED(PHASE_MOMENTUM_BLOCKS, sweeps_apply(momentum->sweeps, x, y));
    return 0;
}

PetscErrorCode momentum_create(Fem *fem, const Node *section, Momentum **created) {
    Momentum *momentum = *created = NEW(Momentum, 1);
    momentum->fem = fem;
    momentum->A = fem_bilinear_form(fem, "momentum", fem->V, fem->V);
    momentum->rhs = fem_linear_form(fem, "momentum_rhs", fem->V);
    momentum->sweeps = sweeps_create(fem);
    KrylovSetup setup = {.name = "momentum",
                         .prefix = "u_",
                         .section = section,
                         .halo = fem->mesh->near_halo,
                         .size = space_size(fem->V),
                         .type = KSPBCGS,
                         .action = apply,
                         .precondition = precondition,
                         .context = momentum};
    return krylov_create(setup, &momentum->krylov);
}

PetscErrorCode momentum_destroy(Momentum *momentum) {
    if (!momentum)
        return 0;
    PetscCall(krylov_destroy(momentum->krylov));
    PetscCall(MatDestroy(&momentum->entries));
    sweeps_destroy(momentum->sweeps);
    free(momentum);
    return 0;
}

PetscErrorCode momentum_assemble(Momentum *momentum, double *d) {
    form_prepare(momentum->A);
    form_vector(momentum->rhs, d);
    if (momentum->krylov->wants_entries) {
        PetscCall(matrix_assemble(momentum->fem, momentum->A, &momentum->entries));
        return KSPSetOperators(momentum->krylov->ksp, momentum->krylov->A, momentum->entries);
    }
    sweeps_update(momentum->sweeps, momentum->A);
    return 0;
}

PetscErrorCode momentum_solve(Momentum *momentum, Tolerance tolerance, double *b, double *u,
                              Tally *tally) {
    TIMED(PHASE_MOMENTUM_KRYLOV, krylov_solve(momentum->krylov, tolerance, b, u, tally));
    return 0;
}
