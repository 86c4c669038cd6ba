/* Rigid walls that yield to the pressure while it is being solved for.
 *
 * Let G map the pressure to each body's load, a force and a moment. The body's twist, its velocity
 * and spin, then differs from the one in flux_D by
 *
 *     change = unloaded + mobility G p,
 *
 * which adds G^T change to the flux. So the pressure's operator becomes S + G^T mobility G. That is
 * still symmetric and positive, and holds the added mass exactly, however light a body is.
 *
 * Every call takes a null Yielding, and is collective. */
#ifndef TIDEFORM_YIELDING_H
#define TIDEFORM_YIELDING_H

#include "fem/fem.h"

enum { TWIST = 6 };

typedef struct {
    double centre[3]; /* of the twist and the load */
    double mobility[TWIST][TWIST], unloaded[TWIST], change[TWIST];
} Response;

typedef struct {
    const Fem *fem;
    int bodies;
    Response *responses;
    Local count, *facets;
    int *body; /* [count] */
    /* Sets mobility and unloaded, for the velocity that has just been predicted. */
    void (*respond)(void *context);
    void *context;

    bool held;     /* for now they do not yield */
    bool on_cells; /* the pressure is the cells', and not the facets' */
    int width;     /* its values in one of those */
    double *G;     /* [count][TWIST][width] */
} Yielding;

void yielding_respond(const Yielding *y);

/* Makes G for the geometry as it is now. */
void yielding_assemble(Yielding *y, bool on_cells);

/* A vector of pressures has facet f at place[f], or at f if `place` is null. */

/* out += G^T mobility G x */
void yielding_apply(const Yielding *y, const Local *place, const double *x, double *out);

/* Sets `change` for the whole pressure p, which has no places, and takes G^T change from b. */
void yielding_yield(Yielding *y, const double *p, const Local *place, double *b);

/* Sets `change` likewise, and adds it to flux_D. */
void yielding_settle(Yielding *y, const double *p);

#endif
