#include "solve/stacks.h"

#include "base/errors.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "mesh/geometry.h"
#include "mesh/simplex.h"
#include "solve/krylov.h"

static const char PREFIX[] = "p_stacks_";
/* A cell's height above a facet, over its length. Those of well-shaped cells are greater. */
static const double BROAD = 0.3;

double stacks_share_thinner(const Mesh *mesh, double thickness) {
    double count = 0;
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        count += simplex_thickness(mesh->dim, mesh_cell_x(mesh, cell)) < thickness;
    return world_sum(count) / (double)mesh->global_cells;
}

/* Plain blocks need iterations in proportion to the stretch. From about 20:1 on, those cost more
 * than a factorisation does. A few slivers add only a few iterations each. */
bool stacks_are_needed(const Mesh *mesh) {
    return stacks_share_thinner(mesh, 0.05) > 0.02;
}

int8_t stacks_part(const Mesh *mesh, Local cell, int f) {
    const double *x = mesh_cell_x(mesh, cell);
    double gradients[4 * 3], *across = gradients + f * mesh->dim;
    simplex_gradients(mesh->dim, x, gradients);
    double height = 1 / sqrt(array_dot((size_t)mesh->dim, across, across));
    return (int8_t)(height < BROAD * simplex_longest_edge(mesh->dim, x) ? 0 : 1 + f);
}

PetscErrorCode stacks_create_smoother(const Galerkin *stacked, PC *smoother) {
    PetscCall(PCCreate(stacked->mesh->comm, smoother));
    PetscCall(PCSetOptionsPrefix(*smoother, PREFIX));
    PetscCall(PCSetOperators(*smoother, stacked->matrix, stacked->matrix));
    /* The overlap follows the matrix, and so the stacks: each rank completes those that it cuts. */
    static const char *const options[][2] = {{"pc_type", "asm"},
                                             {"pc_asm_type", "basic"},
                                             {"pc_asm_overlap", "32"},
                                             {"sub_pc_type", "lu"}};
    if (world_size() == 1)
        PetscCall(option_default(PREFIX, "pc_type", "lu"));
    for (int i = 0; world_size() > 1 && i < COUNT(options); i++)
        PetscCall(option_default(PREFIX, options[i][0], options[i][1]));
    errors_blame_input(NOWHERE, "PETSc refuses an option of the solver for stacks of flat cells");
    PetscCall(PCSetFromOptions(*smoother));
    errors_blame_run();
    return 0;
}
