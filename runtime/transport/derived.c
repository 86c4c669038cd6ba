#include "transport/derived.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/array.h"
#include "fem/halo.h"
#include "fem/matrix.h"
#include "input/names.h"

/* Keys beside which an unknown's name would stand, arrays of a frame, probes' other names, and
 * functions that are registered later. */
static const char RESERVED[] =
    "name selector inside_code mesh_facet_regions map_code file u0 u1 u2 up up0 up1 up2 upp0 upp1 "
    "upp2 cp cpp u_conv level depth points cells source probed probed_reference u_lag pore_share";

typedef struct {
    Function *f;
    Form *moments;
    bool current;
} Field;

struct Derived {
    const Fem *fem;
    int count;
    Field *fields;
};

Function *declared_function(Fem *fem, const TfForm *form) {
    if (fem_find_function(fem, form->name) || name_among(form->name, RESERVED))
        fail(EXIT_BAD_INPUT, (Where){form->file, form->line},
             "the solver has the name '%s' for something else; choose another", form->name);
    Function *f = fem_function(fem, form->name, form->test);
    f->persistent = f->shown = true;
    return f;
}

Derived *derived_create(Fem *fem) {
    Derived *derived = NEW(Derived, 1);
    derived->fem = fem;
    for (const TfForm *form; (form = fem_form_with_role(fem, TF_DERIVED, derived->count));) {
        Field field = {declared_function(fem, form),
                       .moments = fem_linear_form(fem, form->name, form->test)};
        field.f->derivable = true;
        derived->fields = reallocate(derived->fields, (size_t)derived->count + 1, sizeof field);
        derived->fields[derived->count++] = field;
    }
    return derived;
}

void derived_destroy(Derived *derived) {
    free(derived->fields);
    free(derived);
}

PetscErrorCode derived_project(const Fem *fem, Form *moments, Function *f) {
    const double *inverse_mass = fem_element(fem, f->space)->inverse_mass;
    size_t n = (size_t)f->space.nodes, size = (size_t)f->size;
    double *b = near_array(fem, f->space);
    form_vector(moments, b);
    for (size_t i = 0; i < owned_size(fem, f->space); i++)
        f->values[i] =
            array_dot(n, inverse_mass + i % n * n, b + i / n * n) / fem->mesh->volume[i / size];
    free(b);
    return halo_update(fem->mesh->near_halo, f->size, f->values);
}

/* In a circle of fields, the one that closes it is read as it was. */
static PetscErrorCode update(Derived *derived, Field *field) {
    if (field->current)
        return 0;
    field->current = true;
    const TfForm *form = form_description(field->moments);
    for (int c = 0; c < form->coefficient_count; c++)
        for (int i = 0; i < derived->count; i++)
            if (!strcmp(form->coefficients[c].name, derived->fields[i].f->name))
                PetscCall(update(derived, &derived->fields[i]));
    return derived_project(derived->fem, field->moments, field->f);
}

PetscErrorCode derived_update(Derived *derived) {
    for (int i = 0; i < derived->count; i++)
        derived->fields[i].current = false;
    for (int i = 0; i < derived->count; i++)
        PetscCall(update(derived, &derived->fields[i]));
    return 0;
}
