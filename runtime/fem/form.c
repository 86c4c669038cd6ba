/* The loops of form.h. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/binding.h"
#include "fem/domain.h"
#include "fem/halo.h"

typedef enum { EVALUATE, PREPARE, ACTION, BLOCK } Mode;

static TfKernel kernel_of(const TfIntegral *integral, Mode mode) {
    const TfKernel kernels[] = {integral->evaluate, integral->prepare, integral->action,
                                integral->block};
    return kernels[mode];
}

/* For the batches from `first` on. */
static TfArguments arguments_at(const BoundIntegral *integral, int first, const double *x,
                                double *y) {
    const Form *owner = integral->owner;
    size_t size = (size_t)integral->compiled->cache_size * TF_LANES;
    return (TfArguments){.vertices = owner->fem->mesh->x,
                         .coefficients = owner->coefficients,
                         .constants = owner->constants,
                         .jumps = owner->jumps,
                         .pieces =
                             integral->domain->pieces ? integral->domain->pieces + first : NULL,
                         .cache = integral->cache ? integral->cache + (size_t)first * size : NULL,
                         .x = x,
                         .y = y};
}

static void run_stage(const Form *form, Mode mode, const double *x, double *y, int stage) {
    for (int i = 0; i < form->count; i++) {
        const Domain *domain = form->integrals[i].domain;
        int first = domain->stage_start[stage], count = domain->stage_start[stage + 1] - first;
        if (count == 0)
            continue;
        TfArguments arguments = arguments_at(&form->integrals[i], first, x, y);
        kernel_of(form->integrals[i].compiled, mode)(&arguments, domain->batches + first, count);
    }
}

static void clear(double *y, int size, Local first, Local end) {
    if (size > 0)
        memset(y + (size_t)first * (size_t)size, 0,
               (size_t)(end - first) * (size_t)size * sizeof(double));
}

/* The stages that touch no ghost. If `size` is not 0, each chunk of the result is cleared just
 * before its turn, which saves a pass through memory. */
static void run_interior(const Form *form, Mode mode, const double *x, double *y, int size) {
    const Mesh *mesh = form->fem->mesh;
    for (int s = 0; s < chunk_count(mesh); s++) {
        clear(y, size, s * CHUNK_CELLS, PetscMin((s + 1) * CHUNK_CELLS, mesh->owned_cells));
        run_stage(form, mode, x, y, s);
    }
}

static void run_border(const Form *form, Mode mode, const double *x, double *y, int size) {
    const Mesh *mesh = form->fem->mesh;
    clear(y, size, mesh->owned_cells, mesh->near_cells);
    for (int s = chunk_count(mesh); s < stage_count(mesh); s++)
        run_stage(form, mode, x, y, s);
}

static void run(Form *form, Mode mode, const double *x, double *y, int size) {
    form_refresh(form);
    run_interior(form, mode, x, y, size);
    run_border(form, mode, x, y, size);
}

static void count_flops(const Form *form) {
    double flops = 0;
    for (int i = 0; i < form->count; i++)
        flops += form->integrals[i].compiled->flops * TF_LANES * form->integrals[i].domain->count;
    (void)PetscLogFlops(flops);
}

double form_local_integral(Form *form) {
    double sum = 0;
    form_refresh(form);
    run_interior(form, EVALUATE, NULL, &sum, 0);
    run_stage(form, EVALUATE, NULL, &sum, chunk_count(form->fem->mesh));
    return sum;
}

/* Clears a result that lies on facets. Returns the size left for the loops to clear in a cell. */
static int start_result(const Form *form, double *y) {
    const TfForm *compiled = form->compiled;
    if (!compiled->test.on_facets)
        return space_size(compiled->test);
    Local facets = form->fem->mesh->boundary_facets;
    for (int i = 0; i < form->count; i++)
        if (form->integrals[i].compiled->measure == TF_INTERIOR_FACET)
            facets = form->fem->mesh->facets;
    clear(y, space_size(compiled->test), 0, facets);
    return 0;
}

void form_vector(Form *form, double *b) {
    run(form, EVALUATE, NULL, b, start_result(form, b));
    count_flops(form);
}

void form_add_vector(Form *form, double *b) {
    run(form, EVALUATE, NULL, b, 0);
    count_flops(form);
}

static void reserve_cache(Form *form, int i) {
    BoundIntegral *integral = &form->integrals[i];
    if (integral->capacity >= integral->domain->count)
        return;
    size_t size = (size_t)integral->compiled->cache_size * TF_LANES;
    free(integral->cache);
    /* The cut grows a little from step to step. */
    integral->capacity =
        integral->domain->count + (integral->domain->whole ? integral->domain->count / 8 : 0);
    integral->cache = NEW(double, size *(size_t)integral->capacity);
}

void form_prepare(Form *form) {
    form_refresh(form);
    for (int i = 0; i < form->count; i++)
        reserve_cache(form, i);
    run(form, PREPARE, NULL, NULL, 0);
}

void form_release(Form *form) {
    for (int i = 0; i < form->count; i++) {
        free(form->integrals[i].cache);
        form->integrals[i].cache = NULL;
        form->integrals[i].capacity = 0;
    }
}

void form_apply(Form *form, const double *x, double *y) {
    run(form, ACTION, x, y, start_result(form, y));
    count_flops(form);
}

PetscErrorCode form_exchange_and_apply(Form *form, double *x, double *y) {
    PetscSF halo = form->fem->mesh->near_halo;
    int trial_size = space_size(form->compiled->trial), size = start_result(form, y);
    form_refresh(form);
    PetscCall(halo_begin(halo, trial_size, x));
    run_interior(form, ACTION, x, y, size);
    PetscCall(halo_end(halo, trial_size, x));
    run_border(form, ACTION, x, y, size);
    count_flops(form);
    return 0;
}

void form_blocks(Form *form, double *blocks) {
    int nodes = form->compiled->test.nodes;
    run(form, BLOCK, NULL, blocks, nodes * nodes);
}

void form_neighbour_blocks(Form *form, NeighbourVisitor visit, void *context) {
    int nodes = form->compiled->test.nodes;
    double *blocks = NEW(double, 2 * nodes * nodes * TF_LANES);
    form_refresh(form);
    for (int i = 0; i < form->count; i++) {
        const BoundIntegral *integral = &form->integrals[i];
        for (int b = 0; integral->compiled->coupling && b < integral->domain->count; b++) {
            TfArguments arguments = arguments_at(integral, b, NULL, blocks);
            integral->compiled->coupling(&arguments, &integral->domain->batches[b], 1);
            visit(context, &integral->domain->batches[b], blocks);
        }
    }
    free(blocks);
}

typedef struct {
    CouplingVisitor visit;
    void *context;
    Local rows; /* cells from here on are passed over */
    int m, n;   /* the size of a block */
} Visit;

static PetscErrorCode visit_batch(const Visit *v, TfMeasure measure, const TfBatch *batch,
                                  const double *A) {
    int sides = measure == TF_INTERIOR_FACET ? 2 : 1;
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = 0; i < sides; i++, A += (size_t)(v->m * sides * v->n))
            for (int j = 0; j < sides && batch->cell[i][lane] < v->rows; j++) {
                Coupling coupling = {batch->cell[i][lane], batch->cell[j][lane],
                                     measure == TF_CELL ? NONE : batch->facet[lane],
                                     A + (size_t)(j * v->n), sides * v->n};
                PetscCall(v->visit(v->context, &coupling));
            }
    return 0;
}

PetscErrorCode form_couplings(Form *form, bool ghost_rows_too, CouplingVisitor visit,
                              void *context) {
    const TfForm *compiled = form->compiled;
    const Mesh *mesh = form->fem->mesh;
    Visit v = {visit, context, ghost_rows_too ? mesh->near_cells : mesh->owned_cells,
               space_size(compiled->test), space_size(compiled->trial)};
    double *A = NEW(double, TF_LANES * 2 * v.m * 2 * v.n);
    form_refresh(form);
    for (int i = 0; i < form->count; i++) {
        const BoundIntegral *integral = &form->integrals[i];
        for (int b = 0; b < integral->domain->count; b++) {
            TfArguments arguments = arguments_at(integral, b, NULL, A);
            integral->compiled->matrix(&arguments, &integral->domain->batches[b], 1);
            PetscCall(
                visit_batch(&v, integral->compiled->measure, &integral->domain->batches[b], A));
        }
    }
    free(A);
    return 0;
}
