#include "flow/datum.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "mesh/basins.h"
#include "mesh/geometry.h"

PetscErrorCode datum_set_up(Datum *datum, Fem *fem, const Node *solver) {
    const Mesh *mesh = fem->mesh;
    *datum =
        (Datum){.fem = fem, .integral = fem_functional(fem, "pressure_integral"), .basin = NONE};
    if (!input_has(solver, "pressure_reference"))
        return 0;
    double x[3];
    bool found;
    int count = input_reals(solver, "pressure_reference", x, 3);
    if (count < mesh->dim || count > 3 || (mesh->dim == 2 && x[2] != 0))
        fail(EXIT_BAD_INPUT, input_where(solver, "pressure_reference"),
             "pressure_reference must be %s on this %dD mesh",
             mesh->dim == 2 ? "[x, y] or [x, y, 0]" : "[x, y, z]", mesh->dim);
    PetscCall(mesh_locate(mesh, 1, x, &datum->cell, &found));
    if (!found)
        fail(EXIT_BAD_INPUT, input_where(solver, "pressure_reference"),
             "pressure_reference (%g, %g, %g) is outside the mesh", x[0], x[1], x[2]);
    if (datum->cell != NONE)
        mesh_barycentric(mesh, datum->cell, x, datum->lambda);
    datum->basin = (int)world_max(datum->cell != NONE ? mesh->basin[datum->cell] : NONE);
    return 0;
}

/* The form sees a copy of p that is 0 in the other basins. */
static double mean_in(const Datum *datum, int basin, Function *p) {
    const Mesh *mesh = datum->fem->mesh;
    double *all = p->values, volume = 0;
    size_t size = (size_t)p->size;
    p->values = NEW(double, (size_t)p->count *size);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        if (mesh->basin[cell] == basin) {
            memcpy(function_at(p, cell), all + (size_t)cell * size, size * sizeof *all);
            volume += mesh->volume[cell];
        }
    double integral = form_local_integral(datum->integral);
    free(p->values);
    p->values = all;
    return world_sum(integral / world_sum(volume));
}

static double at_point(const Datum *datum, const Function *p) {
    double value = 0;
    if (datum->cell != NONE)
        fem_evaluate(datum->fem, p, datum->cell, datum->lambda, &value);
    return world_sum(value);
}

static void subtract(Function *f, Local entity, double offset) {
    for (int i = 0; i < f->size; i++)
        function_at(f, entity)[i] -= offset;
}

void datum_apply(const Datum *datum, const bool *closed, Function *p) {
    const Mesh *mesh = datum->fem->mesh;
    double *offset = NEW(double, mesh->basins);
    for (int b = 0; b < mesh->basins; b++)
        if (closed[b])
            offset[b] = b == datum->basin ? at_point(datum, p) : mean_in(datum, b, p);
    for (Local cell = 0; cell < mesh->near_cells; cell++)
        subtract(p, cell, offset[mesh->basin[cell]]);
    Function *on_facets = fem_find_function(datum->fem, "p_facet");
    for (Local facet = 0; on_facets && facet < mesh->facets; facet++)
        subtract(on_facets, facet, offset[basin_of_facet(mesh, facet)]);
    free(offset);
}
