/* What all wave fields share: a surface eta(x, t) over a flat bed, and a solenoidal flow in the
 * vertical plane along x. Here z is measured from the still level. */
#ifndef TIDEFORM_SEA_H
#define TIDEFORM_SEA_H

#include "fields/fields.h"

typedef struct Sea Sea;

struct Sea {
    double g, depth, above; /* `above` is the height of the air */
    double still;           /* the still level, in the mesh's coordinates */
    double current, wind, ramp_time, t_start;
    double rho[2];    /* of the water and the air */
    double reach;     /* no |eta| is greater */
    double transport; /* the mean flux of water that the waves add, for each unit of width */
    double period;    /* of the highest wave; 0 if there is none */
    double shortest;  /* the shortest wave length that matters */
    bool off_floor;   /* its bed is nowhere the tank's, and that has been said */
    void *model;

    double (*elevation)(const Sea *sea, double t, double x);
    /* u and w at `count` points, whose x and z are in arrays of their own */
    void (*velocity)(const Sea *sea, double t, int count, const double *x, const double *z,
                     double *u, double *w);
    /* The water's volume flux through the section at x, for each unit of width. */
    double (*discharge)(const Sea *sea, double t, double x);
    /* Null, or the pressure in the water less its hydrostatic part, over the density. */
    double (*pressure)(const Sea *sea, double t, double x, double z);
};

/* Reads the keys that all types of wave have. */
Sea *sea_read(Fields *fields, const Fem *fem, const Node *node);

/* Adds the field's functions: elevation, c, rho, uhoriz, uvert, u, and the pressures if any. */
void sea_publish(Fields *fields, const Fem *fem, const Node *node, Sea *sea);

/* The sea behind a function that sea_publish made; null for any other. */
const Sea *sea_of(const Known *known);

/* The flat sea behind a function of a WaveOutflow field; null for any other. */
const Sea *outflow_sea_of(const Known *known);

/* The same with a flat surface, and no flow. */
Sea sea_becalmed(const Sea *sea);

/* The share of their height that the waves have reached. */
double sea_ramp(const Sea *sea, double t);

/* The share of the simplex x[corners][dim] that is under water. */
double sea_wet_share(const Sea *sea, double t, int corners, int dim, const double *x);

#endif
