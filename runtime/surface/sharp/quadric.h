/* The surface phi = 0 that is nearest to some outlines, by least squares. In a frame x, y, z with z
 * along the surface's normal,
 *
 *     phi = z + a0 + a1 x + a2 y + (a3 x^2 + 2 a4 x y + a5 y^2 + (a3 + a5) z^2 / 2) / 2
 *
 * The term in z^2 makes it exact for a sphere; in two dimensions it is a3 z^2, for a circle. */
#ifndef TIDEFORM_QUADRIC_H
#define TIDEFORM_QUADRIC_H

#include "surface/vector.h"

enum { MOST_TERMS = 6 };

typedef struct {
    int dim, terms;
    Vec3 origin, axis[3]; /* x, y and z; in two dimensions y is 0 */
    double scale;         /* the unit of x, y and z */
    double A[MOST_TERMS][MOST_TERMS], a[MOST_TERMS];
} Quadric;

Quadric quadric_begin(int dim, Vec3 origin, Vec3 normal, double scale);

/* Asks for the mean of phi over a piece of surface to be 0, and for its variance to be. */
void quadric_add_height(Quadric *q, double weight, Vec3 centre, const Sym3 *covariance);
void quadric_add_slopes(Quadric *q, double weight, Vec3 centre, const Sym3 *covariance);

/* The weights must add up to about 1. */
void quadric_solve(Quadric *q);

/* After that: the mean distance of a piece from the surface, positive along the normal; the unit
 * normal; and the sum of the curvatures where the surface is nearest to the point. */
double quadric_height(const Quadric *q, Vec3 centre, const Sym3 *covariance);
Vec3 quadric_normal(const Quadric *q, Vec3 point);
double quadric_curvature(const Quadric *q, Vec3 point);

#endif
