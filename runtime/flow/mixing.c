#include "flow/mixing.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/halo.h"

struct Mixing {
    const Fem *fem;
    const Function *rho;
    Form *mass_form, *momentum_form;
    double *mass, *momentum; /* [near cell], [near cell][dim] */
};

Mixing *mixing_create(Fem *fem) {
    Mixing *mixing = NEW(Mixing, 1);
    *mixing = (Mixing){fem,
                       fem_function(fem, "rho", fem->P0),
                       fem_linear_form(fem, "mixed_mass", fem->P0),
                       fem_linear_form(fem, "mixed_momentum", fem_cell_space(fem, 0, fem->dim)),
                       NEW(double, fem->mesh->near_cells),
                       NEW(double, (size_t)fem->mesh->near_cells *(size_t)fem->dim)};
    return mixing;
}

void mixing_destroy(Mixing *mixing) {
    if (!mixing)
        return;
    free(mixing->mass);
    free(mixing->momentum);
    free(mixing);
}

PetscErrorCode mixing_apply(Mixing *mixing, Function *u_n, Function *u_nn) {
    if (!mixing)
        return 0;
    const Fem *fem = mixing->fem;
    double *change = mixing->momentum;
    form_vector(mixing->mass_form, mixing->mass);
    form_vector(mixing->momentum_form, change);
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        /* More may pass through a corner than the cell holds: then it is all new. */
        double mass = fmax(mixing->mass[cell], mixing->rho->values[cell] * fem->mesh->volume[cell]);
        for (int i = 0; i < fem->dim; i++)
            change[cell * fem->dim + i] /= mass;
    }
    PetscCall(halo_update(fem->mesh->near_halo, fem->dim, change));
    size_t nodes = (size_t)fem->V.nodes;
    for (size_t i = 0; i < (size_t)fem->mesh->near_cells * (size_t)fem->dim; i++)
        for (size_t j = i * nodes; change[i] != 0 && j < (i + 1) * nodes; j++) {
            u_n->values[j] += change[i];
            u_nn->values[j] += change[i];
        }
    return 0;
}
