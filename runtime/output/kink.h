/* The pressure in a cut cell, which has a kink at the plane that the cell's polynomial cannot
 * follow. But across the plane grad p / rho has none, and the flow gives it as the function
 * "p_pull". So p is the integral of rho p_pull from the middle of the plane, plus the p_plane that
 * gives the cell its mean pressure. The path keeps to the light side of the plane for as long as it
 * can: along a film of water the pull is the air's, and with water's density it would read as a
 * suction of many kPa. */
#ifndef TIDEFORM_KINK_H
#define TIDEFORM_KINK_H

#include "fem/fem.h"
#include "mesh/cut.h"

typedef struct {
    const Fem *fem;
    const Function *pull, *rho, *jump; /* the last is null without surface tension */
    Local cell;
    double level[MOST_VERTICES];  /* positive in the heavy fluid */
    double middle[MOST_VERTICES]; /* of the plane, barycentric */
    double climb[MOST_VERTICES];  /* its normal, barycentric, over the level's slope */
    double p_plane;
} Kink;

/* False unless f is the pressure and the cell is cut. */
bool kink_find(const Fem *fem, const Function *f, Local cell, Kink *kink);

double kink_pressure(const Kink *kink, const double *lambda);

#endif
