/* The case's rigid bodies, the mesh that moves with them, and their part in a step.
 * docs/bodies.md has the method. All calls are collective, and take null for a case with none. */
#ifndef TIDEFORM_BODIES_H
#define TIDEFORM_BODIES_H

#include "bodies/body.h"
#include "flow/flow.h"

typedef struct {
    Fem *fem;
    Flow *flow;
    int count;
    Body *items;
    Function **shares; /* [body], as from warp.h */
    Function *w_mesh, *w_walls;
    Yielding yielding;
    Form *pressure, *viscosity, *drag, *buoyancy, *stiffness;
    bool starting; /* the pressure is being found from the accelerations */
    double dt;
} Bodies;

/* Puts the mesh where the bodies start, so call it before anything is sampled on that. */
PetscErrorCode bodies_create(Fem *fem, Mesh *mesh, Fields *fields, const Boundaries *boundaries,
                             Bodies **created);
void bodies_destroy(Bodies *bodies);

/* Has the flow's pressure move them. */
void bodies_join(Bodies *bodies, Flow *flow);

/* Before and after flow_start. */
void bodies_begin_start(Bodies *bodies);
void bodies_end_start(Bodies *bodies);

/* Puts the mesh where their state says, after that has been restored. */
void bodies_place(Bodies *bodies);

/* The parts of a step. After the first the mesh is where it will end, and w_n and w_star are
 * relative to its mean velocity. After the second they are relative to its last, and after the
 * third to none.
 */
PetscErrorCode bodies_move(Bodies *bodies, const Clock *clock);
PetscErrorCode bodies_arrive(Bodies *bodies);
PetscErrorCode bodies_conclude(Bodies *bodies);

/* Null, or which cell is about to fold in a step of dt. The caller frees it. */
char *bodies_foresee_fold(Bodies *bodies, double dt);

/* The one that the value at `path` names; null if that is absent. */
const Body *bodies_find(const Bodies *bodies, const Node *node, const char *path);

/* ---- following.c: the mesh */

/* x, as mesh->x, for these poses. */
void bodies_warp(const Bodies *bodies, const Pose *poses, double *x);

/* The same for the bodies a time dt from now, if their velocities held. */
void bodies_warp_ahead(const Bodies *bodies, double dt, double *x);

/* w_mesh = (to - from) / dt */
void bodies_set_mesh_velocity(Bodies *bodies, const double *from, const double *to, double dt);

/* ---- afloat.c */

/* The level that the water at the start would have at rest, or that of the case's waves. */
double bodies_still_level(Fields *fields);

/* Logs how far each body is from floating in balance. */
void bodies_log_balance(const Bodies *bodies);

#endif
