/* Turns an error inside PETSc into one message and an exit status, in place of a stack trace. */
#ifndef TIDEFORM_ERRORS_H
#define TIDEFORM_ERRORS_H

#include <petscsys.h>

#include "base/fail.h"

/* Call after PetscInitialize. PETSc's -on_error_abort and -on_error_attach_debugger still work. */
PetscErrorCode errors_install(void);

/* Between these two, an error is put down to the input at `where`, which all ranks share. */
void errors_blame_input(Where where, const char *what);
void errors_blame_run(void);

#endif
