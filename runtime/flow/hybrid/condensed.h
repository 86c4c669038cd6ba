/* The operator on the facets' pressure, S = sum_K S_K with S_K of elimination.h, and the way to it
 * and back. Vectors have the facets in the places of `facets`, ghosts too.
 *
 * S_K does nothing to a constant, so it is applied to the differences from a cell's first value.
 * That loses no digits in single precision, in which it is kept unless the cells are cut or very
 * thin. A cut cell's eigenvalues spread by the ratio of the densities, and by that of its damping
 * to the air's inertia; single precision would leave the least negative. All calls are collective.
 */
#ifndef TIDEFORM_CONDENSED_H
#define TIDEFORM_CONDENSED_H

#include "flow/hybrid/elimination.h"
#include "mesh/facet_halo.h"
#include "solve/galerkin.h"

typedef struct {
    const Mesh *mesh;
    Elimination elimination;
    FacetHalo facets;
    bool *open;       /* [place]: the pressure is 0 there, and its rows are those of the identity */
    Local open_count; /* of the list: */
    Local *open_list;
    Local *places; /* [batch][facet of the cell][lane] */
    bool all_wide;
    bool *wide;   /* [batch]: S is in double precision there, and else fills half of its room */
    TfVector *S;  /* [batch][lower triangle without the first row and column] */
    TfVector *ZH; /* [batch][as of eliminate] */
} Condensed;

PetscErrorCode condensed_create(const Mass *mass, bool all_wide, Condensed **created);
PetscErrorCode condensed_destroy(Condensed *condensed);
void condensed_open(Condensed *condensed, Local facet);

/* Makes S for M as it is now. It also fills what is not null of: the entries on the vertices, those
 * on the facets, and diagonal[place][node][node]. */
PetscErrorCode condensed_update(Condensed *condensed, Galerkin *coarse, Galerkin *fine,
                                double *diagonal);
/* With `stacked`, less what couples stacks. */
PetscErrorCode condensed_on_facets(const Condensed *condensed, bool stacked, const bool *closed,
                                   Galerkin **created);

/* y = S x, as an Action. */
PetscErrorCode condensed_apply(const Condensed *condensed, double *x, double *y);

/* Sets x = 0 on the open facets. Local. */
void condensed_close(const Condensed *condensed, double *x);

/* b = Z^T r, and dp = H r + Z x, for r and dp in the cells. The second updates the ghosts of x. */
PetscErrorCode condensed_restrict(const Condensed *condensed, const double *r, double *b);
PetscErrorCode condensed_recover(const Condensed *condensed, const double *r, double *x,
                                 double *dp);

#endif
