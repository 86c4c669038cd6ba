#include "base/errors.h"

#include <string.h>

#include "base/world.h"

static struct {
    Where where;
    const char *what;
} blame;

void errors_blame_input(Where where, const char *what) {
    blame.where = where;
    blame.what = what;
}

void errors_blame_run(void) {
    blame.what = NULL;
}

static PetscErrorCode handle(MPI_Comm comm, int line, const char *function, const char *file,
                             PetscErrorCode code, PetscErrorType type, const char *message,
                             void *context) {
    (void)comm, (void)line, (void)file, (void)type, (void)context;
    if (!message || strlen(message) < 2)
        (void)PetscErrorMessage(code, &message, NULL);
    int length = (int)strcspn(message, "\n");
    const char *what = blame.what;
    errors_blame_run(); /* since --check goes on after a refusal */
    if (what)
        fail(EXIT_BAD_INPUT, blame.where, "%s: %.*s", what, length, message);
    /* If all ranks have the error, the first ends the run while the others wait. */
    if (world_rank() > 0)
        (void)PetscSleep(5);
    fail_alone(EXIT_RUN_FAILED, NOWHERE, "%.*s (PETSc, in %s)", length, message, function);
}

PetscErrorCode errors_install(void) {
    PetscBool abort, debug;
    PetscCall(PetscOptionsHasName(NULL, NULL, "-on_error_abort", &abort));
    PetscCall(PetscOptionsHasName(NULL, NULL, "-on_error_attach_debugger", &debug));
    return abort || debug ? 0 : PetscPushErrorHandler(handle, NULL);
}
