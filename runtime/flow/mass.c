#include "flow/mass.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/array.h"
#include "fem/dense.h"
#include "fem/matrix.h"

Mass *mass_create(Fem *fem, bool varying) {
    Mass *mass = NEW(Mass, 1);
    mass->fem = fem;
    mass->matrix = fem_bilinear_form(fem, "mass_matrix", fem->V, fem->V);
    mass->inertia = fem_linear_form(fem, "inertia", fem->P0);
    mass->mobility = near_array(fem, fem->P0);
    if (varying) {
        mass->varying = fem_bilinear_form(fem, "splitting_mass", fem->V, fem->V);
        mass->mean = fem_function(fem, "mean_inertia", fem->P0);
        mass->blocks =
            NEW(double, (size_t)fem->mesh->near_cells *(size_t)(fem->V.nodes * fem->V.nodes));
    }
    return mass;
}

void mass_destroy(Mass *mass) {
    free(mass->mobility);
    free(mass->inverse);
    free(mass->blocks);
    free(mass);
}

/* Inverts matrices[cell][n][n] in place. */
static void invert_each(Local cells, int n, double *matrices) {
    TfVector *A = NEW(TfVector, n * n);
    for (int batch = 0; batch < batch_count(cells); batch++) {
        Lanes lanes = lanes_of_batch(batch, cells);
        tf_gather(A, matrices, lanes.cell, n * n, n * n);
        dense_invert(n, A);
        tf_scatter(matrices, lanes.cell, lanes.count, n * n, n * n, A);
    }
    free(A);
}

void mass_update(Mass *mass) {
    const Mesh *mesh = mass->fem->mesh;
    form_vector(mass->inertia, mass->mobility);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        mass->mobility[cell] = mesh->volume[cell] / mass->mobility[cell];
    if (!mass->varying)
        return;
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        mass->mean->values[cell] = 1 / mass->mobility[cell];
    form_prepare(mass->varying);
    form_blocks(mass->varying, mass->blocks);
    invert_each(mesh->owned_cells, mass->fem->V.nodes, mass->blocks);
}

void mass_set_uniform(Mass *mass) {
    for (Local cell = 0; cell < mass->fem->mesh->owned_cells; cell++)
        mass->mobility[cell] = 1;
}

static void apply_reference(const Fem *fem, const TfVector *in, TfVector *out) {
    const double *inverse = fem_element(fem, fem->V)->inverse_mass;
    int n = fem->V.nodes, last = fem->dim - 1;
    for (int i = 0; i < n; i++) {
        TfVector sum[3] = {0}; /* in 2D the second component is done twice */
        for (int j = 0; j < n; j++, inverse++) {
            sum[0] += *inverse * in[j];
            sum[1] += *inverse * in[n + j];
            sum[2] += *inverse * in[last * n + j];
        }
        out[i] = sum[0];
        out[n + i] = sum[1];
        out[last * n + i] = sum[2];
    }
}

static void apply_stored(const Mass *mass, const Local *cells, const TfVector *in, TfVector *out) {
    int size = space_size(mass->fem->V);
    TfVector row[size];
    for (int i = 0; i < size; i++) {
        tf_gather(row, mass->inverse + (size_t)(i * size), cells, size * size, size);
        out[i] = tf_splat(0);
        for (int j = 0; j < size; j++)
            out[i] += row[j] * in[j];
    }
}

static void solve(const Mass *mass, const double *mobility, const double *x, double *y) {
    const Mesh *mesh = mass->fem->mesh;
    int size = space_size(mass->fem->V);
    TfVector in[size], out[size];
    for (int batch = 0; batch < batch_count(mesh->owned_cells); batch++) {
        Lanes lanes = lanes_of_batch(batch, mesh->owned_cells);
        TfVector scale = tf_splat(1), volume = tf_splat(1);
        tf_gather(in, x, lanes.cell, size, size);
        if (mobility)
            tf_gather(&scale, mobility, lanes.cell, 1, 1);
        if (mass->inverse) {
            apply_stored(mass, lanes.cell, in, out);
        } else {
            apply_reference(mass->fem, in, out);
            tf_gather(&volume, mesh->volume, lanes.cell, 1, 1);
        }
        scale /= volume;
        for (int i = 0; i < size; i++)
            out[i] *= scale;
        tf_scatter(y, lanes.cell, lanes.count, size, size, out);
    }
}

static void solve_varying(const Mass *mass, const double *x, double *y) {
    size_t n = (size_t)mass->fem->V.nodes, dim = (size_t)mass->fem->dim;
    double in[dim * n];
    for (size_t cell = 0; cell < (size_t)mass->fem->mesh->owned_cells; cell++) {
        const double *row = mass->blocks + cell * n * n, *last = in + (dim - 1) * n;
        double *out = y + cell * dim * n;
        memcpy(in, x + cell * dim * n, sizeof in);
        for (size_t i = 0; i < n; i++, row += n) {
            double sum[3] = {0}; /* in 2D the second component is done twice */
            for (size_t j = 0; j < n; j++) {
                sum[0] += row[j] * in[j];
                sum[1] += row[j] * in[n + j];
                sum[2] += row[j] * last[j];
            }
            out[i] = sum[0];
            out[n + i] = sum[1];
            out[(dim - 1) * n + i] = sum[2];
        }
    }
}

void mass_solve(const Mass *mass, const double *x, double *y) {
    if (mass->varying)
        solve_varying(mass, x, y);
    else
        solve(mass, mass->mobility, x, y);
}

void mass_solve_unweighted(const Mass *mass, const double *x, double *y) {
    solve(mass, NULL, x, y);
}

static bool is_plain_mass_matrix(const Mass *mass) {
    const Fem *fem = mass->fem;
    size_t n = owned_size(fem, fem->V);
    double *x = near_array(fem, fem->V), *y = near_array(fem, fem->V);
    array_randomise(fem->mesh, space_size(fem->V), 1, x);
    form_apply(mass->matrix, x, y);
    mass_solve_unweighted(mass, y, y);
    array_add(n, -1, x, y);
    bool plain = array_norm(n, y) <= 1e-9 * array_norm(n, x);
    free(x);
    free(y);
    return plain;
}

/* Couplings between cells are left out: the splitting holds for any M. */
static PetscErrorCode add_block(void *context, const Coupling *coupling) {
    const Mass *mass = context;
    int size = space_size(mass->fem->V);
    double *block = mass->inverse + (size_t)coupling->row * (size_t)(size * size);
    for (int i = 0; coupling->row == coupling->column && i < size; i++)
        array_add((size_t)size, 1, &coupling->A[i * coupling->stride], &block[i * size]);
    return 0;
}

static PetscErrorCode store_inverses(Mass *mass) {
    Local owned = mass->fem->mesh->owned_cells;
    int size = space_size(mass->fem->V), entries = size * size;
    mass->inverse = NEW(double, (size_t)owned *(size_t)entries);
    PetscCall(form_couplings(mass->matrix, false, add_block, mass));
    invert_each(owned, size, mass->inverse);
    return 0;
}

PetscErrorCode mass_set_up(Mass *mass) {
    if (mass->varying)
        return 0;
    form_prepare(mass->matrix);
    if (!is_plain_mass_matrix(mass))
        PetscCall(store_inverses(mass));
    form_release(mass->matrix);
    return 0;
}
