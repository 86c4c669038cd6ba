/* The pressure in a cut cell, which has a kink at the plane that the cell's polynomial cannot follow.
 * But grad p / rho has none, and the flow gives it as the function "p_pull". So
 *
 *     p(x) = p_plane + rho(x) times the integral of p_pull from the middle of the plane to x,
 *
 * with the p_plane that gives the cell its mean pressure. */
#ifndef TIDEFORM_KINK_H
#define TIDEFORM_KINK_H

#include "fem/fem.h"
#include "mesh/cut.h"

typedef struct {
    const Fem *fem;
    const Function *pull, *rho;
    Local cell;
    double level[MOST_VERTICES];  /* positive in the heavy fluid */
    double middle[MOST_VERTICES]; /* of the plane, barycentric */
    double p_plane;
} Kink;

/* False unless f is the pressure and the cell is cut. */
bool kink_find(const Fem *fem, const Function *f, Local cell, Kink *kink);

double kink_pressure(const Kink *kink, const double *lambda);

#endif
