#include "flow/mixing.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "fem/matrix.h"

/* An integral over the facets at the surface, with its value for each cell. */
typedef struct {
    Form *form;
    double *values; /* [near cell][component] */
} Intake;

struct Mixing {
    const Fem *fem;
    const Function *rho;
    Intake mass, momentum;
    Intake rough_mass, rough_momentum[2]; /* at levels n and n - 1 */
};

static Intake intake_create(Fem *fem, const char *form, TfSpace space) {
    return (Intake){fem_linear_form(fem, form, space), near_array(fem, space)};
}

Mixing *mixing_create(Fem *fem) {
    TfSpace vectors = fem_cell_space(fem, 0, fem->dim);
    Mixing *mixing = NEW(Mixing, 1);
    *mixing = (Mixing){fem,
                       fem_function(fem, "rho", fem->P0),
                       intake_create(fem, "mixed_mass", fem->P0),
                       intake_create(fem, "mixed_momentum", vectors),
                       intake_create(fem, "rough_mass", fem->P0),
                       {intake_create(fem, "rough_momentum_n", vectors),
                        intake_create(fem, "rough_momentum_nn", vectors)}};
    return mixing;
}

void mixing_destroy(Mixing *mixing) {
    if (!mixing)
        return;
    free(mixing->mass.values);
    free(mixing->momentum.values);
    free(mixing->rough_mass.values);
    free(mixing->rough_momentum[0].values);
    free(mixing->rough_momentum[1].values);
    free(mixing);
}

static void mix_cell(const Mixing *mixing, Local cell, const double *rough_momentum, double *u) {
    const Fem *fem = mixing->fem;
    /* More may pass through a corner than the cell holds: then it is all new. */
    double mass =
        fmax(mixing->mass.values[cell], mixing->rho->values[cell] * fem->mesh->volume[cell]);
    double kept = 1 - mixing->rough_mass.values[cell] / mass;
    for (int i = 0; i < fem->dim; i++) {
        double shift = mixing->momentum.values[cell * fem->dim + i] / mass;
        double brought = rough_momentum[cell * fem->dim + i] / mass;
        for (int j = i * fem->V.nodes; j < (i + 1) * fem->V.nodes; j++)
            u[j] = kept * (u[j] + shift) + brought;
    }
}

PetscErrorCode mixing_apply(Mixing *mixing, Function *u_n, Function *u_nn) {
    if (!mixing)
        return 0;
    const Mesh *mesh = mixing->fem->mesh;
    const Intake *rough = mixing->rough_momentum;
    const Intake *all[] = {&mixing->mass, &mixing->momentum, &mixing->rough_mass, rough, rough + 1};
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++)
        form_vector(all[i]->form, all[i]->values);
    Function *past[] = {u_n, u_nn};
    for (int level = 0; level < 2; level++) {
        for (Local cell = 0; cell < mesh->owned_cells; cell++)
            if (mixing->mass.values[cell] > 0)
                mix_cell(mixing, cell, rough[level].values, function_at(past[level], cell));
        PetscCall(halo_update(mesh->near_halo, past[level]->size, past[level]->values));
    }
    return 0;
}
