/* What all schemes for the colour share: the flux through each facet, the sub-cycles, the cells
 * where anything can change, and the account of volume.
 *
 * The schemes move c as if w had no divergence, so that a full cell stays exactly full. The little
 * volume that this costs is owed, and is given back in the cells that hold both fluids.
 *
 * If the mesh moves, w is relative to it, and a sub-cycle finds the mesh where it is halfway. */
#ifndef TIDEFORM_TRANSPORT_H
#define TIDEFORM_TRANSPORT_H

#include "fem/form.h"

static inline bool is_cut(double c) {
    return c > 0 && c < 1;
}

typedef struct {
    const Mesh *mesh;
    Function *c, *pores; /* c is a share of the pores, and those of the cell */
    bool geometric;      /* the scheme moves planes */
    double *owed;        /* the volume of fluid 0 still to be given back; persistent */

    Form *start_form, *end_form, *given_form, *inflow_form;
    double *at_start, *at_end; /* [facet], the flux out of side 0 at the two ends of the step */
    double *given, *inflow;    /* [boundary facet]: 1 where the inflow has a colour, and that */
    double step, done;         /* the step's length, and the share of it that is behind */
    int cycles_left;           /* of those asked for */

    MeshPath *path;         /* null unless the mesh moves; then ... */
    const Function *sealed; /* ... this is 1 on the walls that move with it */

    /* The present sub-cycle. */
    double begun;           /* the share of the step at which it starts */
    double *before, *after; /* [near cell]: the volumes at its two ends */
    double dt, middle;      /* its length, and the share of the step at which it is half over */
    double *flux;           /* [facet], at its middle */
    Local active_count;
    Local *active; /* the owned cells that are mixed, or that border on another colour */
} Transport;

Transport *transport_create(Fem *fem, Function *c);
void transport_destroy(Transport *transport);

/* Starts a step of at least so many sub-cycles. */
void transport_begin(Transport *transport, double dt, int cycles);

/* Sets up the next sub-cycle, short enough that no active cell is emptied. False when
 * the step is over. Needs c in the near ghosts. Collective. */
bool transport_next_cycle(Transport *transport);

/* This rank's share of the integral of -c div(w) over the sub-cycle, which the schemes leave out.
 * Planes leave out that of c rounded to 0 or 1. */
double transport_volume_lost(const Transport *transport);

/* Adds this rank's `lost` volume to what is owed, and gives that back to the active cells in
 * proportion to c (1 - c). Collective. */
PetscErrorCode transport_repay(Transport *transport, double lost);

/* The volume that the fluids can fill in a near cell, when the sub-cycle ends. */
static inline double transport_room(const Transport *transport, Local cell) {
    return transport->pores->values[cell] * transport->after[cell];
}

/* A share of a near cell before the sub-cycle is this much of one after it. */
static inline double transport_squeeze(const Transport *transport, Local cell) {
    return transport->before[cell] / transport->after[cell];
}

static inline bool transport_is_sealed(const Transport *transport, Local facet) {
    return transport->path && facet < transport->mesh->boundary_facets &&
           transport->sealed->values[facet] != 0;
}

/* The sub-cycle's length over the share of pores: times w, it is how far the fluid moves. */
static inline double transport_reach(const Transport *transport, Local cell) {
    return transport->dt / transport->pores->values[cell];
}

static inline Local transport_facet(const Transport *transport, Local cell, int f) {
    return transport->mesh->cell_facet[cell * (transport->mesh->dim + 1) + f];
}

/* The side of its facet f that an owned cell is on. */
static inline int transport_side(const Transport *transport, Local cell, int f) {
    return transport->mesh->facet_cell[2 * (size_t)transport_facet(transport, cell, f)] != cell;
}

/* The share of an owned cell's volume that leaves through its facet f in this sub-cycle. */
static inline double transport_outflow(const Transport *transport, Local cell, int f) {
    double volume = transport->flux[transport_facet(transport, cell, f)] * transport->dt;
    return (transport_side(transport, cell, f) ? -volume : volume) /
           transport_room(transport, cell);
}

static inline bool transport_inflow_is_given(const Transport *transport, Local facet) {
    return facet < transport->mesh->boundary_facets && transport->given[facet] > 0.5;
}

#endif
