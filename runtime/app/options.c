#include "app/options.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/disk.h"
#include "base/memory.h"

const char USAGE[] =
    "usage: [mpiexec -n N] tideform CASE.inp [options] [PETSc options]\n"
    "       [mpiexec -n N] tideform CHECKPOINT.h5 [options] [PETSc options]\n"
    "\n"
    "Solves the flow of one fluid, or of two with a free surface.\n"
    "\n"
    "  --set-input PATH/TO/KEY=VALUE  override a value of the case; may be repeated\n"
    "  --check                        name all that is refused, or print the mesh and its regions\n"
    "  --restart [FILE]               resume from FILE, else the newest checkpoint, else start\n"
    "  --save-mesh FILE.h5            convert the mesh file to one that is read in parallel\n"
    "  --help, --version\n"
    "\n"
    "PETSc's options for the solvers start with -u_, -p_ and -p_coarse_, as in -p_ksp_monitor.\n"
    "Exit status: 0 finished, 2 bad input or usage, 3 the run failed, 4 stopped at a checkpoint.";

bool options_is_option(const char *word) {
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

/* PETSc would swallow these, and a run that was meant to resume would start afresh. */
static bool lacks_a_dash(const char *word) {
    return !strcmp(word, "-restart") || !strcmp(word, "-check") || !strcmp(word, "-save-mesh") ||
           !strncmp(word, "-set-input", strlen("-set-input"));
}

/* Whether the word after an option is its value, and not the case. */
static bool is_value(const Options *options, const char *word) {
    return word && !options_is_option(word) && (options->file || !path_ends_with(word, ".inp"));
}

static void refuse(Options *options, const char *what, const char *word) {
    if (!options->error[0])
        snprintf(options->error, sizeof options->error, "%s%s (see tideform --help)", what, word);
}

/* Returns how many words it took. */
static int take(Options *options, char *word, char *next) {
    static const char set[] = "--set-input=";
    if (!strcmp(word, "--set-input") && next) {
        options->overrides[options->override_count++] = next;
        return 2;
    }
    if (!strcmp(word, "--save-mesh") && is_value(options, next)) {
        options->save_mesh = next;
        return 2;
    }
    if (!strcmp(word, "--restart")) {
        options->restart = true;
        options->checkpoint = is_value(options, next) ? next : NULL;
        return options->checkpoint ? 2 : 1;
    }
    if (!strncmp(word, set, strlen(set)))
        options->overrides[options->override_count++] = word + strlen(set);
    else if (!strcmp(word, "--set-input"))
        refuse(options, "--set-input needs path/to/key=value", "");
    else if (!strcmp(word, "--save-mesh"))
        refuse(options, "--save-mesh needs the name of a file to write", "");
    else if (!strcmp(word, "--check"))
        options->check = true;
    else if (!strcmp(word, "--help") || !strcmp(word, "-h"))
        options->help = true;
    else if (!strcmp(word, "--version"))
        options->version = true;
    else if (!strncmp(word, "--", 2))
        refuse(options, "unknown option ", word);
    else if (lacks_a_dash(word))
        refuse(options, "two dashes are needed: -", word);
    else if (options_is_option(word)) {
        options->petsc_argv[options->petsc_argc++] = word;
        if (is_value(options, next))
            options->petsc_argv[options->petsc_argc++] = next;
        return is_value(options, next) ? 2 : 1;
    } else if (options->file)
        refuse(options, "more than one case file: ", word);
    else
        options->file = word;
    return 1;
}

Options options_parse(int argc, char **argv) {
    Options options = {.overrides = NEW(const char *, argc), .petsc_argv = NEW(char *, argc + 1)};
    options.petsc_argv[options.petsc_argc++] = argv[0];
    for (int i = 1; i < argc;)
        i += take(&options, argv[i], argv[i + 1]);
    if (!options.file && options.checkpoint) {
        options.file = options.checkpoint;
        options.checkpoint = NULL;
    }
    if (!options.file)
        refuse(&options, "no case file was given", "");
    if (options.save_mesh && (options.check || options.restart))
        refuse(&options, "--save-mesh runs nothing, so it cannot go with ",
               options.check ? "--check" : "--restart");
    return options;
}

void options_free(Options *options) {
    free(options->overrides);
    free(options->petsc_argv);
}
