/* One item of the case's `bodies`: what it is, and its step in time.
 *
 * It moves as the surface does, with the mean of its velocity and of that extrapolated to the end
 * of the step. The flow's own rule then gives its new velocity, together with the pressure. */
#ifndef TIDEFORM_BODY_H
#define TIDEFORM_BODY_H

#include "bodies/restraints.h"
#include "fields/boundaries/boundaries.h"
#include "flow/yielding.h"

/* It is all doubles, for checkpoints. */
typedef struct {
    double q[MOTIONS], rates[MOTIONS], last_rates[MOTIONS], accelerations[MOTIONS];
} State;

typedef struct {
    const Node *node;
    const char *name;
    bool *hull; /* [boundary facet] */
    Rigid rigid;
    bool free[MOTIONS], any_free;
    Motion motion; /* what is neither free nor in this is held */
    Restraints restraints;

    /* Within a step, the rates and the accelerations are the extrapolated ones. */
    State *state;
    double inertia_rate; /* how much the accelerations rise with the rates */
    Pose pose;
    Matrix6 A; /* how the forces that are wanted rise with the rates, but for the drag */
    double spare[MOTIONS]; /* the forces that are left over without the fluid's */
} Body;

/* All but its restraints. The Fields own its parts. Collective. */
Body body_read(Fem *fem, Fields *fields, const Boundaries *boundaries, const Node *node);

/* Sets the state at the start, where the free accelerations are still to be found. Collective. */
void body_start(Body *body, const Clock *clock);

/* Takes q to the clock's time. `trapezoidal` is that rule's share in the step. Collective. */
void body_predict(Body *body, const Clock *clock, double trapezoidal);

/* Sets A and `spare`, once q is known. */
void body_weigh(Body *body, Vec3 g, double dt);

/* For the viscous load, and drag[][], which is how much that falls as the twist rises. */
void body_respond(const Body *body, const double *viscous, Matrix6 drag, Response *response);

/* Adds the change of twist that the pressure has brought. */
void body_conclude(Body *body, const double *change);

#endif
