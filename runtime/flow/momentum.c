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
    PetscCall(phase_begin(PHASE_MOMENTUM_BLOCKS));
    blocks_solve(&momentum->blocks, momentum->fem->dim, x, y);
    return phase_end();
}

PetscErrorCode momentum_create(Fem *fem, const Node *section, Momentum **created) {
    Momentum *momentum = *created = NEW(Momentum, 1);
    int n = fem->V.nodes;
    momentum->fem = fem;
    momentum->A = fem_bilinear_form(fem, "momentum", fem->V, fem->V);
    momentum->rhs = fem_linear_form(fem, "momentum_rhs", fem->V);
    momentum->blocks = blocks_create(fem->mesh->owned_cells, n);
    momentum->diagonal = NEW(double, (size_t)fem->mesh->near_cells *(size_t)(n * n));
    KrylovSetup setup = {"momentum", "u_",  section,      fem->V,
                         KSPBCGS,   apply, precondition, momentum};
    return krylov_create(fem, setup, &momentum->krylov);
}

PetscErrorCode momentum_destroy(Momentum *momentum) {
    if (!momentum)
        return 0;
    PetscCall(krylov_destroy(momentum->krylov));
    PetscCall(MatDestroy(&momentum->entries));
    blocks_destroy(&momentum->blocks);
    free(momentum->diagonal);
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
    form_blocks(momentum->A, momentum->diagonal);
    blocks_invert(&momentum->blocks, momentum->diagonal);
    return 0;
}

PetscErrorCode momentum_solve(Momentum *momentum, Tolerance tolerance, double *b, double *u,
                              Tally *tally) {
    TIMED(PHASE_MOMENTUM_KRYLOV, krylov_solve(momentum->krylov, tolerance, b, u, tally));
    return 0;
}
