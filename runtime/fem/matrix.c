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

PetscErrorCode cell_rows(const Mesh *mesh, PetscInt **numbers) {
    PetscInt owned = mesh->owned_cells, end, *rows = NEW(PetscInt, mesh->cells);
    *numbers = rows;
    PetscCallMPI(MPI_Scan(&owned, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
    for (Local i = 0; i < owned; i++)
        rows[i] = end - owned + i;
    PetscCall(PetscSFBcastBegin(mesh->full_halo, MPIU_INT, rows, rows + owned, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(mesh->full_halo, MPIU_INT, rows, rows + owned, MPI_REPLACE));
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
static PetscErrorCode model_vector(const Mesh *mesh, PetscInt size, Vec *model) {
    PetscInt *rows;
    PetscCall(cell_rows(mesh, &rows));
    PetscCall(VecCreateGhostBlockWithArray(mesh->comm, size, size * mesh->owned_cells, PETSC_DECIDE,
                                           mesh->near_cells - mesh->owned_cells,
                                           rows + mesh->owned_cells, NULL, model));
    free(rows);
    return 0;
}

PetscErrorCode matrix_from_action(const Fem *fem, TfSpace space, Action action, void *context,
                                  Mat *A) {
    const Mesh *mesh = fem->mesh;
    PetscInt size = space_size(space), n = size * mesh->owned_cells;
    Shell *shell = NEW(Shell, 1);
    *shell = (Shell){action, context, NULL};
    PetscCall(MatCreateShell(mesh->comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE, shell, A));
    PetscCall(model_vector(mesh, size, &shell->model));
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
    PetscCall(cell_rows(fem->mesh, &assembly.rows));
    PetscCall(form_couplings(form, false, add_block, &assembly));
    free(assembly.rows);
    free(assembly.block);
    PetscCall(MatAssemblyBegin(*A, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*A, MAT_FINAL_ASSEMBLY);
}
