/* A known function of place and time: an expression of the user's, or one function of a field. */
#ifndef TIDEFORM_KNOWN_H
#define TIDEFORM_KNOWN_H

#include "base/clock.h"
#include "fem/fem.h"

typedef struct Known Known;

struct Known {
    int components;
    bool depends_on_time;
    Where where;
    /* values[component][count] at the points x[count][dim] */
    void (*evaluate)(const Known *known, const Clock *clock, int count, const double *x,
                     double *values);
    /* Null, or the mean of a scalar over the simplex x[corners][dim], for one that knows it better
     * than sampling would. */
    double (*mean)(const Known *known, const Clock *clock, int corners, const double *x);
    bool is_colour; /* 0 or 1 at each point */
    const Fem *fem;
    void *data; /* the maker's */
    int part;   /* the maker's too, to tell the functions of one field apart */
};

/* The mean of a scalar over the simplex x[corners][dim]. It is exact for a jump across a plane. */
double known_mean(const Known *known, const Clock *clock, int corners, const double *x);

/* Each of these samples, even if the function knows its mean. The second takes the plane through
 * the points where a jump crosses the edges, which is second order and cheap enough for each step.
 */
double known_sampled_mean(const Known *known, const Clock *clock, int corners, const double *x);
double known_rough_mean(const Known *known, const Clock *clock, int corners, const double *x);

/* The slope of a colour's surface in an owned cell: level[vertex] rises towards fluid 0, on any
 * scale and from any height. It is exact for a plane. */
void known_level(const Known *known, const Clock *clock, Local cell, double *level);

/* The vector that this is a component of, or else itself. */
const Known *known_whole(const Known *known);

/* Sets components `first` on of f in the listed cells or facets, or in all the owned ones if the
 * list is null: the values at the nodes, or at degree 0 the mean. Collective: a value that is not
 * finite ends the run. */
void known_interpolate(const Known *known, const Clock *clock, Function *f, int first,
                       const Local *entities, Local count);

/* The same into values[count][component][node]. */
void known_sample(const Known *known, const Clock *clock, TfSpace space, const Local *entities,
                  Local count, double *values);

/* The first place where a value was not finite. */
typedef struct {
    bool found;
    double x[3];
} Blemish;

/* Looks through what `evaluate` gave. */
void known_inspect(const Known *known, int count, const double *x, const double *values,
                   Blemish *blemish);

/* Ends the run if any rank has found one. Collective. */
void known_report(const Known *known, const Clock *clock, const Blemish *blemish);

/* Ends the run unless the values of the listed entities, which `known` gave, lie between 0 and 1. A
 * null list stands for the first `count`. Collective. */
void known_check_colour(const Known *known, const Clock *clock, const double *values,
                        const Local *entities, Local count);

#endif
