/* The limiter that slope_limiter/u asks for. */
#include <stdlib.h>

#include "base/memory.h"
#include "flow/limiter.h"

static void mark_skipped(const Mesh *mesh, const Node *names, const Boundaries *boundaries,
                         bool *skipped) {
    bool *inside = NEW(bool, mesh->boundary_facets);
    bool all = false;
    for (int i = 0; i < input_count(names); i++) {
        const Node *name = input_item(names, i);
        if (name_matches(input_string(name, ""), "all"))
            all = true;
        else
            boundaries_mark(boundaries, input_string(name, ""), input_where(name, ""), inside);
    }
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        skipped[mesh->facet_cell[2 * (size_t)facet]] |= all || inside[facet];
    free(inside);
}

PetscErrorCode limiter_create(Fem *fem, const Node *root, const Boundaries *boundaries,
                              Limiter **limiter) {
    const Node *input = input_at(root, "slope_limiter/u");
    bool *skipped = NEW(bool, fem->mesh->owned_cells);
    mark_skipped(fem->mesh, input_at(input, "skip_boundaries"), boundaries, skipped);
    bool near_surface = *input_string(input, "surface_probe");
    bool wanted = !input_is(input, "comp_method", "None") && !input_is(input, "method", "None");
    *limiter = NULL;
    if (wanted)
        PetscCall(limiter_create_skipping(fem, skipped, near_surface, limiter));
    free(skipped);
    return 0;
}
