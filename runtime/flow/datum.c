#include "flow/datum.h"

#include "base/world.h"
#include "mesh/geometry.h"

PetscErrorCode datum_set_up(Datum *datum, Fem *fem, const Node *solver) {
    const Mesh *mesh = fem->mesh;
    *datum = (Datum){.fem = fem, .integral = fem_functional(fem, "pressure_integral")};
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        datum->volume += mesh->volume[cell];
    datum->volume = world_sum(datum->volume);
    datum->at_point = input_has(solver, "pressure_reference");
    if (!datum->at_point)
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
    return 0;
}

void datum_apply(const Datum *datum, Function *p) {
    double offset = 0;
    if (!datum->at_point)
        offset = form_local_integral(datum->integral) / datum->volume;
    else if (datum->cell != NONE)
        fem_evaluate(datum->fem, p, datum->cell, datum->lambda, &offset);
    offset = world_sum(offset);
    for (Local i = 0; i < p->count * p->size; i++)
        p->values[i] -= offset;
    const Function *on_facets = fem_find_function(datum->fem, "p_facet");
    for (Local i = 0; on_facets && i < on_facets->count * on_facets->size; i++)
        on_facets->values[i] -= offset;
}
