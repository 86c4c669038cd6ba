/* An implicit step of high order keeps no bounds, not even for the cell means. So those are cut off
 * first, and what that takes is given back where there is room. Then each cell's slopes are scaled
 * down (Zhang and Shu, J. Comput. Phys. 229, 2010), which keeps the order of a smooth solution. */
#include "transport/bounds.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/array.h"

static double clamp(double a, double lower, double upper) {
    return a < lower ? lower : a > upper ? upper : a;
}

/* It is 0 on a bound, so that clear water stays clear, and never more than the way to either. */
static double room(double mean, double lower, double upper) {
    if (isinf(lower) || isinf(upper))
        return isinf(upper) ? mean - lower : upper - mean;
    return (mean - lower) * (upper - mean) / (upper - lower);
}

static void rescale(int nodes, double *s, double from, double to, double lower, double upper) {
    double theta = 1;
    for (int i = 0; i < nodes; i++) {
        double wanted = to + s[i] - from, allowed = clamp(wanted, lower, upper);
        if (allowed != wanted)
            theta = fmin(theta, (allowed - to) / (wanted - to));
    }
    for (int i = 0; i < nodes; i++)
        s[i] = clamp(to + theta * (s[i] - from), lower, upper);
}

PetscErrorCode bounds_enforce(const Fem *fem, Function *s, double lower, double upper) {
    if (isinf(lower) && isinf(upper))
        return 0;
    const Mesh *mesh = fem->mesh;
    const double *weights = fem_element(fem, s->space)->means;
    const double *pores = fem_find_function(fem, "material/pores")->values;
    enum { CUT_OFF, ROOM, SUMS };
    double *mean = NEW(double, mesh->owned_cells), sums[SUMS] = {0};
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        mean[cell] = array_dot((size_t)s->size, weights, function_at(s, cell));
        double kept = clamp(mean[cell], lower, upper), volume = pores[cell] * mesh->volume[cell];
        sums[CUT_OFF] += (mean[cell] - kept) * volume;
        sums[ROOM] += room(kept, lower, upper) * volume;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, mesh->comm));
    double rate = sums[ROOM] > 0 ? clamp(sums[CUT_OFF] / sums[ROOM], -1, 1) : 0;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double kept = clamp(mean[cell], lower, upper);
        kept = clamp(kept + rate * room(kept, lower, upper), lower, upper);
        rescale(s->size, function_at(s, cell), mean[cell], kept, lower, upper);
    }
    free(mean);
    return 0;
}
