/* The moment-of-fluid reconstruction (Dyadechko and Shashkov, 2005): of the planes that cut off a
 * given volume, the one that brings its centroid nearest to a given one. It needs no neighbours,
 * and it finds any plane exactly. Distances are those of the regular simplex, so a sliver is as
 * easy as any cell. The terms are those of cut.h. */
#ifndef TIDEFORM_FIT_H
#define TIDEFORM_FIT_H

/* Sets level[0 .. dim] so that the wet volume is c, with 0 < c < 1. The moments may be those of a
 * slightly different volume, or of no real shape. `dim` is 2 or 3. */
void fit_plane(int dim, double c, const double *moments, double *level);

#endif
