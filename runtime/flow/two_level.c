#include "flow/two_level.h"

#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "base/phase.h"
#include "base/world.h"
#include "fem/halo.h"
#include "flow/band.h"
#include "flow/blocks.h"
#include "flow/galerkin.h"
#include "flow/krylov.h"

static const char PREFIX[] = "p_coarse_";

struct TwoLevel {
    const Schur *schur;
    Blocks blocks;
    double *diagonal;
    Band *band; /* or null */
    Galerkin *coarse;
    PC multigrid;
    Vec r_coarse, z_coarse;
    double *r_vertex, *z_vertex; /* [near vertex] */
};

/* Below these sizes a factorisation on each rank is quicker than setting up multigrid. */
static bool is_small(const Mesh *mesh, PetscInt rows) {
    return rows * (double)world_size() <= (mesh->dim == 2 ? 20000 : 1000);
}

static PetscErrorCode choose_factorisation(void) {
    bool alone = world_size() == 1;
    PetscCall(option_default(PREFIX, "pc_type", alone ? "lu" : "redundant"));
    return option_default(
        PREFIX, alone ? "pc_factor_mat_ordering_type" : "redundant_pc_factor_mat_ordering_type",
        "qmd");
}

static PetscErrorCode choose_multigrid(void) {
#ifdef PETSC_HAVE_HYPRE
    static const char *const options[][2] = {
        {"pc_type", "hypre"},
        {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
        {"pc_hypre_boomeramg_interp_type", "ext+i"},
        {"pc_hypre_boomeramg_P_max", "4"},
        {"pc_hypre_boomeramg_strong_threshold", "0.25"},
        {"pc_hypre_boomeramg_no_CF", "true"},
        {"pc_hypre_boomeramg_relax_type_down", "l1-Gauss-Seidel"},
        {"pc_hypre_boomeramg_relax_type_up", "backward-l1-Gauss-Seidel"},
    };
#else
    static const char *const options[][2] = {{"pc_type", "gamg"}, {"pc_gamg_threshold", "0.02"}};
#endif
    for (int i = 0; i < COUNT(options); i++)
        PetscCall(option_default(PREFIX, options[i][0], options[i][1]));
    return 0;
}

PetscErrorCode two_level_create(const Schur *schur, const bool *surface, bool singular,
                                TwoLevel **created) {
    const Mesh *mesh = schur->fem->mesh;
    TwoLevel *t = *created = NEW(TwoLevel, 1);
    t->schur = schur;
    t->blocks = blocks_create(mesh->owned_cells, schur->own);
    t->diagonal = NEW(double, (size_t)mesh->near_cells *(size_t)(schur->own * schur->own));
    t->band = surface && schur->own > 1 ? band_create(schur, surface) : NULL;
    t->r_vertex = NEW(double, mesh->near_vertices);
    t->z_vertex = NEW(double, mesh->near_vertices);
    PetscCall((schur->own > 1 ? galerkin_on_vertices : galerkin_on_pressure)(schur, singular,
                                                                             &t->coarse));
    PetscCall(MatCreateVecs(t->coarse->matrix, &t->z_coarse, &t->r_coarse));
    PetscCall(PCCreate(mesh->comm, &t->multigrid));
    PetscCall(PCSetOptionsPrefix(t->multigrid, PREFIX));
    PetscCall(PCSetOperators(t->multigrid, t->coarse->matrix, t->coarse->matrix));
    PetscInt rows;
    PetscCall(MatGetSize(t->coarse->matrix, &rows, NULL));
    PetscCall(is_small(mesh, rows) ? choose_factorisation() : choose_multigrid());
    errors_blame_input(NOWHERE, "PETSc refuses an option of the coarse pressure solver");
    PetscCall(PCSetFromOptions(t->multigrid));
    errors_blame_run();
    return 0;
}

PetscErrorCode two_level_destroy(TwoLevel *t) {
    if (!t)
        return 0;
    PetscCall(PCDestroy(&t->multigrid));
    PetscCall(VecDestroy(&t->r_coarse));
    PetscCall(VecDestroy(&t->z_coarse));
    PetscCall(galerkin_destroy(t->coarse));
    band_destroy(t->band);
    blocks_destroy(&t->blocks);
    free(t->diagonal);
    free(t->r_vertex);
    free(t->z_vertex);
    free(t);
    return 0;
}

PetscErrorCode two_level_update(TwoLevel *t) {
    if (t->schur->own > 1) {
        PetscCall(schur_diagonal(t->schur, t->diagonal));
        blocks_invert(&t->blocks, t->diagonal);
    }
    if (t->band)
        PetscCall(band_update(t->band));
    PetscCall(galerkin_assemble(t->coarse));
    return PCSetUp(t->multigrid);
}

static PetscErrorCode cycle(TwoLevel *t, const double *r, double *z) {
    PetscCall(VecPlaceArray(t->r_coarse, r));
    PetscCall(VecPlaceArray(t->z_coarse, z));
    TIMED(PHASE_PRESSURE_COARSE, PCApply(t->multigrid, t->r_coarse, t->z_coarse));
    PetscCall(VecResetArray(t->r_coarse));
    return VecResetArray(t->z_coarse);
}

/* The first nodes of a cell are its vertices; the hat functions at the others are barycentric
 * coordinates. */
static void restrict_to_vertices(const Fem *fem, const double *r, double *r_vertex) {
    const TfLagrange *element = fem_element(fem, fem->Q);
    const Local *vertex = fem->mesh->cell_vertex;
    int corners = fem->dim + 1, nodes = element->nodes;
    memset(r_vertex, 0, (size_t)fem->mesh->near_vertices * sizeof *r_vertex);
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++, r += nodes)
        for (int v = 0; v < corners; v++) {
            double sum = r[v];
            for (int i = corners; i < nodes; i++)
                sum += element->points[i * corners + v] * r[i];
            r_vertex[*vertex++] += sum;
        }
}

static void add_from_vertices(const Fem *fem, const double *z_vertex, double *z) {
    const TfLagrange *element = fem_element(fem, fem->Q);
    const Local *vertex = fem->mesh->cell_vertex;
    int corners = fem->dim + 1, nodes = element->nodes;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++, z += nodes)
        for (int v = 0; v < corners; v++) {
            double value = z_vertex[*vertex++];
            z[v] += value;
            for (int i = corners; i < nodes; i++)
                z[i] += element->points[i * corners + v] * value;
        }
}

PetscErrorCode two_level_apply(TwoLevel *t, const double *r, double *z) {
    const Fem *fem = t->schur->fem;
    if (t->schur->own == 1)
        return cycle(t, r, z);
    restrict_to_vertices(fem, r, t->r_vertex);
    PetscCall(halo_reduce(fem->mesh->vertex_halo, 1, t->r_vertex, MPI_SUM));
    PetscCall(cycle(t, t->r_vertex, t->z_vertex));
    PetscCall(halo_begin(fem->mesh->vertex_halo, 1, t->z_vertex));
    blocks_solve(&t->blocks, r, z);
    PetscCall(halo_end(fem->mesh->vertex_halo, 1, t->z_vertex));
    add_from_vertices(fem, t->z_vertex, z);
    return t->band ? band_add(t->band, r, z) : 0;
}
