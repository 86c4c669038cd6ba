/* The boundary of fluid 0, cell by cell: a cell's plane, and its share of the gaps on its facets,
 * where one side is wet and the other dry. A surface that lies along the mesh is all gaps. */
#ifndef TIDEFORM_OUTLINE_H
#define TIDEFORM_OUTLINE_H

#include "fem/fem.h"
#include "mesh/cut.h"
#include "surface/vector.h"

/* Areas are those of the shadow along the normal, so moments weigh the surface as a height over its
 * mean plane, and a gap that stands upright counts for nothing. It is all doubles, for the halo. */
typedef struct {
    double
        weight;  /* its area, and less if it is folded; 0 if the cell has no part of the surface */
    Vec3 normal; /* out of fluid 0 */
    Vec3 centre; /* from the cell's centroid */
    double lambda[MOST_VERTICES]; /* the same, barycentric */
    Sym3 covariance;
} Outline;

/* The share of a cell's facet f that fluid 0 wets. */
double outline_wet_share(const Fem *fem, const double *c, Local cell, int f);

/* Of an owned cell. Sets has_gap[facet] on those of its facets that have one. */
Outline outline_of(const Fem *fem, const double *c, Local cell, bool *has_gap);

#endif
