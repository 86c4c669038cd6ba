/* The facets as unknowns of a solver: each belongs to the rank that owns the cell on its side 0. */
#ifndef TIDEFORM_FACET_HALO_H
#define TIDEFORM_FACET_HALO_H

#include "mesh/mesh.h"

typedef struct {
    Local owned;
    Local *place; /* [facet]: the owned ones come first, in the order of their cells */
    PetscSF halo; /* between places, as the mesh's halos are between cells */
} FacetHalo;

/* Collective. */
PetscErrorCode facet_halo_create(const Mesh *mesh, FacetHalo *facets);
PetscErrorCode facet_halo_destroy(FacetHalo *facets);

#endif
