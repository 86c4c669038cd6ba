#include "flow/relief.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/array.h"
#include "fem/matrix.h"

struct Relief {
    const Fem *fem;
    const Mass *mass;
    const Function *rho;
    double *rho_n;    /* [owned cell] */
    double *withheld; /* in the velocity space */
};

Relief *relief_create(Fem *fem, const Mass *mass) {
    Relief *relief = NEW(Relief, 1);
    *relief = (Relief){fem, mass, fem_function(fem, "rho", fem->P0),
                       NEW(double, fem->mesh->owned_cells), near_array(fem, fem->V)};
    return relief;
}

void relief_destroy(Relief *relief) {
    if (!relief)
        return;
    free(relief->rho_n);
    free(relief->withheld);
    free(relief);
}

void relief_keep_density(Relief *relief) {
    if (relief)
        memcpy(relief->rho_n, relief->rho->values,
               (size_t)relief->fem->mesh->owned_cells * sizeof(double));
}

PetscErrorCode relief_withhold(Relief *relief, const double *Bp, double *d) {
    if (!relief)
        return 0;
    size_t n = (size_t)space_size(relief->fem->V);
    for (size_t cell = 0; cell < (size_t)relief->fem->mesh->owned_cells; cell++) {
        double share = PetscMax(1 - relief->rho->values[cell] / relief->rho_n[cell], 0);
#pragma omp simd
        for (size_t i = cell * n; i < (cell + 1) * n; i++) {
            relief->withheld[i] = share * Bp[i];
            d[i] += relief->withheld[i];
        }
    }
    return 0;
}

PetscErrorCode relief_release(Relief *relief, double *u, double *d) {
    if (!relief)
        return 0;
    size_t n = owned_size(relief->fem, relief->fem->V);
    array_add(n, -1, relief->withheld, d);
    mass_solve(relief->mass, relief->withheld, relief->withheld);
    array_add(n, -1, relief->withheld, u);
    return 0;
}
