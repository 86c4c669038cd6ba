#include "flow/hybrid/calming.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/form.h"

struct Calming {
    const Fem *fem;
    const Function *w_n, *w_star, *rho, *u_n, *w_mesh;
    Function *w_half, *w_limited;
    bool *light; /* [owned cell]: it holds some of the light fluid */
};

Calming *calming_create(Fem *fem) {
    Calming *calming = NEW(Calming, 1);
    *calming = (Calming){.fem = fem,
                         .w_n = fem_function(fem, "w_n", fem->V),
                         .w_star = fem_function(fem, "w_star", fem->V),
                         .u_n = fem_function(fem, "u_n", fem->V),
                         .w_mesh = fem_find_function(fem, "mesh/velocity"),
                         .rho = fem_function(fem, "rho", fem->P0),
                         .w_half = fem_function(fem, "w_half", fem->V),
                         .w_limited = fem_function(fem, "w_limited", fem->V),
                         .light = NEW(bool, fem->mesh->owned_cells)};
    return calming;
}

void calming_destroy(Calming *calming) {
    if (calming)
        free(calming->light);
    free(calming);
}

PetscErrorCode calming_update(Calming *calming, Limiter *limiter) {
    double rho_light = *fem_find_constant(calming->fem, "rho_light")->values;
    for (Local cell = 0; cell < calming->fem->mesh->owned_cells; cell++)
        calming->light[cell] = calming->rho->outside[cell] == rho_light;
    function_combine(calming->w_half, 0.5, calming->w_n, 0.5, calming->w_star);
    if (calming->w_mesh)
        function_combine(calming->w_half, 1, calming->w_half, 1, calming->w_mesh);
    function_copy(calming->w_limited, calming->w_half);
    return limiter_apply(limiter, calming->w_limited, calming->u_n, calming->light);
}
