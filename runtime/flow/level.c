#include "flow/level.h"

#include "base/world.h"
#include "mesh/geometry.h"

PetscErrorCode level_set_up(Level *level, Fem *fem, const Node *solver) {
    const Mesh *mesh = fem->mesh;
    *level = (Level){.fem = fem, .integral = fem_functional(fem, "pressure_integral")};
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        level->volume += mesh->volume[cell];
    level->volume = world_sum(level->volume);
    level->at_point = input_has(solver, "pressure_reference");
    if (!level->at_point)
        return 0;
    double x[3];
    bool found;
    int count = input_reals(solver, "pressure_reference", x, 3);
    if (count < mesh->dim || count > 3 || (mesh->dim == 2 && x[2] != 0))
        fail(EXIT_BAD_INPUT, input_where(solver, "pressure_reference"),
             "pressure_reference must be %s on this %dD mesh",
             mesh->dim == 2 ? "[x, y] or [x, y, 0]" : "[x, y, z]", mesh->dim);
    PetscCall(mesh_locate(mesh, 1, x, &level->cell, &found));
    if (!found)
        fail(EXIT_BAD_INPUT, input_where(solver, "pressure_reference"),
             "pressure_reference (%g, %g, %g) is outside the mesh", x[0], x[1], x[2]);
    if (level->cell != NONE)
        mesh_barycentric(mesh, level->cell, x, level->lambda);
    return 0;
}

void level_apply(const Level *level, Function *p) {
    double offset = 0;
    if (!level->at_point)
        offset = form_local_integral(level->integral) / level->volume;
    else if (level->cell != NONE)
        fem_evaluate(level->fem, p, level->cell, level->lambda, &offset);
    offset = world_sum(offset);
    for (Local i = 0; i < p->count * p->size; i++)
        p->values[i] -= offset;
}
