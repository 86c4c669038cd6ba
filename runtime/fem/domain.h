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

    /* Unless the part is TF_WHOLE, it holds those members of another domain that are cut. */
    TfPart part;
    const Domain *whole;
    TfPieces *pieces; /* [batch] */
    TfPiece *store;   /* of all the batches */
    size_t room;      /* in the store */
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
/* Finds or makes the domain of a part, which then follows the whole and the cut. */
const Domain *domain_part(Fem *fem, const Domain *whole, TfPart part);
void domain_destroy(Domain *domain);

/* domain_pieces.c */

/* Whether a cell is cut. */
static inline bool domain_cuts(const Fem *fem, Local cell) {
    const double *level = fem->cut ? function_at(fem->cut, cell) : NULL;
    return level && (level[0] != 0 || level[1] != 0 || level[2] != 0 || level[fem->dim] != 0);
}

/* Sets the pieces of each of the domain's batches. */
void domain_fill_pieces(const Fem *fem, Domain *domain);

#endif
