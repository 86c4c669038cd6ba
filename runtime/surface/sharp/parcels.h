/* What the velocity carries through the facets in one sub-cycle.
 *
 * A cell's plane drifts with the velocity that is on it, so each point of a facet is wet for a
 * known part of the time. The flux is integrated over that with the velocity itself. The rank that
 * owns the donor does so, and tells the acceptor's. */
#ifndef TIDEFORM_PARCELS_H
#define TIDEFORM_PARCELS_H

#include "surface/transport.h"
#include "surface/vector.h"

/* Fluid that crosses a facet. */
typedef struct {
    double moments[3]; /* of its volume against the facet's barycentric coordinates, where it
                          crosses */
    Vec3 travel;       /* its volume times how far it goes from there, until the sub-cycle ends */
} Parcel;

typedef struct {
    Parcel all, wet;
} Crossing;

static inline double parcel_volume(const Parcel *p) {
    return p->moments[0] + p->moments[1] + p->moments[2];
}

/* p += a q */
static inline void parcel_add(Parcel *p, double a, const Parcel *q) {
    for (int i = 0; i < 3; i++)
        p->moments[i] += a * q->moments[i];
    p->travel = vec_add(p->travel, a, q->travel);
}

typedef struct {
    const Fem *fem;
    const Transport *transport;
    const Function *level, *w_n, *w_star;
    const Function *absorbs; /* 1 on a WaveBoundary; null if there is none */
    double *to_linear;       /* [facet vertex][facet node]: the L2 projection */
    double *inlets; /* [boundary facet][dim]: the level of the inflow, where its colour is given */
    Crossing *leaving;  /* [near cell][facet]; set in the active cells */
    Crossing *entering; /* [boundary facet], likewise */
} Parcels;

Parcels *parcels_create(Fem *fem, const Transport *transport, const Function *level);
void parcels_destroy(Parcels *parcels);

/* Sets the crossings of the owned active cells. */
void parcels_send(Parcels *parcels);

static inline Crossing *parcels_leaving(const Parcels *parcels, Local cell, int f) {
    return parcels->leaving + (size_t)cell * (size_t)(parcels->fem->dim + 1) + (size_t)f;
}

/* w[component][node] in a near cell, in the middle of the sub-cycle. */
void parcels_velocity(const Parcels *parcels, Local cell, double *w);
/* Such a velocity at the barycentric point lambda. */
Vec3 parcels_velocity_at(const Parcels *parcels, const double *w, const double *lambda);

#endif
