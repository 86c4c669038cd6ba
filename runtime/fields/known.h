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
    const Fem *fem;
    void *data; /* the maker's */
    int part;   /* the maker's too, to tell the functions of one field apart */
};

/* The mean of a scalar over the simplex x[corners][dim]. It is exact for a jump across a plane. */
double known_mean(const Known *known, const Clock *clock, int corners, const double *x);

/* Sets components `first` on of f in the listed cells or facets, or in all the owned ones if the
 * list is null: the values at the nodes, or at degree 0 the mean. Collective: a value that is not
 * finite ends the run. */
void known_interpolate(const Known *known, const Clock *clock, Function *f, int first,
                       const Local *entities, Local count);

/* The same into values[count][component][node]. */
void known_sample(const Known *known, const Clock *clock, TfSpace space, const Local *entities,
                  Local count, double *values);

#endif
