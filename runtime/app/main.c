/* tideform: the command line, MPI and PETSc round a simulation. */
#include <petscsys.h>
#include <stdio.h>

#include "app/loop.h"
#include "app/stop.h"
#include "base/errors.h"
#include "base/log.h"
#include "base/phase.h"
#include "base/store.h"
#include "base/world.h"
#include "mesh/create.h"
#include "output/checkpoint/checkpoint.h"

/* Null unless the BLAS is OpenBLAS, whose threads would fight the ranks for the cores. */
extern void openblas_set_num_threads(int) __attribute__((weak));

static PetscErrorCode save_mesh(const Options *options) {
    if (checkpoint_recognise(options->file))
        fail(EXIT_BAD_INPUT, (Where){options->file, 0},
             "--save-mesh needs a case; a checkpoint can be named as mesh_file as it is");
    Input *input = input_load(options->file, options->overrides, options->override_count);
    PetscCall(mesh_save(PETSC_COMM_WORLD, input, options->save_mesh));
    input_free(input);
    return 0;
}

static PetscErrorCode simulate(const Options *options, Status *status) {
    Simulation simulation;
    PetscCall(errors_install());
    PetscCall(phases_register());
    if (options->save_mesh)
        return save_mesh(options);
    stop_install();
    if (options->check)
        fail_gather();
    TIMED(PHASE_SETUP, simulation_create(&simulation, options));
    if (options->check) {
        PetscCall(simulation_check(&simulation));
        log_info("%s is valid%s.", options->file,
                 simulation.mesh->stand_in ? " on the coarser mesh" : "");
    } else {
        TIMED(PHASE_SETUP, simulation_start(&simulation));
        PetscCall(time_loop(&simulation, status));
    }
    return simulation_destroy(&simulation);
}

int main(int argc, char **argv) {
    Options options = options_parse(argc, argv);
    Status status = EXIT_FINISHED;
    if (options.help || options.version) {
        puts(options.help ? USAGE : "tideform " TIDEFORM_VERSION);
    } else {
        int petsc_argc = options.petsc_argc;
        char **petsc_argv = options.petsc_argv;
        if (openblas_set_num_threads)
            openblas_set_num_threads(1);
        store_initialise();
        if (PetscInitialize(&petsc_argc, &petsc_argv, NULL, NULL))
            return EXIT_BAD_INPUT;
        if (options.error[0])
            fail(EXIT_BAD_INPUT, NOWHERE, "%s", options.error);
        if (simulate(&options, &status))
            fail_alone(EXIT_RUN_FAILED, NOWHERE, "PETSc reported an error");
        log_close();
        PetscCall(stop_ignore());
        PetscCall(PetscFinalize());
    }
    options_free(&options);
    return (int)status;
}
