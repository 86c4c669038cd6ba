#include "fem/matrix.h"

#include <stdlib.h>

#include "base/memory.h"

typedef struct {
    Action action;
    void *context;
    Vec model;
} Shell;

double *near_array(const Fem *fem, TfSpace space) {
    return NEW(double, (size_t)fem->mesh->near_cells *(size_t)space_size(space));
}

PetscErrorCode halo_rows(PetscSF halo, PetscInt **numbers) {
    PetscInt owned, ghosts, end;
    PetscCall(PetscSFGetGraph(halo, &owned, &ghosts, NULL, NULL));
    PetscInt *rows = *numbers = NEW(PetscInt, owned + ghosts);
    PetscCallMPI(MPI_Scan(&owned, &end, 1, MPIU_INT, MPI_SUM, PetscObjectComm((PetscObject)halo)));
    for (Local i = 0; i < owned; i++)
        rows[i] = end - owned + i;
    PetscCall(PetscSFBcastBegin(halo, MPIU_INT, rows, rows + owned, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(halo, MPIU_INT, rows, rows + owned, MPI_REPLACE));
    return 0;
}

/* A ghosted vector's array goes on behind its owned part, so nothing is copied. The ghosts of x are
 * no part of its value, which is why they may be written. */
static PetscErrorCode shell_multiply(Mat A, Vec x, Vec y) {
    Shell *shell;
    const double *in;
    double *out;
    PetscCall(MatShellGetContext(A, &shell));
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    PetscCall(shell->action(shell->context, (double *)in, out));
    PetscCall(VecRestoreArrayWrite(y, &out));
    return VecRestoreArrayRead(x, &in);
}

static PetscErrorCode shell_vectors(Mat A, Vec *right, Vec *left) {
    Shell *shell;
    PetscCall(MatShellGetContext(A, &shell));
    if (right)
        PetscCall(VecDuplicate(shell->model, right));
    if (left)
        PetscCall(VecDuplicate(shell->model, left));
    return 0;
}

static PetscErrorCode shell_destroy(Mat A) {
    Shell *shell;
    PetscCall(MatShellGetContext(A, &shell));
    PetscCall(VecDestroy(&shell->model));
    free(shell);
    return 0;
}

/* A layout with no array of its own. */
static PetscErrorCode model_vector(PetscSF halo, PetscInt size, Vec *model) {
    PetscInt owned, ghosts, *rows;
    PetscCall(PetscSFGetGraph(halo, &owned, &ghosts, NULL, NULL));
    PetscCall(halo_rows(halo, &rows));
    PetscCall(VecCreateGhostBlockWithArray(PetscObjectComm((PetscObject)halo), size, size * owned,
                                           PETSC_DECIDE, ghosts, rows + owned, NULL, model));
    free(rows);
    return 0;
}

PetscErrorCode matrix_from_action(PetscSF halo, int size, Action action, void *context, Mat *A) {
    Shell *shell = NEW(Shell, 1);
    PetscInt n;
    *shell = (Shell){action, context, NULL};
    PetscCall(model_vector(halo, size, &shell->model));
    PetscCall(VecGetLocalSize(shell->model, &n));
    PetscCall(MatCreateShell(PetscObjectComm((PetscObject)halo), n, n, PETSC_DETERMINE,
                             PETSC_DETERMINE, shell, A));
    PetscCall(MatShellSetOperation(*A, MATOP_MULT, (void (*)(void))shell_multiply));
    PetscCall(MatShellSetOperation(*A, MATOP_CREATE_VECS, (void (*)(void))shell_vectors));
    return MatShellSetOperation(*A, MATOP_DESTROY, (void (*)(void))shell_destroy);
}

typedef struct {
    Mat A;
    PetscInt *rows;
    int size;
    double *block;
} Assembly;

static PetscErrorCode add_block(void *context, const Coupling *coupling) {
    Assembly *a = context;
    for (int i = 0; i < a->size; i++)
        for (int j = 0; j < a->size; j++)
            a->block[i * a->size + j] = coupling->A[i * coupling->stride + j];
    return MatSetValuesBlocked(a->A, 1, &a->rows[coupling->row], 1, &a->rows[coupling->column],
                               a->block, ADD_VALUES);
}

static PetscErrorCode create_sparse(const Mesh *mesh, PetscInt size, Mat *A) {
    PetscInt n = size * mesh->owned_cells;
    PetscInt *inside = NEW(PetscInt, mesh->owned_cells),
             *outside = NEW(PetscInt, mesh->owned_cells);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        for (int f = 0; f <= mesh->dim; f++)
            outside[cell] += mesh->cell_neighbour[cell * (mesh->dim + 1) + f] >= mesh->owned_cells;
        inside[cell] = PetscMin(mesh->dim + 2 - outside[cell], mesh->owned_cells);
    }
    PetscCall(MatCreate(mesh->comm, A));
    PetscCall(MatSetSizes(*A, n, n, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*A, MATAIJ));
    PetscCall(MatXAIJSetPreallocation(*A, size, inside, outside, NULL, NULL));
    free(inside);
    free(outside);
    return 0;
}

PetscErrorCode matrix_assemble(const Fem *fem, Form *form, Mat *A) {
    int size = space_size(form_description(form)->test);
    PetscCall(*A ? MatZeroEntries(*A) : create_sparse(fem->mesh, size, A));
    Assembly assembly = {.A = *A, .size = size, .block = NEW(double, size *size)};
    PetscCall(halo_rows(fem->mesh->near_halo, &assembly.rows));
    PetscCall(form_couplings(form, false, add_block, &assembly));
    free(assembly.rows);
    free(assembly.block);
    PetscCall(MatAssemblyBegin(*A, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*A, MAT_FINAL_ASSEMBLY);
}
