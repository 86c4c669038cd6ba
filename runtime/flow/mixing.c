#include "flow/mixing.h"

#include <stdlib.h>

#include "base/memory.h"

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

void mixing_apply(Mixing *mixing, Function *u_n, Function *u_nn) {
    if (!mixing)
        return;
    const Fem *fem = mixing->fem;
    form_vector(mixing->mass_form, mixing->mass);
    form_vector(mixing->momentum_form, mixing->momentum);
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        if (mixing->mass[cell] == 0)
            continue;
        /* More may pass through a corner than the cell holds: then it is all new. */
        double mass = fmax(mixing->mass[cell], mixing->rho->values[cell] * fem->mesh->volume[cell]);
        for (int i = 0; i < fem->dim; i++) {
            double change = mixing->momentum[cell * fem->dim + i] / mass;
            for (int node = i * fem->V.nodes; node < (i + 1) * fem->V.nodes; node++) {
                function_at(u_n, cell)[node] += change;
                function_at(u_nn, cell)[node] += change;
            }
        }
    }
}
