/* What holds a body: its `springs`, and the lines of its `moorings`. */
#ifndef TIDEFORM_RESTRAINTS_H
#define TIDEFORM_RESTRAINTS_H

#include "bodies/catenary.h"
#include "bodies/rigid.h"

typedef struct {
    char name[32]; /* of its column */
    enum { ON_MOTION, SPRING, LINE } kind;
    int motion;
    Vec3 anchor, point; /* the second is on the body, as meshed */
    double stiffness, damping, length;
    Catenary line;
} Restraint;

typedef struct {
    int count;
    Restraint *items; /* the Fields own them */
    Vec3 up;
} Restraints;

/* A mooring file counts its z from `still_level`. Collective. */
Restraints restraints_read(Fields *fields, const Node *body, const Rigid *rigid, const bool *hull,
                           double still_level);

/* Sets forces[MOTIONS], which do work on q, and tensions[count] unless that is null. */
void restraints_pull(const Restraints *all, const Rigid *rigid, const double *q,
                     const double *rates, double *forces, double *tensions);

/* Adds to A a matrix that bounds `of_q` times their stiffness plus `of_rates` times their damping.
 */
void restraints_linearise(const Restraints *all, const Rigid *rigid, const double *q, double of_q,
                          double of_rates, Matrix6 A);

#endif
