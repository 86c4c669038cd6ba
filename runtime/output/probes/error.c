/* ErrorNorm: how far a field is from a known function, by the integrals of forms/probes.form. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "fem/form.h"
#include "output/probes/probe.h"
#include "output/probes/quantity.h"

enum { ABSOLUTE_ERROR, SQUARED_ERROR, SQUARED_REFERENCE, INTEGRALS };

typedef struct {
    Quantity quantity;
    const Known *known;
    Form *forms[INTEGRALS];
    Function *probed, *reference; /* shared by all probes of this type */
} Error;

/* The form file chooses the spaces. */
static Function *coefficient_of(Fem *fem, const Form *form, const char *name) {
    const TfForm *description = form_description(form);
    for (int i = 0; i < description->coefficient_count; i++) {
        TfSpace space = description->coefficients[i].space;
        if (!strcmp(description->coefficients[i].name, name) && !space.on_facets &&
            space.components == 1)
            return fem_function(fem, name, space);
    }
    fail(EXIT_BAD_INPUT, (Where){description->file, description->line},
         "the form '%s' must use a scalar coefficient '%s' in the cells", description->name, name);
}

static PetscErrorCode create(Probe *probe) {
    static const char *const forms[] = {"absolute_error", "squared_error", "squared_reference"};
    static const char *const columns[] = {"L1", "L2", "relative_L2"};
    Fem *fem = probe->run.fem;
    Error *error = probe->state = NEW(Error, 1);
    error->quantity = quantity_find_scalar(fem, input_string(probe->input, "field"),
                                           input_where(probe->input, "field"));
    error->known = fields_scalar(probe->run.fields, probe->input);
    for (int i = 0; i < INTEGRALS; i++)
        error->forms[i] = fem_linear_form(fem, forms[i], fem->P0);
    error->probed = coefficient_of(fem, error->forms[SQUARED_ERROR], "probed");
    error->reference = coefficient_of(fem, error->forms[SQUARED_ERROR], "probed_reference");
    probe_make_table(probe, COUNT(columns), columns);
    return 0;
}

static void interpolate(Quantity from, Function *to) {
    const TfLagrange *element = fem_element(from.fem, to->space);
    for (Local cell = 0; cell < from.fem->mesh->owned_cells; cell++)
        for (size_t node = 0; node < (size_t)element->nodes; node++)
            quantity_evaluate(from, cell, &element->points[node * (size_t)(element->dim + 1)],
                              function_at(to, cell) + node);
}

/* The colour and what follows from it are cell means, so they are compared with cell means. */
static void set_reference(const Error *error, const Clock *clock, double *work) {
    const Fem *fem = error->quantity.fem;
    const Function *f = error->quantity.function;
    if (f->space.degree > 0 || !strcmp(f->name, "p")) {
        known_interpolate(error->known, clock, error->reference, 0, NULL, 0);
        return;
    }
    known_sample(error->known, clock, fem->P0, NULL, fem->mesh->owned_cells, work);
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++)
        for (int node = 0; node < error->reference->size; node++)
            function_at(error->reference, cell)[node] = work[cell];
}

static PetscErrorCode write_norms(Probe *probe, const Clock *clock) {
    const Mesh *mesh = probe->run.fem->mesh;
    const Error *error = probe->state;
    double *in_cell = NEW(double, mesh->cells), sums[INTEGRALS] = {0};
    interpolate(error->quantity, error->probed);
    set_reference(error, clock, in_cell);
    for (int i = 0; i < INTEGRALS; i++) {
        form_vector(error->forms[i], in_cell);
        for (Local cell = 0; cell < mesh->owned_cells; cell++)
            sums[i] += in_cell[cell];
    }
    free(in_cell);
    PetscCall(probe_sum(probe, INTEGRALS, sums));
    double L2 = sqrt(sums[SQUARED_ERROR]);
    double norms[] = {sums[ABSOLUTE_ERROR], L2, L2 == 0 ? 0 : L2 / sqrt(sums[SQUARED_REFERENCE])};
    probe_add_row(probe, clock, COUNT(norms), norms);
    return 0;
}

const ProbeType error_probe = {"ErrorNorm", create, write_norms, free, NULL};
