#include "flow/krylov.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/log.h"
#include "base/memory.h"

/* No residual can be driven far below the rounding of the right-hand side. */
static const double LEAST_RTOL = 1e-14;
/* A residual that starts in the rounding errors may never be reduced. */
enum { MOST_FOR_REDUCTION = 20 };

PetscErrorCode option_default(const char *prefix, const char *name, const char *value) {
    char option[256];
    PetscBool given;
    PetscCall(PetscSNPrintf(option, sizeof option, "-%s%s", prefix, name));
    PetscCall(PetscOptionsHasName(NULL, NULL, option, &given));
    return given ? 0 : PetscOptionsSetValue(NULL, option, value);
}

/* petsc_NAME: VALUE becomes -PREFIXNAME VALUE, and the command line wins. */
static PetscErrorCode pass_options(const KrylovSetup *setup) {
    static const char mark[] = "petsc_";
    for (int i = 0; i < input_count(setup->section); i++) {
        const char *key = input_key(setup->section, i);
        if (strncmp(key, mark, strlen(mark)) != 0)
            continue;
        const char *value = input_string(input_item(setup->section, i), "");
        if (strcmp(value, "DISABLED") != 0)
            PetscCall(option_default(setup->prefix, key + strlen(mark),
                                     strcmp(value, "ENABLED") != 0 ? value : NULL));
    }
    return 0;
}

static PetscErrorCode precondition(PC pc, Vec x, Vec y) {
    const KrylovSetup *setup;
    const double *in;
    double *out;
    PetscCall(PCShellGetContext(pc, &setup));
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    PetscCall(setup->precondition(setup->context, (double *)in, out));
    PetscCall(VecRestoreArrayWrite(y, &out));
    return VecRestoreArrayRead(x, &in);
}

static PetscErrorCode note_first_residual(KSP ksp, PetscInt it, PetscReal norm, void *context) {
    (void)ksp;
    if (it == 0)
        ((Krylov *)context)->first_residual = norm;
    return 0;
}

static PetscErrorCode test_convergence(KSP ksp, PetscInt it, PetscReal norm,
                                       KSPConvergedReason *reason, void *context) {
    const Krylov *krylov;
    PetscCall(KSPGetApplicationContext(ksp, &krylov));
    PetscCall(KSPConvergedDefault(ksp, it, norm, reason, context));
    if (*reason > 0 && it < MOST_FOR_REDUCTION &&
        norm * krylov->least_reduction > krylov->first_residual)
        *reason = KSP_CONVERGED_ITERATING;
    return 0;
}

static PetscErrorCode apply_options(Krylov *krylov, PC pc) {
    PetscBool direct, matrix_free;
    errors_blame_input(input_where(krylov->setup.section, ""), "PETSc refuses a solver option");
    PetscCall(pass_options(&krylov->setup));
    PetscCall(KSPSetFromOptions(krylov->ksp));
    errors_blame_run();
    PetscCall(PetscObjectTypeCompare((PetscObject)krylov->ksp, KSPPREONLY, &direct));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &matrix_free, PCSHELL, PCNONE, ""));
    krylov->wants_entries = !matrix_free;
    if (krylov->wants_entries)
        log_info("The chosen %s preconditioner needs an assembled matrix. The default needs none, "
                 "and is usually several times faster.",
                 krylov->setup.name);
    /* One sweep of our own preconditioner is no solve. */
    if (direct && matrix_free)
        PetscCall(KSPSetType(krylov->ksp, krylov->setup.type));
    return KSPSetInitialGuessNonzero(krylov->ksp, !direct || matrix_free);
}

PetscErrorCode krylov_create(const Fem *fem, KrylovSetup setup, Krylov **created) {
    Krylov *krylov = *created = NEW(Krylov, 1);
    PC pc;
    krylov->setup = setup;
    PetscCall(matrix_from_action(fem, setup.space, setup.action, setup.context, &krylov->A));
    PetscCall(MatCreateVecs(krylov->A, &krylov->x, &krylov->b));
    PetscCall(KSPCreate(fem->mesh->comm, &krylov->ksp));
    PetscCall(KSPSetOptionsPrefix(krylov->ksp, setup.prefix));
    PetscCall(KSPSetOperators(krylov->ksp, krylov->A, krylov->A));
    PetscCall(KSPSetType(krylov->ksp, setup.type));
    PetscCall(KSPMonitorSet(krylov->ksp, note_first_residual, krylov, NULL));
    void *standard;
    PetscCall(KSPConvergedDefaultCreate(&standard));
    PetscCall(KSPSetApplicationContext(krylov->ksp, krylov));
    PetscCall(
        KSPSetConvergenceTest(krylov->ksp, test_convergence, standard, KSPConvergedDefaultDestroy));
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, &krylov->setup));
    PetscCall(PCShellSetApply(pc, precondition));
    return apply_options(krylov, pc);
}

PetscErrorCode krylov_destroy(Krylov *krylov) {
    if (!krylov)
        return 0;
    PetscCall(KSPDestroy(&krylov->ksp));
    PetscCall(MatDestroy(&krylov->A));
    PetscCall(VecDestroy(&krylov->x));
    PetscCall(VecDestroy(&krylov->b));
    free(krylov);
    return 0;
}

static double staged(const Node *section, const char *key, int stage) {
    double values[3];
    int count = input_reals(section, key, values, COUNT(values));
    return values[PetscMin(stage, count - 1)];
}

Tolerance krylov_tolerance(const Krylov *krylov, int i, int count) {
    const Node *section = krylov->setup.section;
    double first = staged(section, "inner_iter_control", 0);
    double last = staged(section, "inner_iter_control", 1);
    int stage = i >= count - fmax(last, 1) ? 2 : i < first ? 0 : 1;
    return (Tolerance){staged(section, "inner_iter_rtol", stage),
                       staged(section, "inner_iter_atol", stage),
                       (int)staged(section, "inner_iter_max_it", stage), i == count - 1};
}

/* PETSc's own options, such as -p_ksp_rtol, win over the inner_iter keys. */
static PetscErrorCode set_tolerance(Krylov *krylov, Tolerance tolerance) {
    const char *prefix = krylov->setup.prefix;
    PetscInt max_it = tolerance.max_it;
    PetscCall(PetscOptionsGetReal(NULL, prefix, "-ksp_rtol", &tolerance.rtol, NULL));
    PetscCall(PetscOptionsGetReal(NULL, prefix, "-ksp_atol", &tolerance.atol, NULL));
    PetscCall(PetscOptionsGetInt(NULL, prefix, "-ksp_max_it", &max_it, NULL));
    /* A guess may be far larger than the solution, as when a flow stops; that is no divergence. */
    const double dtol = 1e30;
    return KSPSetTolerances(krylov->ksp, PetscClipInterval(tolerance.rtol, LEAST_RTOL, 0.99),
                            tolerance.atol, dtol, max_it);
}

/* A solve may stop short of its tolerance, as long as it has got somewhere: early inner iterations
 * are often capped on purpose, and a very tight tolerance may end in rounding errors. */
static PetscErrorCode judge(Krylov *krylov, Tolerance tolerance, Tally *tally) {
    KSPConvergedReason reason;
    PetscInt iterations;
    double residual, size;
    PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
    PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
    if (reason > 0)
        return 0;
    PetscCall(KSPGetResidualNorm(krylov->ksp, &residual));
    PetscCall(VecNorm(krylov->x, NORM_2, &size));
    double gain = residual / krylov->first_residual;
    bool broken = reason == KSP_DIVERGED_NANORINF || reason == KSP_DIVERGED_PC_FAILED ||
                  !isfinite(size) || !isfinite(residual);
    if (broken || !(gain <= (tolerance.last ? 1e-2 : 1) || residual <= 1e-6 * size)) {
        PetscCall(PetscSNPrintf(tally->failure, sizeof tally->failure,
                                "the %s solver diverged (%s after %d iterations)",
                                krylov->setup.name, KSPConvergedReasons[reason], (int)iterations));
    } else if (tolerance.last && !krylov->warned && residual > 1e-10 * size) {
        krylov->warned = true;
        log_warning(input_where(krylov->setup.section, "inner_iter_max_it"),
                    "the %s solver stopped short of its tolerance, with %.1e of its first residual "
                    "left after %d iterations; this is said only once",
                    krylov->setup.name, gain, (int)iterations);
    }
    return 0;
}

/* BiCGStab may break down by chance. Starting again from where it got to is the cure. */
static PetscErrorCode iterate(Krylov *krylov, Tally *tally) {
    enum { MOST_STARTS = 3 };
    KSPConvergedReason reason = KSP_DIVERGED_BREAKDOWN;
    for (int i = 0; i < MOST_STARTS && reason == KSP_DIVERGED_BREAKDOWN; i++) {
        PetscInt iterations;
        PetscCall(KSPSolve(krylov->ksp, krylov->b, krylov->x));
        PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
        PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
        tally->iterations += (int)iterations;
    }
    return 0;
}

PetscErrorCode krylov_solve(Krylov *krylov, Tolerance tolerance, double *b, double *x,
                            Tally *tally) {
    PetscCall(set_tolerance(krylov, tolerance));
    PetscCall(VecPlaceArray(krylov->b, b));
    PetscCall(VecPlaceArray(krylov->x, x));
    PetscCall(iterate(krylov, tally));
    PetscCall(judge(krylov, tolerance, tally));
    PetscCall(VecResetArray(krylov->x));
    return VecResetArray(krylov->b);
}
