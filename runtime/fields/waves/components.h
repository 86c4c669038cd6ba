/* A sea as a sum of plane waves, taken point by point. With theta = omega t - k . x + phase,
 *
 *     eta = sum amplitude sin(theta),    phi = sum potential cosh(k (d + z)) / cosh(k d)
 * cos(theta).
 */
#ifndef TIDEFORM_COMPONENTS_H
#define TIDEFORM_COMPONENTS_H

#include "fields/waves/sea.h"

typedef struct {
    double amplitude, omega, k, phase;
    double way[2]; /* of length 1, in the sea's frame */
    double potential;
    bool bound; /* it is of second order */
} Component;

typedef struct {
    int count;
    Component *items; /* the Fields own them */
    double bernoulli; /* the constant in the head, of second order */
} Components;

/* The free wave that has this frequency at a fixed point. Fails if the current blocks it. */
Component component_free(const Sea *sea, const Node *node, double amplitude, double omega,
                         double phase, double angle);

static inline double component_angle(const Component *c, double t, double x, double y) {
    return c->omega * t - c->k * (c->way[0] * x + c->way[1] * y) + c->phase;
}

static inline double component_ramp(const Component *c, double ramp) {
    return c->bound ? ramp * ramp : ramp;
}

double components_elevation(const Components *all, double ramp, double t, double x, double y);
Water components_water(const Components *all, const Sea *sea, double t, const double *at);
double components_pressure(const Components *all, const Sea *sea, double t, const double *at);

/* The stretched flow of linear.h, in either fluid. */
void components_velocity(const Components *all, const Sea *sea, double t, const double *at,
                         double *u);

/* bound.c: the free waves, followed by those that their pairs force. *kept is the share of the
 * bound waves' variance that is in those listed. */
Components components_with_bound(Fields *fields, const Node *node, const Sea *sea, Components free,
                                 double *kept);

#endif
