/* What the planes carry through the facets in one sub-cycle.
 *
 * The fluid in a cell moves with the one constant velocity that has the cell's facet fluxes. So a
 * plane stays a plane, and what it sweeps through a facet is known exactly. The rank that owns the
 * donor finds that, and tells the acceptor's. */
#ifndef TIDEFORM_SWEEP_H
#define TIDEFORM_SWEEP_H

#include "mesh/cut.h"
#include "surface/planes.h"

typedef struct {
    const Transport *transport;
    const Function *level;
    double *leaving; /* [near cell][facet][dim + 1], as by cut_sweep; set in cut cells */
    double *inlets;  /* [boundary facet][dim + 1], where the inflow's colour is given */
    double *colour;  /* [active cell], as it would end */
    bool *settled;   /* [near cell]: it is within bounds, and what it gets has not changed since */
} Sweep;

Sweep *sweep_create(const Transport *transport, const Function *level);
void sweep_destroy(Sweep *sweep);

/* Finds what crosses each facet, such that every colour stays within [0, 1]. Collective. */
PetscErrorCode sweep_facets(Sweep *sweep);

/* The share of fluid 0 in what crosses a facet. */
double sweep_colour(const Sweep *sweep, Local facet);

/* Returns an active cell's new colour, and sets its new moments. */
double sweep_cell(const Sweep *sweep, Local cell, double *moments);

/* The present moments of an owned cell. */
void sweep_present_moments(int dim, double c, const double *level, double *moments);

#endif
