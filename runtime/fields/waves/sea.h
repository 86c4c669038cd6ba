/* What all wave fields share: a surface eta(x, y, t) over a flat bed, and a solenoidal flow. A
 * model sees points in the sea's own frame: x along its heading, y across, and z from the still
 * level. */
#ifndef TIDEFORM_SEA_H
#define TIDEFORM_SEA_H

#include "fields/fields.h"

typedef struct Sea Sea;

enum { SEA_GROUP = 128 };

/* Points, or the vectors at them. */
typedef struct {
    double x[SEA_GROUP], y[SEA_GROUP], z[SEA_GROUP];
} Group;

/* The head is p / rho + g z + |u|^2 / 2, which is 0 in still water. */
typedef struct {
    double u[3], head;
} Water;

struct Sea {
    double g, depth, above; /* `above` is the height of the air */
    double still;           /* the still level, in the mesh's coordinates */
    double heading[2];      /* of length 1 */
    double current, wind, ramp_time, t_start;
    double first, last; /* the sea is calm outside these times, where its sums would repeat */
    double rho[2];      /* of the water and the air */
    double reach;       /* no |eta| is greater */
    double transport;   /* the mean flux of water that the waves add, for each unit of width */
    double period;      /* of the highest wave; 0 if there is none */
    double shortest;    /* the shortest wave length that matters */
    double narrowness;  /* from 0 for a broad spectrum to 1 if all of it moves at one speed */
    bool short_crested, solitary;
    bool off_floor; /* its bed is nowhere the tank's, and that has been said */
    void *model;

    double (*elevation)(const Sea *sea, double t, double x, double y);
    /* In both fluids. u->y is 0 on entry. */
    void (*velocity)(const Sea *sea, double t, int count, const Group *at, Group *u);
    /* The water's own motion, continued above the surface. */
    Water (*water)(const Sea *sea, double t, const double *at);
    /* The water's volume flux through the section at x, for each unit of width; null if the sea is
     * short-crested. */
    double (*discharge)(const Sea *sea, double t, double x);
    /* Null, or the pressure in the water less its hydrostatic part, over the density. */
    double (*pressure)(const Sea *sea, double t, const double *at);
};

/* Reads the keys that all types of wave have. */
Sea *sea_read(Fields *fields, const Fem *fem, const Node *node);

/* Adds the field's functions: elevation, c, rho, uhoriz, uvert, u, and the pressures if any. */
void sea_publish(Fields *fields, const Fem *fem, const Node *node, Sea *sea);

/* The sea behind a function that sea_publish made; null for any other. */
const Sea *sea_of(const Known *known);

/* The sea of the field with this name; null if it has none. */
const Sea *sea_named(const Fields *fields, const char *name);

/* The name of the field whose waves a tank's defaults follow: the first that a WaveBoundary makes,
 * or else the first that there is. Null in a case with none, or with no WaveBoundary. */
const char *sea_leading_field(const Fields *fields);
const Sea *sea_of_tank(const Fields *fields);

/* The flat sea behind a function of a WaveOutflow field; null for any other. */
const Sea *outflow_sea_of(const Known *known);

/* The same with a flat surface, and no flow. */
Sea sea_becalmed(const Sea *sea);

/* The share of their height that the waves have reached. */
double sea_ramp(const Sea *sea, double t);

/* at[3], in the sea's frame, from the mesh's x[dim]; and a vector the other way. */
void sea_locate(const Sea *sea, int dim, const double *x, double *at);
void sea_turn_back(const Sea *sea, int dim, const double *own, double *vector);

/* The component of a vector, or a point, along the heading. */
double sea_along(const Sea *sea, int dim, const double *vector);

/* The least and the greatest x of the mesh's bounding box, in the sea's frame. */
void sea_extent(const Sea *sea, const Mesh *mesh, double *low, double *high);

/* The level of the surface above the mesh's point x[dim]. */
double sea_level(const Sea *sea, double t, int dim, const double *x);

/* The share of the simplex x[corners][dim] that is under water. */
double sea_wet_share(const Sea *sea, double t, int corners, int dim, const double *x);

#endif
