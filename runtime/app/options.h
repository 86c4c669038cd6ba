/* The command line. */
#ifndef TIDEFORM_OPTIONS_H
#define TIDEFORM_OPTIONS_H

#include <stdbool.h>

typedef struct {
    const char *file;       /* a case or a checkpoint */
    const char *checkpoint; /* the FILE of --restart, or null */
    const char *save_mesh;  /* the FILE of --save-mesh, or null */
    bool check, restart, help, version;
    const char **overrides;
    int override_count;
    char **petsc_argv; /* what is left for PETSc */
    int petsc_argc;
    char error[256]; /* empty if the command line is good */
} Options;

extern const char USAGE[];

/* Prints nothing, as MPI has not yet started. The options point into argv. */
Options options_parse(int argc, char **argv);
void options_free(Options *options);

/* Whether a word names an option, and is no value such as -1. */
bool options_is_option(const char *word);

#endif
