/* All the parts of a run, and how they are put together. All calls are collective. */
#ifndef TIDEFORM_SIMULATION_H
#define TIDEFORM_SIMULATION_H

#include "app/options.h"
#include "app/timestep.h"
#include "bodies/bodies.h"
#include "fields/materials.h"
#include "fields/shaking.h"
#include "fields/sources.h"
#include "fields/zones.h"
#include "flow/flow.h"
#include "kernels/kernels.h"
#include "output/output.h"
#include "transport/derived.h"
#include "transport/unknowns.h"

typedef struct {
    double started;   /* MPI_Wtime */
    char *checkpoint; /* the one that this run resumes from, or null */
    const Options *options;
    Clock clock;
    Input *input;
    Mesh *mesh;
    Kernels *kernels;
    Fem *fem;
    Fields *fields;
    Boundaries *boundaries;
    Shaking *shaking; /* null unless the tank moves */
    Bodies *bodies;   /* null if there are none */
    Zones *zones;
    Sources *sources;
    Surface *surface;
    Materials *materials;
    Unknowns *unknowns;
    Derived *derived;
    Flow *flow;
    Output *output;
    Timestep timestep;
} Simulation;

/* Reads and checks everything, and writes no file. */
PetscErrorCode simulation_create(Simulation *simulation, const Options *options);

/* In place of the start: refuses the values that it would, but solves and writes nothing. */
PetscErrorCode simulation_check(Simulation *simulation);

/* Sets the initial or the restored state, and opens the output. */
PetscErrorCode simulation_start(Simulation *simulation);

/* Gives the forms the clock's t and dt. */
void simulation_publish_time(Simulation *simulation);

/* Evaluates what the case gives for the clock's time: boundary values, sources, scalars' zones. */
PetscErrorCode simulation_update_known(Simulation *simulation);

PetscErrorCode simulation_destroy(Simulation *simulation);

#endif
