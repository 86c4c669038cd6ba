/* What the mesh's motion does to one cell in a sub-cycle. Taking this part exactly keeps a flat
 * surface flat as the cells slide through it. All is 0 but the gradients if the mesh stands still.
 */
#ifndef TIDEFORM_DEFORMATION_H
#define TIDEFORM_DEFORMATION_H

#include "mesh/cut.h"
#include "surface/transport.h"
#include "surface/vector.h"

typedef struct {
    Vec3 gradients[2][MOST_VERTICES]; /* of the barycentric coordinates, before and after */
    Vec3 shift[MOST_VERTICES];        /* of the vertices */
    Vec3 turn[MOST_VERTICES];         /* the change of each facet's area times its outward normal */
} Deformation;

Deformation deformation_of(const Transport *transport, Local cell);

/* The sum of weights[v] vectors[v]. */
static inline Vec3 deformation_sum(int dim, const double *weights, const Vec3 *vectors) {
    Vec3 sum = {0};
    for (int v = 0; v <= dim; v++)
        sum = vec_add(sum, weights[v], vectors[v]);
    return sum;
}

#endif
