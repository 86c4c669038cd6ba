#include "flow/schur.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fem/halo.h"

static int triangle(int n) {
    return n * (n + 1) / 2;
}

/* The rows of B in each cell, while the patches are made. */
typedef struct {
    const Schur *schur;
    const int *nodes; /* [facet][reach]: the nodes of a neighbour that its facet reaches */
    float *G;         /* [slot][owned cell][velocity dof]; the greatest array of a whole run */
    double *constant; /* [owned cell][velocity dof]: the sum over the slots, which must cancel */
    double kept, all; /* the sums of |B| in the patches and anywhere */
} Rows;

static float *column(const Rows *rows, int slot, Local cell) {
    const Fem *fem = rows->schur->fem;
    size_t index = (size_t)slot * (size_t)fem->mesh->owned_cells + (size_t)cell;
    return rows->G + index * (size_t)space_size(fem->V);
}

/* All of them if `whole`, or if the pressure is constant in a cell. */
static int reached_nodes(const Fem *fem, bool whole, int *nodes) {
    const TfLagrange *element = fem_element(fem, fem->Q);
    int count = 0;
    for (int f = 0; f <= fem->dim; f++)
        for (int i = 0; i < element->nodes; i++)
            if (whole || element->degree == 0 || element->points[i * (fem->dim + 1) + f] < 1e-9)
                nodes[count++] = i;
    return count / (fem->dim + 1);
}

static PetscErrorCode collect(void *context, const Coupling *c) {
    Rows *rows = context;
    const Schur *schur = rows->schur;
    const Mesh *mesh = schur->fem->mesh;
    int size = space_size(schur->fem->V), first = 0, count = schur->own;
    const int *nodes = NULL;
    if (c->column != c->row) {
        int side = mesh->facet_cell[2 * (size_t)c->facet] != c->row;
        const int8_t *local = &mesh->facet_local[2 * (size_t)c->facet];
        count = schur->reach;
        first = schur->own + local[side] * count;
        nodes = &rows->nodes[local[1 - side] * count];
    }
    double *constant = rows->constant + (size_t)c->row * (size_t)size;
    for (int j = 0; j < count; j++) {
        float *G = column(rows, first + j, c->row);
        for (int i = 0; i < size; i++) {
            double entry = c->A[i * c->stride + (nodes ? nodes[j] : j)];
            G[i] = (float)(G[i] + entry);
            constant[i] += entry;
            rows->kept += fabs(entry);
        }
    }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < schur->own; j++)
            rows->all += fabs(c->A[i * c->stride + j]);
    return 0;
}

static Local dof_in_slot(const Rows *rows, Local cell, int slot) {
    const Schur *schur = rows->schur;
    const Mesh *mesh = schur->fem->mesh;
    if (slot < schur->own)
        return cell * schur->own + slot;
    int f = (slot - schur->own) / schur->reach, j = (slot - schur->own) % schur->reach;
    size_t facet = (size_t)mesh->cell_facet[cell * (mesh->dim + 1) + f];
    int other = mesh->facet_cell[2 * facet] == cell;
    Local neighbour = mesh->facet_cell[2 * facet + (size_t)other];
    if (neighbour == NONE)
        return cell * schur->own;
    return neighbour * schur->own +
           rows->nodes[mesh->facet_local[2 * facet + (size_t)other] * schur->reach + j];
}

static void number_slots(Schur *schur, const Rows *rows) {
    Local owned = schur->fem->mesh->owned_cells;
    Local *dof = schur->dofs =
        NEW(Local, (size_t)batch_count(owned) * (size_t)schur->width * TF_LANES);
    for (int batch = 0; batch < batch_count(owned); batch++) {
        Lanes lanes = lanes_of_batch(batch, owned);
        for (int slot = 0; slot < schur->width; slot++)
            for (int lane = 0; lane < TF_LANES; lane++)
                *dof++ = dof_in_slot(rows, lanes.cell[lane], slot);
    }
}

static double dot(size_t size, const double *x, const float *y) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < size; i++)
        sum += x[i] * y[i];
    return sum;
}

/* S_K = G^T mass^-1 G, after the first column has been made the answer to a constant. Spare lanes
 * stay zero. */
static void multiply(Schur *schur, const Rows *rows, const Mass *mass) {
    Local owned = schur->fem->mesh->owned_cells;
    size_t size = (size_t)space_size(schur->fem->V), entries = (size_t)triangle(schur->width);
    double *lifted = rows->constant;
    schur->S = NEW(SingleVector, (size_t)batch_count(owned) * entries);
    for (size_t k = 0; k < (size_t)owned * size; k++)
        rows->G[k] = (float)rows->constant[k];
    for (int i = 0; i < schur->width; i++) {
        const float *G = column(rows, i, 0);
        for (size_t k = 0; k < (size_t)owned * size; k++)
            lifted[k] = G[k];
        mass_solve_unweighted(mass, lifted, lifted);
        for (Local cell = 0; cell < owned; cell++) {
            SingleVector *row = schur->S + (size_t)(cell / TF_LANES) * entries + triangle(i);
            for (int j = 0; j <= i; j++)
                row[j][cell % TF_LANES] =
                    (float)dot(size, lifted + (size_t)cell * size, column(rows, j, cell));
        }
    }
}

PetscErrorCode schur_create(const Fem *fem, Form *B, const Mass *mass, Schur **created) {
    Schur *schur = *created = NEW(Schur, 1);
    *schur = (Schur){.fem = fem, .mobility = mass->mobility, .own = fem->Q.nodes};
    int nodes[(fem->dim + 1) * schur->own];
    size_t velocities = (size_t)fem->mesh->owned_cells * (size_t)space_size(fem->V);
    Rows rows = {0};
    /* A flux with the pressure's gradient in it reaches the whole neighbour. */
    for (int whole = 0; whole < 2; whole++) {
        schur->reach = reached_nodes(fem, whole, nodes);
        schur->width = schur->own + (fem->dim + 1) * schur->reach;
        free(rows.G);
        free(rows.constant);
        rows = (Rows){.schur = schur, .nodes = nodes};
        rows.G = NEW(float, (size_t)schur->width *velocities);
        rows.constant = NEW(double, velocities);
        PetscCall(form_couplings(B, false, collect, &rows));
        if (!world_any(rows.all - rows.kept > 1e-9 * rows.all))
            break;
    }
    number_slots(schur, &rows);
    multiply(schur, &rows, mass);
    free(rows.G);
    free(rows.constant);
    return 0;
}

void schur_destroy(Schur *schur) {
    if (!schur)
        return;
    free(schur->dofs);
    free(schur->S);
    free(schur);
}

static SingleVector *batch_matrix(const Schur *schur, int batch) {
    return schur->S + (size_t)batch * (size_t)triangle(schur->width);
}

/* From the stored form: takes the other rows and columns away from the first. */
static void change_basis(int width, double *S) {
    for (int i = 0; i < width; i++)
        for (int j = 1; j < width; j++)
            S[i * width] -= S[i * width + j];
    for (int i = 1; i < width; i++)
        array_add((size_t)width, -1, &S[i * width], S);
}

void schur_patch(const Schur *schur, Local cell, double *S_K) {
    int width = schur->width;
    const SingleVector *S = batch_matrix(schur, cell / TF_LANES);
    for (int i = 0; i < width; i++)
        for (int j = 0; j <= i; j++)
            S_K[i * width + j] = S_K[j * width + i] = (*S++)[cell % TF_LANES];
    change_basis(width, S_K);
}

static TfVector mobility_of(const Schur *schur, int batch) {
    Lanes lanes = lanes_of_batch(batch, schur->fem->mesh->owned_cells);
    TfVector mobility;
    tf_gather(&mobility, schur->mobility, lanes.cell, 1, 1);
    return mobility;
}

/* Rows i and i + 1 of the lower triangle, and their mirror images. A pair halves the loads. */
TF_INLINE void multiply_rows(int i, const SingleVector *S, const TfVector *in, TfVector *out) {
    const SingleVector *next = S + i + 1;
    TfVector x = in[i], y = in[i + 1], between = widen(next[i]);
    TfVector first = widen(S[i]) * x + between * y, second = between * x + widen(next[i + 1]) * y;
    for (int j = 0; j < i; j++) {
        TfVector a = widen(S[j]), b = widen(next[j]);
        first += a * in[j];
        second += b * in[j];
        out[j] += a * x + b * y;
    }
    out[i] = first;
    out[i + 1] = second;
}

static void apply_batch(const Schur *schur, int batch, const double *x, double *y) {
    int width = schur->width;
    const Local *dofs = schur->dofs + (size_t)batch * (size_t)width * TF_LANES;
    const SingleVector *S = batch_matrix(schur, batch);
    TfVector in[width], out[width], base, mobility = mobility_of(schur, batch);
    tf_gather(&base, x, dofs, 1, 1);
    in[0] = mobility * base;
    for (int i = 1; i < width; i++) {
        tf_gather(&in[i], x, &dofs[i * TF_LANES], 1, 1);
        in[i] = mobility * (in[i] - base);
    }
    out[0] = widen(S[0]) * in[0];
    for (int i = width % 2; i < width; i += 2)
        multiply_rows(i, S + triangle(i), in, out);
    for (int i = width - 1; i >= 0; i--) {
        tf_scatter_add(y, &dofs[i * TF_LANES], TF_LANES, 1, 1, &out[i]);
        out[0] -= out[i];
    }
}

PetscErrorCode schur_apply(const Schur *schur, double *x, double *y) {
    const Mesh *mesh = schur->fem->mesh;
    PetscCall(halo_update(mesh->near_halo, schur->own, x));
    memset(y, 0, (size_t)mesh->near_cells * (size_t)schur->own * sizeof *y);
    for (int batch = 0; batch < batch_count(mesh->owned_cells); batch++)
        apply_batch(schur, batch, x, y);
    PetscCall(PetscLogFlops(2.0 * schur->width * schur->width * mesh->owned_cells));
    return halo_reduce(mesh->near_halo, schur->own, y, MPI_SUM);
}

static TfVector stored_entry(const SingleVector *S, int i, int j) {
    return widen(S[triangle(PetscMax(i, j)) + PetscMin(i, j)]);
}

/* Stored row i against the first basis function, which is the constant less all the others. */
static TfVector against_first(const SingleVector *S, int width, int i) {
    TfVector sum = stored_entry(S, i, 0);
    for (int k = 1; k < width; k++)
        sum -= stored_entry(S, i, k);
    return sum;
}

/* Of S_K itself. */
static TfVector entry_of(const SingleVector *S, int width, int i, int j) {
    if (i > 0 && j > 0)
        return stored_entry(S, i, j);
    TfVector sum = against_first(S, width, i + j);
    for (int k = 1; i + j == 0 && k < width; k++)
        sum -= against_first(S, width, k);
    return sum;
}

/* Adds the part of S_K in slots first .. first + count - 1, which all lie in one cell. */
static void add_diagonal(const Schur *schur, int batch, int first, int count, double *blocks) {
    const Local *dofs = schur->dofs + (size_t)batch * (size_t)schur->width * TF_LANES;
    const SingleVector *S = batch_matrix(schur, batch);
    TfVector mobility = mobility_of(schur, batch);
    for (int j = first; j < first + count; j++) {
        Local node[TF_LANES];
        for (int lane = 0; lane < TF_LANES; lane++)
            node[lane] = dofs[j * TF_LANES + lane] % schur->own;
        for (int i = first; i < first + count; i++) {
            TfVector entry = mobility * entry_of(S, schur->width, i, j);
            for (int lane = 0; lane < TF_LANES; lane++)
                blocks[(ptrdiff_t)dofs[i * TF_LANES + lane] * schur->own + node[lane]] +=
                    entry[lane];
        }
    }
}

PetscErrorCode schur_diagonal(const Schur *schur, double *blocks) {
    const Mesh *mesh = schur->fem->mesh;
    int size = schur->own * schur->own;
    memset(blocks, 0, (size_t)mesh->near_cells * (size_t)size * sizeof *blocks);
    for (int batch = 0; batch < batch_count(mesh->owned_cells); batch++) {
        add_diagonal(schur, batch, 0, schur->own, blocks);
        for (int first = schur->own; first < schur->width; first += schur->reach)
            add_diagonal(schur, batch, first, schur->reach, blocks);
    }
    return halo_reduce(mesh->near_halo, size, blocks, MPI_SUM);
}
