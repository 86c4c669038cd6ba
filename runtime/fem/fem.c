#include "fem/fem.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/binding.h"
#include "fem/domain.h"

static void add_whole_domains(Fem *fem) {
    Local count = PetscMax(fem->mesh->facets, fem->mesh->owned_cells);
    bool *all = NEW(bool, count);
    for (Local i = 0; i < count; i++)
        all[i] = true;
    fem_set_domain(fem, TF_CELL, "", all);
    fem_set_domain(fem, TF_INTERIOR_FACET, "", all);
    fem_set_domain(fem, TF_BOUNDARY_FACET, "", all);
    free(all);
}

void fem_add_forms(Fem *fem, const TfFormFile *file) {
    const uint64_t fnv_prime = 0x100000001b3U;
    fem->fingerprint = (fem->fingerprint ^ file->fingerprint) * fnv_prime;
    for (int i = 0; i < file->form_count; i++)
        form_register(fem, &file->forms[i]);
}

Fem *fem_create(const Mesh *mesh, const Variant *variant) {
    int degree = variant->elements->degree;
    Fem *fem = NEW(Fem, 1);
    *fem = (Fem){.mesh = mesh,
                 .dim = mesh->dim,
                 .degree = degree,
                 .elements = variant->elements,
                 .own_forms = variant->own_forms};
    fem->V = fem_cell_space(fem, degree, fem->dim);
    fem->Q = fem_cell_space(fem, degree - 1, 1);
    fem->P0 = fem_cell_space(fem, 0, 1);
    add_whole_domains(fem);
    for (const TfFormFile *const *file = variant->files; *file; file++)
        if (!(*file)->when.text)
            fem_add_forms(fem, *file);
    return fem;
}

void fem_destroy(Fem *fem) {
    if (!fem)
        return;
    for (int i = 0; i < fem->function_count; i++) {
        free(fem->functions[i]->name);
        free(fem->functions[i]->values);
        free(fem->functions[i]->outside);
        free(fem->functions[i]);
    }
    for (int i = 0; i < fem->constant_count; i++) {
        free(fem->constants[i]->name);
        free(fem->constants[i]->values);
        free(fem->constants[i]);
    }
    for (int i = 0; i < fem->domain_count; i++)
        domain_destroy(fem->domains[i]);
    for (int i = 0; i < fem->form_count; i++)
        form_destroy(fem->forms[i]);
    for (int i = 0; i < fem->yielded_count; i++)
        free(fem->yielded[i]);
    free(fem->yielded);
    free(fem->functions);
    free(fem->constants);
    free(fem->domains);
    free(fem->forms);
    free(fem);
}

const TfLagrange *fem_element(const Fem *fem, TfSpace space) {
    if (space.degree > fem->elements->max_degree)
        fail(EXIT_BAD_INPUT, NOWHERE,
             "a form has a coefficient of degree %d; with velocity degree %d the limit is %d",
             space.degree, fem->degree, fem->elements->max_degree);
    return &(space.on_facets ? fem->elements->facet : fem->elements->cell)[space.degree];
}

static TfSpace with_nodes(const Fem *fem, TfSpace space) {
    space.nodes = fem_element(fem, space)->nodes;
    return space;
}

TfSpace fem_cell_space(const Fem *fem, int degree, int components) {
    return with_nodes(fem, (TfSpace){.degree = degree, .components = components});
}

TfSpace fem_facet_space(const Fem *fem, int degree, int components) {
    return with_nodes(fem, (TfSpace){.on_facets = 1, .degree = degree, .components = components});
}

Function *fem_find_function(const Fem *fem, const char *name) {
    for (int i = 0; i < fem->function_count; i++)
        if (!strcmp(fem->functions[i]->name, name))
            return fem->functions[i];
    return NULL;
}

Constant *fem_find_constant(const Fem *fem, const char *name) {
    for (int i = 0; i < fem->constant_count; i++)
        if (!strcmp(fem->constants[i]->name, name))
            return fem->constants[i];
    return NULL;
}

static Function *function_of(Fem *fem, const char *name, TfSpace space, Local count) {
    Function *f = fem_find_function(fem, name);
    if (f && !spaces_match(f->space, space))
        fail(EXIT_BAD_INPUT, NOWHERE, "the name '%s' is taken by a function in another space",
             name);
    if (f)
        return f;
    f = NEW(Function, 1);
    *f = (Function){.space = space, .size = space_size(space), .count = count};
    f->name = format_text("%s", name);
    f->values = NEW(double, (size_t)count *(size_t)f->size);
    APPEND(fem->functions, fem->function_count, f);
    return f;
}

Function *fem_function(Fem *fem, const char *name, TfSpace space) {
    return function_of(fem, name, space, space.on_facets ? fem->mesh->facets : fem->mesh->cells);
}

Function *fem_boundary_function(Fem *fem, const char *name, TfSpace space) {
    Function *f = function_of(fem, name, space, fem->mesh->boundary_facets);
    f->boundary_only = true;
    return f;
}

Function *fem_attribute(Fem *fem, const char *owner, const char *attribute, TfSpace space) {
    char *name = format_text("%s.%s", owner, attribute);
    Function *f = (space.on_facets ? fem_boundary_function : fem_function)(fem, name, space);
    free(name);
    return f;
}

Constant *fem_constant(Fem *fem, const char *name, int size) {
    Constant *constant = fem_find_constant(fem, name);
    if (constant && constant->size != size)
        fail(EXIT_BAD_INPUT, NOWHERE, "the name '%s' is taken by a constant of another size", name);
    if (constant)
        return constant;
    constant = NEW(Constant, 1);
    *constant = (Constant){format_text("%s", name), size, NEW(double, size), false};
    APPEND(fem->constants, fem->constant_count, constant);
    return constant;
}

double *fem_state(Fem *fem, const char *kind, const char *name, int size) {
    char *both = format_text("%s %s", kind, name);
    for (char *slash; (slash = strchr(both, '/'));) /* it is a name in a checkpoint */
        *slash = '_';
    Constant *state = fem_constant(fem, both, size);
    state->persistent = true;
    free(both);
    return state->values;
}
