#include "solve/krylov.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"

/* No residual can be driven far below the rounding of the right-hand side. */
static const double LEAST_RTOL = 1e-14;
/* A residual dips by up to about this below what its estimate foresees. */
static const double DIP = 3;
/* A residual that has grown so much is lost. */
static const double DIVERGENCE = 1e8;
/* The iterations that a reduction beyond the tolerance is worth. */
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
    Krylov *krylov;
    const double *in;
    double *out;
    PetscCall(PCShellGetContext(pc, &krylov));
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    PetscCall(krylov->setup.precondition(krylov->setup.context, (double *)in, out));
    krylov->z = y;
    PetscCall(VecRestoreArrayWrite(y, &out));
    return VecRestoreArrayRead(x, &in);
}

static double goal_at(const Krylov *krylov, PetscInt it) {
    double first = krylov->first_residual;
    double goal = fmax(krylov->tolerance.rtol * fmax(krylov->size, first), krylov->tolerance.atol);
    if (krylov->setup.most_reduction > 0)
        goal = fmax(goal, first / krylov->setup.most_reduction);
    if (krylov->tolerance.enough_reduction > 0)
        goal = fmax(goal, first / krylov->tolerance.enough_reduction);
    if (krylov->tolerance.least_reduction > 0 && it < MOST_FOR_REDUCTION)
        goal =
            fmin(goal, fmax(first / krylov->tolerance.least_reduction, LEAST_RTOL * krylov->size));
    return goal;
}

/* Turns sqrt(r.z), which conjugate gradients have for nothing, into |z|, which takes a reduction.
 * Their ratio drifts, so it is measured anew each time that half of the remaining digits seem to
 * be won, and in each iteration near the goal. A solve ends only on a measured norm. */
static PetscErrorCode estimate_norm(Krylov *krylov, PetscInt it, double *norm) {
    double natural = *norm, half_way = sqrt(krylov->measured * goal_at(krylov, it));
    *norm *= krylov->ratio;
    if (it == 0 || it >= krylov->tolerance.max_it ||
        !(*norm > fmax(half_way, DIP * goal_at(krylov, it)))) {
        PetscCall(VecNorm(krylov->z, NORM_2, norm));
        krylov->measured = *norm;
        krylov->ratio = natural > 0 ? *norm / natural : 0;
    }
    return 0;
}

/* PETSc's own test would apply the preconditioner to b in each solve, only to learn its size. */
static PetscErrorCode test_convergence(KSP ksp, PetscInt it, PetscReal norm,
                                       KSPConvergedReason *reason, void *context) {
    Krylov *krylov = context;
    KSPNormType type;
    PetscCall(KSPGetNormType(ksp, &type));
    if (krylov->estimates)
        PetscCall(estimate_norm(krylov, it, &norm));
    krylov->residual = norm;
    if (it == 0)
        krylov->first_residual = norm;
    if (it == 0 && type != KSP_NORM_PRECONDITIONED && !krylov->estimates)
        PetscCall(VecNorm(krylov->b, NORM_2, &krylov->size));
    *reason = !isfinite(norm)                                        ? KSP_DIVERGED_NANORINF
              : type != KSP_NORM_NONE && norm <= goal_at(krylov, it) ? KSP_CONVERGED_RTOL
              : norm > DIVERGENCE * krylov->first_residual           ? KSP_DIVERGED_DTOL
                                                                     : KSP_CONVERGED_ITERATING;
    return 0;
}

/* PETSc would find this out only in the first solve, on each rank by itself. */
static PetscErrorCode refuse_serial_factors(const KrylovSetup *setup, PC pc) {
    PetscBool incomplete;
    MatSolverType package = NULL;
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &incomplete, PCILU, PCICC, ""));
    if (!incomplete || world_size() == 1)
        return 0;
    PetscCall(PCFactorGetMatSolverType(pc, &package));
    if (!package || !strcmp(package, MATSOLVERPETSC))
        fail(EXIT_BAD_INPUT, input_where(setup->section, ""),
             "PETSc's ilu and icc run on one rank only; for the %s on more, use bjacobi or asm",
             setup->name);
    return 0;
}

/* Has conjugate gradients leave the norm to test_convergence, and on many ranks merge their two
 * other sums, which takes one more action in each solve. */
static PetscErrorCode spare_reductions(Krylov *krylov, bool spare) {
    krylov->estimates = spare;
    PetscCall(KSPSetNormType(krylov->ksp, spare ? KSP_NORM_NATURAL : KSP_NORM_PRECONDITIONED));
    if (spare && world_size() >= MANY_RANKS)
        PetscCall(KSPCGUseSingleReduction(krylov->ksp, PETSC_TRUE));
    return 0;
}

/* Not if the user has chosen the norm, or watches it. */
static PetscErrorCode may_spare_reductions(const Krylov *krylov, PC pc, bool *may) {
    static const char *const OPTIONS[] = {"-ksp_norm_type", "-ksp_monitor",
                                          "-ksp_cg_single_reduction"};
    PetscBool is_cg, is_ours, given;
    PetscCall(PetscObjectTypeCompare((PetscObject)krylov->ksp, KSPCG, &is_cg));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &is_ours));
    *may = world_size() > 1 && is_cg && is_ours && !strcmp(krylov->setup.type, KSPCG);
    for (int i = 0; i < COUNT(OPTIONS); i++) {
        PetscCall(PetscOptionsHasName(NULL, krylov->setup.prefix, OPTIONS[i], &given));
        *may = *may && !given;
    }
    return 0;
}

static PetscErrorCode apply_options(Krylov *krylov, PC pc) {
    PetscBool direct, matrix_free;
    errors_blame_input(input_where(krylov->setup.section, ""), "PETSc refuses a solver option");
    PetscCall(pass_options(&krylov->setup));
    PetscCall(KSPSetFromOptions(krylov->ksp));
    errors_blame_run();
    PetscCall(refuse_serial_factors(&krylov->setup, pc));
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
    krylov->direct = direct && !matrix_free;
    bool may = false;
    PetscCall(may_spare_reductions(krylov, pc, &may));
    return may ? spare_reductions(krylov, true) : 0;
}

PetscErrorCode krylov_create(KrylovSetup setup, Krylov **created) {
    Krylov *krylov = *created = NEW(Krylov, 1);
    PC pc;
    krylov->setup = setup;
    PetscCall(matrix_from_action(setup.halo, setup.size, setup.action, setup.context, &krylov->A));
    PetscCall(MatCreateVecs(krylov->A, &krylov->x, &krylov->b));
    PetscCall(KSPCreate(PetscObjectComm((PetscObject)setup.halo), &krylov->ksp));
    PetscCall(KSPSetOptionsPrefix(krylov->ksp, setup.prefix));
    PetscCall(KSPSetOperators(krylov->ksp, krylov->A, krylov->A));
    PetscCall(KSPSetType(krylov->ksp, setup.type));
    PetscCall(KSPSetConvergenceTest(krylov->ksp, test_convergence, krylov, NULL));
    PetscCall(KSPGetPC(krylov->ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, krylov));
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

/* PETSc's own options, such as -p_ksp_rtol, win over the inner_iter keys. */
static double setting(const Krylov *krylov, const char *key, int stage, const char *option) {
    double value = staged(krylov->setup.section, key, stage);
    (void)PetscOptionsGetReal(NULL, krylov->setup.prefix, option, &value, NULL);
    return value;
}

Tolerance krylov_tolerance(const Krylov *krylov, int i, int count) {
    double first = staged(krylov->setup.section, "inner_iter_control", 0);
    double last = staged(krylov->setup.section, "inner_iter_control", 1);
    int stage = i >= count - fmax(last, 1) ? 2 : i < first ? 0 : 1;
    return (Tolerance){fmax(setting(krylov, "inner_iter_rtol", stage, "-ksp_rtol"), LEAST_RTOL),
                       setting(krylov, "inner_iter_atol", stage, "-ksp_atol"),
                       (int)setting(krylov, "inner_iter_max_it", stage, "-ksp_max_it"),
                       .last = i == count - 1};
}

/* A solve may stop short of its tolerance, as long as it has got somewhere: early inner iterations
 * are often capped on purpose, and a very tight tolerance may end in rounding errors. */
static PetscErrorCode judge(Krylov *krylov, Tally *tally) {
    bool last = krylov->tolerance.last;
    KSPConvergedReason reason;
    PetscInt iterations;
    double residual = krylov->residual, size;
    PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
    PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
    krylov->converged = reason > 0;
    if (krylov->converged)
        return 0;
    if (!krylov->estimates)
        PetscCall(KSPGetResidualNorm(krylov->ksp, &residual));
    PetscCall(VecNorm(krylov->x, NORM_2, &size));
    size += krylov->size;
    double gain = residual / krylov->first_residual;
    bool broken = reason == KSP_DIVERGED_NANORINF || reason == KSP_DIVERGED_PC_FAILED ||
                  !isfinite(size) || !isfinite(residual);
    if (broken || !(gain <= (last ? 1e-2 : 1) || residual <= 1e-6 * size)) {
        PetscCall(PetscSNPrintf(tally->failure, sizeof tally->failure,
                                "the %s solver diverged (%s after %d iterations)",
                                krylov->setup.name, KSPConvergedReasons[reason], (int)iterations));
    } else if (last && !krylov->warned && residual > 1e-10 * size) {
        krylov->warned = true;
        log_warning(input_where(krylov->setup.section, "inner_iter_max_it"),
                    "the %s solver stopped short of its tolerance, with %.1e of its first residual "
                    "left after %d iterations; this is said only once",
                    krylov->setup.name, gain, (int)iterations);
    }
    return 0;
}

/* BiCGStab may break down by chance. Starting again from where it got to is the cure. */
static PetscErrorCode iterate(Krylov *krylov, bool guess, Tally *tally) {
    enum { MOST_STARTS = 3 };
    KSPConvergedReason reason = KSP_DIVERGED_BREAKDOWN;
    for (int i = 0; i < MOST_STARTS && reason == KSP_DIVERGED_BREAKDOWN; i++) {
        PetscInt iterations;
        PetscCall(KSPSetInitialGuessNonzero(krylov->ksp, (guess || i > 0) && !krylov->direct));
        PetscCall(KSPSolve(krylov->ksp, krylov->b, krylov->x));
        PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
        PetscCall(KSPGetIterationNumber(krylov->ksp, &iterations));
        tally->iterations += (int)iterations;
    }
    return 0;
}

/* Rounding in single precision can cost an operator or a preconditioner its definiteness, which
 * conjugate gradients need and BiCGStab does not. */
static PetscErrorCode rescue(Krylov *krylov, Tally *tally) {
    KSPConvergedReason reason;
    PetscBool is_cg;
    PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
    PetscCall(PetscObjectTypeCompare((PetscObject)krylov->ksp, KSPCG, &is_cg));
    if (!is_cg || (reason != KSP_DIVERGED_INDEFINITE_PC && reason != KSP_DIVERGED_INDEFINITE_MAT))
        return judge(krylov, tally);
    bool spared = krylov->estimates;
    if (spared)
        PetscCall(spare_reductions(krylov, false));
    PetscCall(KSPSetType(krylov->ksp, KSPBCGS));
    PetscCall(iterate(krylov, false, tally));
    PetscCall(judge(krylov, tally));
    PetscCall(KSPSetType(krylov->ksp, KSPCG));
    return spared ? spare_reductions(krylov, true) : 0;
}

static PetscErrorCode solve(Krylov *krylov, bool guess, double *b, double *x, Tally *tally) {
    Tolerance tolerance = krylov->tolerance;
    PetscCall(KSPSetTolerances(krylov->ksp, fmin(tolerance.rtol, 0.5), tolerance.atol, DIVERGENCE,
                               tolerance.max_it));
    PetscCall(VecPlaceArray(krylov->b, b));
    PetscCall(VecPlaceArray(krylov->x, x));
    if (guess)
        PetscCall(VecNorm(krylov->x, NORM_2, &krylov->size));
    PetscCall(iterate(krylov, guess, tally));
    PetscCall(rescue(krylov, tally));
    PetscCall(VecResetArray(krylov->x));
    return VecResetArray(krylov->b);
}

PetscErrorCode krylov_solve(Krylov *krylov, Tolerance tolerance, double *b, double *x,
                            Tally *tally) {
    krylov->tolerance = tolerance;
    return solve(krylov, true, b, x, tally);
}

PetscErrorCode krylov_solve_correction(Krylov *krylov, Tolerance tolerance, double size, double *b,
                                       double *x, Tally *tally) {
    krylov->tolerance = tolerance;
    krylov->size = size;
    return solve(krylov, false, b, x, tally);
}
