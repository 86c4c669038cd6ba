/* How a polynomial on a cell is shown by a viewer that knows only linear and quadratic simplices.
 * Up to degree 2 the cell is one of those. Above, it is cut into quadratic pieces. */
#ifndef TIDEFORM_LATTICE_H
#define TIDEFORM_LATTICE_H

#include "abi/elements.h"

typedef struct {
    const TfLagrange *element; /* whose nodes are the points */
    int pieces, piece_size;
    /* [piece][piece_size] in the order of VTK: for a cell of positive and of negative orientation
     */
    int *nodes[2];
} Lattice;

/* The edges whose midpoints follow the vertices of a quadratic simplex; a triangle has three. */
extern const int lattice_edges[6][2];

Lattice lattice_create(const TfElements *elements);
void lattice_destroy(Lattice *lattice);

#endif
