/* The cells or facets of a labelled domain, in SIMD batches. Private to fem/.
 *
 * Batches are sorted into stages, which every domain of a mesh shares. Stage s of the first ones
 * touches no cell beyond chunk s, so that an operator can run all its integrals on a chunk while
 * that is in the cache. The last two stages hold the facets that touch a ghost, and so can wait for
 * the exchange. */
#ifndef TIDEFORM_DOMAIN_H
#define TIDEFORM_DOMAIN_H

#include "fem/fem.h"

enum { CHUNK_CELLS = 256 };

struct Domain {
    TfMeasure measure;
    char *label;
    TfBatch *batches;
    int *stage_start; /* [stage_count + 1] */
    int count;        /* of batches */
};

static inline int chunk_count(const Mesh *mesh) {
    return (mesh->owned_cells + CHUNK_CELLS - 1) / CHUNK_CELLS;
}

/* After the chunks come the facets with a ghost on the - side, then those with one on the + side,
 * which a functional leaves to the other rank. */
static inline int stage_count(const Mesh *mesh) {
    return chunk_count(mesh) + 2;
}

/* Null if no domain has this measure and label. */
Domain *domain_find(const Fem *fem, TfMeasure measure, const char *label);
void domain_destroy(Domain *domain);

#endif
