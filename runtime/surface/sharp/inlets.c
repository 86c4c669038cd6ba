#include "surface/sharp/inlets.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "mesh/cut.h"
#include "mesh/geometry.h"

/* Of the inlet around a vertex. */
typedef struct {
    double area, wet;
} Corner;

/* The wet part lies towards the vertices that have wetter facets around them. */
static void place_level(const Mesh *mesh, const Corner *corners, Local facet, double c,
                        double *level) {
    double spread = 0;
    for (int i = 0; i < mesh->dim; i++) {
        const Corner *corner = &corners[mesh_facet_vertex(mesh, facet, i)];
        level[i] = corner->wet / corner->area;
        spread += fabs(level[i] - level[0]);
    }
    if (is_cut(c) && spread > 1e-9)
        cut_to_volume(mesh->dim - 1, level, c);
    else
        memset(level, 0, (size_t)mesh->dim * sizeof *level);
}

PetscErrorCode inlets_find_levels(const Transport *transport, double *levels) {
    const Mesh *mesh = transport->mesh;
    Corner *corners = NEW(Corner, mesh->near_vertices);
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        for (int i = 0; transport_inflow_is_given(transport, facet) && i < mesh->dim; i++) {
            Corner *corner = &corners[mesh_facet_vertex(mesh, facet, i)];
            corner->area += mesh->area[facet];
            corner->wet += mesh->area[facet] * transport->inflow[facet];
        }
    PetscCall(halo_reduce(mesh->vertex_halo, 2, (double *)corners, MPI_SUM));
    PetscCall(halo_update(mesh->vertex_halo, 2, (double *)corners));
    for (Local facet = 0; facet < mesh->boundary_facets; facet++)
        if (transport_inflow_is_given(transport, facet))
            place_level(mesh, corners, facet, transport->inflow[facet], levels + facet * mesh->dim);
    free(corners);
    return 0;
}
