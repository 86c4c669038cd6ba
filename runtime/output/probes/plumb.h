/* A vertical line through the mesh: the cells that it crosses, and the spans into which bodies cut
 * it. Heights are measured upwards, so they are `sign` times the coordinate along `axis`. */
#ifndef TIDEFORM_PLUMB_H
#define TIDEFORM_PLUMB_H

#include "output/rows.h"

/* A stretch of the line in one cell, and the cell's share of it: a line may run along a facet or an
 * edge, and is then in several cells at once. */
enum { PLUMB_LOW, PLUMB_HIGH, PLUMB_CELL, PLUMB_SHARE, PLUMB_SPAN, PLUMB_STRETCH };

typedef struct {
    int axis, sign;
    double x[3];    /* the point of the line at height 0 */
    Rows stretches; /* this rank's */
    Rows spans;     /* [low, high] from the floor up, on every rank; none if it misses the mesh */
} Plumb;

/* Fills in the rows. Collective. */
PetscErrorCode plumb_trace(const Mesh *mesh, Plumb *line);
void plumb_clear(Plumb *line);

#endif
