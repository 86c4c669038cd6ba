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

static double *cache_at(const Form *form, int integral, int batch) {
    size_t size = (size_t)form->compiled->integrals[integral].cache_size * TF_LANES;
    double *cache = form->integrals[integral].cache;
    return cache ? cache + (size_t)batch * size : NULL;
}

static void run_stage(const Form *form, Mode mode, TfArguments arguments, int stage) {
    for (int i = 0; i < form->compiled->integral_count; i++) {
        const Domain *domain = form->integrals[i].domain;
        int first = domain->stage_start[stage], count = domain->stage_start[stage + 1] - first;
        if (count == 0)
            continue;
        arguments.cache = cache_at(form, i, first);
        kernel_of(&form->compiled->integrals[i], mode)(&arguments, domain->batches + first, count);
    }
}

static void clear(double *y, int size, Local first, Local end) {
    if (size > 0)
        memset(y + (size_t)first * (size_t)size, 0,
               (size_t)(end - first) * (size_t)size * sizeof(double));
}

/* The stages that touch no ghost. If `size` is not 0, each chunk of the result is cleared just
 * before its turn, which saves a pass through memory. */
static void run_interior(const Form *form, Mode mode, TfArguments arguments, int size) {
    const Mesh *mesh = form->fem->mesh;
    for (int s = 0; s < chunk_count(mesh); s++) {
        clear(arguments.y, size, s * CHUNK_CELLS,
              PetscMin((s + 1) * CHUNK_CELLS, mesh->owned_cells));
        run_stage(form, mode, arguments, s);
    }
}

static void run_border(const Form *form, Mode mode, TfArguments arguments, int size) {
    const Mesh *mesh = form->fem->mesh;
    clear(arguments.y, size, mesh->owned_cells, mesh->near_cells);
    for (int s = chunk_count(mesh); s < stage_count(mesh); s++)
        run_stage(form, mode, arguments, s);
}

static void run(Form *form, Mode mode, const double *x, double *y, int size) {
    TfArguments arguments = form_arguments(form);
    arguments.x = x;
    arguments.y = y;
    run_interior(form, mode, arguments, size);
    run_border(form, mode, arguments, size);
}

static void count_flops(const Form *form) {
    double flops = 0;
    for (int i = 0; i < form->compiled->integral_count; i++)
        flops += form->compiled->integrals[i].flops * TF_LANES * form->integrals[i].domain->count;
    (void)PetscLogFlops(flops);
}

double form_local_integral(Form *form) {
    double sum = 0;
    TfArguments arguments = form_arguments(form);
    arguments.y = &sum;
    run_interior(form, EVALUATE, arguments, 0);
    run_stage(form, EVALUATE, arguments, chunk_count(form->fem->mesh));
    return sum;
}

/* Clears a result that lies on facets. Returns the size left for the loops to clear in a cell. */
static int start_result(const Form *form, double *y) {
    const TfForm *compiled = form->compiled;
    if (!compiled->test.on_facets)
        return space_size(compiled->test);
    Local facets = form->fem->mesh->boundary_facets;
    for (int i = 0; i < compiled->integral_count; i++)
        if (compiled->integrals[i].measure == TF_INTERIOR_FACET)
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
    size_t size = (size_t)form->compiled->integrals[i].cache_size * TF_LANES;
    free(integral->cache);
    integral->capacity = integral->domain->count;
    integral->cache = NEW(double, size *(size_t)integral->capacity);
}

void form_prepare(Form *form) {
    form_arguments(form);
    for (int i = 0; i < form->compiled->integral_count; i++)
        reserve_cache(form, i);
    run(form, PREPARE, NULL, NULL, 0);
}

void form_prepare_label(Form *form, const char *label) {
    TfArguments arguments = form_arguments(form);
    for (int i = 0; i < form->compiled->integral_count; i++) {
        const Domain *domain = form->integrals[i].domain;
        if (strcmp(domain->label, label) != 0)
            continue;
        reserve_cache(form, i);
        arguments.cache = cache_at(form, i, 0);
        form->compiled->integrals[i].prepare(&arguments, domain->batches, domain->count);
    }
}

void form_release(Form *form) {
    for (int i = 0; i < form->compiled->integral_count; i++) {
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
    TfArguments arguments = form_arguments(form);
    arguments.x = x;
    arguments.y = y;
    PetscCall(halo_begin(halo, trial_size, x));
    run_interior(form, ACTION, arguments, size);
    PetscCall(halo_end(halo, trial_size, x));
    run_border(form, ACTION, arguments, size);
    count_flops(form);
    return 0;
}

void form_blocks(Form *form, double *blocks) {
    int nodes = form->compiled->test.nodes;
    run(form, BLOCK, NULL, blocks, nodes * nodes);
}

void form_neighbour_blocks(Form *form, NeighbourVisitor visit, void *context) {
    int nodes = form->compiled->test.nodes;
    TfArguments arguments = form_arguments(form);
    for (int i = 0; i < form->compiled->integral_count; i++) {
        const TfIntegral *integral = &form->compiled->integrals[i];
        const Domain *domain = form->integrals[i].domain;
        arguments.y = NEW(double, 2 * nodes * nodes * TF_LANES);
        for (int b = 0; integral->coupling && b < domain->count; b++) {
            arguments.cache = cache_at(form, i, b);
            integral->coupling(&arguments, &domain->batches[b], 1);
            visit(context, &domain->batches[b], arguments.y);
        }
        free(arguments.y);
    }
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
    TfArguments arguments = form_arguments(form);
    arguments.y = NEW(double, TF_LANES * 2 * v.m * 2 * v.n);
    for (int i = 0; i < compiled->integral_count; i++) {
        const TfIntegral *integral = &compiled->integrals[i];
        const Domain *domain = form->integrals[i].domain;
        for (int b = 0; b < domain->count; b++) {
            arguments.cache = cache_at(form, i, b);
            integral->matrix(&arguments, &domain->batches[b], 1);
            PetscCall(visit_batch(&v, integral->measure, &domain->batches[b], arguments.y));
        }
    }
    free(arguments.y);
    return 0;
}
