#include "solve/two_level.h"

#include <petsc/private/pcimpl.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "base/phase.h"
#include "base/world.h"
#include "fem/halo.h"
#include "solve/blocks.h"
#include "solve/krylov.h"
#include "solve/stacks.h"

static const char PREFIX[] = "p_coarse_";

struct TwoLevel {
    FineSpace fine;
    Blocks blocks;
    PC stacks; /* in their place */
    Vec r_fine, z_fine;
    const Galerkin *coarse;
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

/* Null without hypre. */
extern PetscInt HYPRE_BoomerAMGSetSimple(void *solver, PetscInt level) __attribute__((weak));

/* A V-cycle exchanges ghosts four times on each level. hypre's simplified mult-additive cycle does
 * so twice, for under a tenth more iterations in 3D; in 2D it takes up to 60% more. PETSc has no
 * option for it, but keeps hypre's solver first in its private data: a later one may not. */
static PetscErrorCode choose_additive_cycle(PC pc, const Mesh *mesh, PetscInt rows) {
    enum { LEAST_ROWS = 200 }; /* to have several levels */
    PetscBool additive = world_size() >= MANY_RANKS && mesh->dim == 3, is_hypre = PETSC_FALSE;
    PetscCall(PetscOptionsGetBool(NULL, PREFIX, "-additive", &additive, NULL));
#if defined(PETSC_HAVE_HYPRE) && PETSC_VERSION_LT(3, 25, 0)
    const char *kind = NULL;
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCHYPRE, &is_hypre));
    if (is_hypre)
        PetscCall(PCHYPREGetType(pc, &kind));
    is_hypre = kind && !strcmp(kind, "boomeramg");
#endif
    if (additive && is_hypre && rows >= LEAST_ROWS && HYPRE_BoomerAMGSetSimple)
        HYPRE_BoomerAMGSetSimple(*(void **)pc->data, 0);
    return 0;
}

PetscErrorCode two_level_create(FineSpace fine, const Galerkin *coarse, TwoLevel **created) {
    const Mesh *mesh = coarse->mesh;
    TwoLevel *t = *created = NEW(TwoLevel, 1);
    t->fine = fine;
    t->coarse = coarse;
    t->blocks = blocks_create(fine.stacked ? 0 : fine.count, fine.element->nodes);
    if (fine.stacked) {
        PetscCall(stacks_create_smoother(fine.stacked, &t->stacks));
        PetscCall(MatCreateVecs(fine.stacked->matrix, &t->z_fine, &t->r_fine));
    }
    t->r_vertex = NEW(double, mesh->near_vertices);
    t->z_vertex = NEW(double, mesh->near_vertices);
    PetscCall(MatCreateVecs(t->coarse->matrix, &t->z_coarse, &t->r_coarse));
    PetscCall(PCCreate(mesh->comm, &t->multigrid));
    PetscCall(PCSetOptionsPrefix(t->multigrid, PREFIX));
    PetscCall(PCSetOperators(t->multigrid, t->coarse->matrix, t->coarse->matrix));
    PetscInt rows;
    PetscCall(MatGetSize(t->coarse->matrix, &rows, NULL));
    PetscCall(is_small(mesh, rows) ? choose_factorisation() : choose_multigrid());
    errors_blame_input(NOWHERE, "PETSc refuses an option of the coarse pressure solver");
    PetscCall(PCSetFromOptions(t->multigrid));
    PetscCall(choose_additive_cycle(t->multigrid, mesh, rows));
    errors_blame_run();
    return 0;
}

PetscErrorCode two_level_destroy(TwoLevel *t) {
    if (!t)
        return 0;
    PetscCall(PCDestroy(&t->multigrid));
    PetscCall(VecDestroy(&t->r_coarse));
    PetscCall(VecDestroy(&t->z_coarse));
    PetscCall(PCDestroy(&t->stacks));
    PetscCall(VecDestroy(&t->r_fine));
    PetscCall(VecDestroy(&t->z_fine));
    blocks_destroy(&t->blocks);
    free(t->r_vertex);
    free(t->z_vertex);
    free(t);
    return 0;
}

PetscErrorCode two_level_update(TwoLevel *t, const double *diagonal) {
    if (t->stacks)
        PetscCall(PCSetUp(t->stacks));
    else if (t->fine.element->degree > 0)
        blocks_invert(&t->blocks, diagonal);
    return PCSetUp(t->multigrid);
}

static PetscErrorCode apply_to_arrays(PC pc, Vec in, Vec out, const double *r, double *z) {
    PetscCall(VecPlaceArray(in, r));
    PetscCall(VecPlaceArray(out, z));
    PetscCall(PCApply(pc, in, out));
    PetscCall(VecResetArray(in));
    return VecResetArray(out);
}

static PetscErrorCode cycle(TwoLevel *t, const double *r, double *z) {
    TIMED(PHASE_PRESSURE_COARSE, apply_to_arrays(t->multigrid, t->r_coarse, t->z_coarse, r, z));
    return 0;
}

static PetscErrorCode smooth(TwoLevel *t, const double *r, double *z) {
    if (t->stacks)
        return apply_to_arrays(t->stacks, t->r_fine, t->z_fine, r, z);
    blocks_solve(&t->blocks, r, z);
    return 0;
}

/* The first nodes of an element are its vertices; the hat functions at the others are barycentric
 * coordinates. */
TF_INLINE void restrict_to_vertices(const FineSpace *fine, int corners, int nodes, const double *r,
                                    double *r_vertex) {
    const double *hats = fine->element->points;
    const Local *vertex = fine->vertices;
    for (Local entity = 0; entity < fine->count; entity++, r += nodes)
        TF_UNROLL for (int v = 0; v < corners; v++) {
            double sum = r[v];
            TF_UNROLL for (int i = corners; i < nodes; i++) sum += hats[i * corners + v] * r[i];
            r_vertex[*vertex++] += sum;
        }
}

TF_INLINE void add_from_vertices(const FineSpace *fine, int corners, int nodes,
                                 const double *z_vertex, double *restrict z) {
    const double *hats = fine->element->points;
    const Local *vertex = fine->vertices;
    for (Local entity = 0; entity < fine->count; entity++, z += nodes)
        TF_UNROLL for (int v = 0; v < corners; v++) {
            double value = z_vertex[*vertex++];
            z[v] += value;
            TF_UNROLL for (int i = corners; i < nodes; i++) z[i] += hats[i * corners + v] * value;
        }
}

TF_INLINE PetscErrorCode apply(TwoLevel *t, int corners, int nodes, const double *r, double *z) {
    const Mesh *mesh = t->coarse->mesh;
    memset(t->r_vertex, 0, (size_t)mesh->near_vertices * sizeof *t->r_vertex);
    restrict_to_vertices(&t->fine, corners, nodes, r, t->r_vertex);
    PetscCall(halo_reduce(mesh->vertex_halo, 1, t->r_vertex, MPI_SUM));
    PetscCall(cycle(t, t->r_vertex, t->z_vertex));
    PetscCall(halo_begin(mesh->vertex_halo, 1, t->z_vertex));
    PetscCall(smooth(t, r, z));
    PetscCall(halo_end(mesh->vertex_halo, 1, t->z_vertex));
    add_from_vertices(&t->fine, corners, nodes, t->z_vertex, z);
    return 0;
}

/* The loops are so short that they are compiled apart for quadratics on facets. */
PetscErrorCode two_level_apply(TwoLevel *t, const double *r, double *z) {
    int corners = t->fine.element->dim + 1, nodes = t->fine.element->nodes;
    if (t->fine.element->degree == 0)
        return cycle(t, r, z);
    if (corners == 3 && nodes == 6)
        return apply(t, 3, 6, r, z);
    return corners == 2 && nodes == 3 ? apply(t, 2, 3, r, z) : apply(t, corners, nodes, r, z);
}
