#include "base/phase.h"

#include "base/log.h"
#include "base/world.h"

static const struct {
    const char *event, *title;
} names[PHASE_COUNT] = {
    [PHASE_SETUP] = {"TfSetUp", "set-up"},
    [PHASE_FIELDS] = {"TfFields", "boundaries, waves, zones"},
    [PHASE_COLOUR] = {"TfColour", "colour transport"},
    [PHASE_UNKNOWNS] = {"TfUnknowns", "materials, own unknowns"},
    [PHASE_MOMENTUM_SETUP] = {"TfMomSetUp", "momentum: set-up"},
    [PHASE_MOMENTUM_ACTION] = {"TfMomAction", "momentum: action"},
    [PHASE_MOMENTUM_BLOCKS] = {"TfMomBlocks", "momentum: preconditioner"},
    [PHASE_MOMENTUM_KRYLOV] = {"TfMomSolve", "momentum: Krylov"},
    [PHASE_PRESSURE_SETUP] = {"TfPresSetUp", "pressure: set-up"},
    [PHASE_PRESSURE_ACTION] = {"TfPresAction", "pressure: action"},
    [PHASE_PRESSURE_BLOCKS] = {"TfPresBlocks", "pressure: smoother"},
    [PHASE_PRESSURE_COARSE] = {"TfPresCoarse", "pressure: coarse solve"},
    [PHASE_PRESSURE_KRYLOV] = {"TfPresSolve", "pressure: Krylov"},
    [PHASE_CORRECTION] = {"TfCorrect", "velocity correction"},
    [PHASE_PROJECTION] = {"TfProject", "BDM projection"},
    [PHASE_LIMITER] = {"TfLimit", "slope limiter"},
    [PHASE_REPORTS] = {"TfReports", "reports"},
    [PHASE_OUTPUT] = {"TfOutput", "probes and files"},
    [PHASE_OTHER] = {"TfStep", "other"},
};

/* Global, as PETSc's own log is. */
static struct {
    PetscLogEvent event[PHASE_COUNT];
    double seconds[PHASE_COUNT], calls[PHASE_COUNT], since;
    Phase open[PHASE_COUNT];
    int depth;
} clocks;

PetscErrorCode phases_register(void) {
    PetscClassId owner;
    PetscCall(PetscClassIdRegister("Tideform", &owner));
    for (int i = 0; i < PHASE_COUNT; i++)
        PetscCall(PetscLogEventRegister(names[i].event, owner, &clocks.event[i]));
    return 0;
}

static void charge_innermost(void) {
    double now = MPI_Wtime();
    if (clocks.depth > 0)
        clocks.seconds[clocks.open[clocks.depth - 1]] += now - clocks.since;
    clocks.since = now;
}

/* All that happens before the first step counts as set-up, its solves too. */
PetscErrorCode phase_begin(Phase phase) {
    bool setting_up = clocks.depth > 0 && clocks.open[0] == PHASE_SETUP;
    charge_innermost();
    phase = setting_up ? PHASE_SETUP : phase;
    clocks.open[clocks.depth++] = phase;
    clocks.calls[phase] += !setting_up;
    PetscCall(PetscLogEventBegin(clocks.event[phase], 0, 0, 0, 0));
    return 0;
}

PetscErrorCode phase_end(void) {
    charge_innermost();
    Phase phase = clocks.open[--clocks.depth];
    PetscCall(PetscLogEventEnd(clocks.event[phase], 0, 0, 0, 0));
    return 0;
}

PetscErrorCode phases_log(int steps) {
    double mean[PHASE_COUNT], most[PHASE_COUNT], total = 0, per_step = 1.0 / PetscMax(steps, 1);
    for (int i = 0; i < PHASE_COUNT; i++) {
        mean[i] = world_sum(clocks.seconds[i]) / world_size();
        most[i] = world_max(clocks.seconds[i]);
        total += i == PHASE_SETUP ? 0 : mean[i];
    }
    log_info("\nSet-up took %.2f s, and %d steps %.2f s.", most[PHASE_SETUP], steps, total);
    log_info("%-26s %9s %6s %10s %8s", "Where the time went", "ms/step", "share", "calls/step",
             "max/mean");
    for (int i = PHASE_SETUP + 1; i < PHASE_COUNT; i++)
        if (mean[i] > 0)
            log_info("%-26s %9.2f %5.1f%% %10.1f %8.2f", names[i].title, 1e3 * mean[i] * per_step,
                     100 * mean[i] / total, clocks.calls[i] * per_step, most[i] / mean[i]);
    return 0;
}
