/* Velocity and pressure at their time levels, and the solvers that act on them. ipcs.h computes the
 * next level, or prescribed.h takes it from the input. All calls are collective. */
#ifndef TIDEFORM_FLOW_H
#define TIDEFORM_FLOW_H

#include "flow/bdm.h"
#include "flow/correction.h"
#include "flow/datum.h"
#include "flow/hybrid/calming.h"
#include "flow/limiter.h"
#include "solve/equation.h"
#include "surface/surface.h"

typedef struct {
    Fem *fem;
    const Node *solver;
    Fields *fields;
    const Surface *surface;
    bool prescribed;
    bool sharp; /* the flow is computed, under a sharp surface: u is w, by hybrid/hybrid.h */

    Function *u, *u_n, *u_nn; /* the convected velocity, which the limiter acts on */
    Function *w, *w_n;        /* the convecting velocity, which is solenoidal */
    Function *w_star;         /* its extrapolation */
    Function *rate, *pull;    /* du/dt and grad p / rho; null unless sharp */
    const Function *w_mesh;   /* the mesh's velocity; null if it stands still */
    Function *p, *p_n, *mu;
    double stiffness; /* of the viscous term against M; above 1 it slows the iterations */
    double *gamma[3];
    double *d;         /* the right-hand side of the momentum equation, less B p */
    double *potential; /* of what the last flow_make_solenoidal took away */

    Mass *mass;
    Equation *momentum; /* null if prescribed */
    Pressure *pressure;
    Form *gravity;
    Calming *calming; /* null unless sharp */
    Bdm *bdm;
    Limiter *limiter;
    Datum datum;

    Tally u_solves, p_solves; /* of this step */
    bool was_still;           /* after the last one */
    int unsettled_steps;      /* in a row, whose inner iterations were too few */
} Flow;

/* Claims the forms and registers the functions, and runs no form yet. */
PetscErrorCode flow_create(Fem *fem, const Node *root, Fields *fields, const Boundaries *boundaries,
                           const Surface *surface, Flow **created);
PetscErrorCode flow_destroy(Flow *flow);

/* The parts of a step, in their order; flow_predict_and_correct of ipcs.h is the second. */

/* Makes the newest values those of level n, and sets w_star and the weights of du/dt. */
PetscErrorCode flow_extrapolate(Flow *flow, const Clock *clock);
/* Adds to w_n and w_star that multiple of w_mesh. They are relative to the mesh while they convect.
 */
void flow_shift_frame(Flow *flow, double factor);
/* w = the BDM projection of u. */
PetscErrorCode flow_project(Flow *flow);
/* Limits the slopes of u. At a sharp surface the limiter has acted as a force, and u = w. */
PetscErrorCode flow_limit(Flow *flow);

/* Null, or why a solve of this step failed. */
const char *flow_failure(const Flow *flow);

/* The greatest change of a component of u in this step. */
double flow_change(const Flow *flow);

/* For ipcs.c, start.c and prescribed.c. */
void flow_set_weights(Flow *flow, double dt, double dt_previous);
void flow_set_arms(Flow *flow);
double flow_step(const Flow *flow);
/* w = the solenoidal field that is nearest to u, which is kept. M must be assembled. */
PetscErrorCode flow_make_solenoidal(Flow *flow, Tolerance tolerance);
PetscErrorCode flow_update_ghosts(const Flow *flow, Function *f);

#endif
