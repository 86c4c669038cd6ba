#include "driver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int make_batches(const Entity *entities, int count, TfBatch *batches) {
    int made = 0;
    for (int i = 0; i < count; i++) {
        const Entity *e = &entities[i];
        if (i == 0 || batches[made - 1].count == TF_LANES ||
            memcmp(e->local, e[-1].local, sizeof e->local) != 0)
            batches[made++] = (TfBatch){.local = {(int16_t)e->local[0], (int16_t)e->local[1]}};
        TfBatch *batch = &batches[made - 1];
        for (int lane = batch->count++; lane < TF_LANES; lane++) {
            batch->cell[0][lane] = e->cell[0];
            batch->cell[1][lane] = e->cell[1];
            batch->facet[lane] = e->facet;
        }
    }
    return made;
}

/* Whatever a kernel reads before writing it, or fails to write, then shows in its result. */
static double *poisoned(size_t count) {
    double *memory = aligned_alloc(64, (count / 8 + 1) * 64);
    if (!memory)
        abort();
    for (size_t i = 0; i < count; i++)
        memory[i] = NAN;
    return memory;
}

static void run_matrix(const Job *job, double *cache, const TfBatch *batches, int count) {
    const size_t size = (size_t)job->matrix_size;
    double *y = poisoned((size_t)count * TF_LANES * size), *next = job->matrices;
    job->integral->matrix(&(TfArguments){.cache = cache, .y = y}, batches, count);
    for (int b = 0; b < count; b++) {
        const size_t used = (size_t)batches[b].count * size;
        memcpy(next, y + (size_t)b * TF_LANES * size, used * sizeof *y);
        next += used;
    }
    free(y);
}

static void run_coupling(const Job *job, double *cache, const TfBatch *batches, int count) {
    const int size = 2 * job->block_size;
    const size_t all = (size_t)count * TF_LANES * (size_t)size;
    double *y = memset(poisoned(all), 0, all * sizeof *y), *next = job->couplings;
    job->integral->coupling(&(TfArguments){.cache = cache, .y = y}, batches, count);
    for (int b = 0; b < count; b++)
        for (int lane = 0; lane < batches[b].count; lane++)
            for (int i = 0; i < size; i++)
                *next++ = y[(b * size + i) * TF_LANES + lane];
    free(y);
}

void drive(const Job *job) {
    const TfIntegral *integral = job->integral;
    TfBatch batches[PATCH_FACETS];
    const int count = make_batches(job->patch->entities[integral->measure],
                                   job->patch->count[integral->measure], batches);
    TfArguments arguments = job->arguments;
    if (integral->evaluate) {
        integral->evaluate(&arguments, batches, count);
        return;
    }
    double *cache = poisoned((size_t)count * (size_t)integral->cache_size * TF_LANES);
    arguments.cache = cache;
    integral->prepare(&arguments, batches, count);
    /* The other kernels promise to need nothing but the cache. */
    integral->action(&(TfArguments){.cache = cache, .x = arguments.x, .y = arguments.y}, batches,
                     count);
    run_matrix(job, cache, batches, count);
    if (job->blocks)
        integral->block(&(TfArguments){.cache = cache, .y = job->blocks}, batches, count);
    if (job->couplings)
        run_coupling(job, cache, batches, count);
    free(cache);
}
