#include "fem/binding.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/domain.h"

typedef struct {
    char text[96];
} SpaceName;

static SpaceName space_name(TfSpace space) {
    SpaceName name;
    snprintf(name.text, sizeof name.text, "%sFunctionSpace(\"%s\", %d)",
             space.components > 1 ? "Vector" : "", space.on_facets ? "Facet" : "DG", space.degree);
    return name;
}

static Where place_of(const TfForm *form) {
    return (Where){form->file, form->line};
}

static Form *find(const Fem *fem, const char *name) {
    for (int i = 0; i < fem->form_count; i++)
        if (!strcmp(fem->forms[i]->compiled->name, name))
            return fem->forms[i];
    return NULL;
}

static void add_integrals(Form *form, Form *owner) {
    int count = integral_count(owner->compiled);
    form->integrals =
        reallocate(form->integrals, (size_t)(form->count + count), sizeof *form->integrals);
    for (int i = 0; i < count; i++)
        form->integrals[form->count++] =
            (BoundIntegral){.compiled = &owner->compiled->integrals[i], .owner = owner};
}

void form_register(Fem *fem, const TfForm *compiled) {
    const Form *twin = find(fem, compiled->name);
    if (twin)
        fail(EXIT_BAD_INPUT, place_of(compiled), "form '%s' is already defined at %s:%d",
             compiled->name, twin->compiled->file, twin->compiled->line);
    Form *form = NEW(Form, 1);
    form->fem = fem;
    form->compiled = compiled;
    form->functions = NEW(const Function *, compiled->coefficient_count);
    form->coefficients = NEW(const double *, compiled->coefficient_count);
    form->constants = NEW(const double *, compiled->constant_count);
    form->jumps = NEW(double, compiled->coefficient_count);
    add_integrals(form, form);
    APPEND(fem->forms, fem->form_count, form);
}

void form_destroy(Form *form) {
    form_release(form);
    free(form->functions);
    free(form->coefficients);
    free(form->constants);
    free(form->jumps);
    free(form->integrals);
    free(form);
}

const TfForm *fem_find_form(const Fem *fem, const char *name) {
    const Form *form = find(fem, name);
    return form ? form->compiled : NULL;
}

const TfForm *form_description(const Form *form) {
    return form->compiled;
}

static void expect_space(const TfForm *form, const char *role, TfSpace found, TfSpace wanted) {
    if (!spaces_match(found, wanted))
        fail(EXIT_BAD_INPUT, place_of(form),
             "form '%s' has its %s function in %s, but the solver needs it in %s", form->name, role,
             space_name(found).text, space_name(wanted).text);
}

static Form *claim(Fem *fem, const char *name, int rank, TfSpace test, TfSpace trial) {
    static const char *const kinds[] = {"a functional", "a linear form", "a bilinear form"};
    Form *form = find(fem, name);
    if (!form)
        fail(EXIT_BAD_INPUT, NOWHERE,
             "form '%s' is missing: the solver needs %s of that name; add 'form %s = ...' to a "
             ".form file and run make",
             name, kinds[rank], name);
    const TfForm *compiled = form->compiled;
    if (compiled->rank != rank)
        fail(EXIT_BAD_INPUT, place_of(compiled), "form '%s' is %s, but the solver needs %s", name,
             kinds[compiled->rank], kinds[rank]);
    if (rank >= 1)
        expect_space(compiled, "test", compiled->test, test);
    if (rank == 2)
        expect_space(compiled, "trial", compiled->trial, trial);
    form->claimed = true;
    return form;
}

Form *fem_functional(Fem *fem, const char *name) {
    return claim(fem, name, 0, fem->P0, fem->P0);
}

Form *fem_linear_form(Fem *fem, const char *name, TfSpace test) {
    return claim(fem, name, 1, test, test);
}

Form *fem_bilinear_form(Fem *fem, const char *name, TfSpace test, TfSpace trial) {
    return claim(fem, name, 2, test, trial);
}

void form_join(Form *form, const char *name) {
    const TfForm *own = form->compiled;
    add_integrals(form, claim(form->fem, name, own->rank, own->test, own->trial));
}

Form *fem_next_functional(Fem *fem) {
    for (int i = 0; i < fem->form_count; i++)
        if (fem->forms[i]->compiled->rank == 0 && !fem->forms[i]->claimed)
            return fem_functional(fem, fem->forms[i]->compiled->name);
    return NULL;
}

static bool first_unbound(const Fem *fem, const TfForm *form, Unbound *unbound) {
    for (int i = 0; i < form->coefficient_count; i++) {
        const TfCoefficient *c = &form->coefficients[i];
        *unbound = (Unbound){UNBOUND_COEFFICIENT, c->name, {c->file, c->line}, .space = c->space};
        if (!fem_find_function(fem, c->name))
            return true;
    }
    for (int i = 0; i < form->constant_count; i++) {
        const TfConstant *c = &form->constants[i];
        *unbound = (Unbound){UNBOUND_CONSTANT, c->name, {c->file, c->line}, .size = c->size};
        if (!fem_find_constant(fem, c->name))
            return true;
    }
    for (int i = 0; i < integral_count(form); i++) {
        const TfIntegral *c = &form->integrals[i];
        *unbound = (Unbound){UNBOUND_LABEL, c->label, place_of(form), .measure = c->measure};
        if (!domain_find(fem, c->measure, c->label))
            return true;
    }
    return false;
}

bool fem_unbound(const Fem *fem, Unbound *unbound) {
    for (int i = 0; i < fem->form_count; i++) {
        const Form *form = fem->forms[i];
        bool used = form->claimed || form->compiled->rank == 0;
        if (used && first_unbound(fem, form->compiled, unbound))
            return true;
    }
    return false;
}

static const Function *bind_function(const Fem *fem, const TfCoefficient *c) {
    const Function *f = fem_find_function(fem, c->name);
    Where where = {c->file, c->line};
    if (!spaces_match(f->space, c->space))
        fail(EXIT_BAD_INPUT, where, "coefficient '%s' is declared in %s, but it lies in %s",
             c->name, space_name(c->space).text, space_name(f->space).text);
    if (f->boundary_only && (c->measures & 1U << TF_INTERIOR_FACET))
        fail(EXIT_BAD_INPUT, where, "'%s' has values on the boundary alone, but is used in dS",
             c->name);
    return f;
}

static const double *bind_constant(const Fem *fem, const TfConstant *c) {
    const Constant *constant = fem_find_constant(fem, c->name);
    if (constant->size != c->size)
        fail(EXIT_BAD_INPUT, (Where){c->file, c->line},
             "constant '%s' is declared with %d components, but it has %d", c->name, c->size,
             constant->size);
    return constant->values;
}

static void bind(Form *form) {
    const TfForm *compiled = form->compiled;
    Unbound unbound;
    if (first_unbound(form->fem, compiled, &unbound))
        fail(EXIT_BAD_INPUT, unbound.where, "form '%s' uses '%s', which nothing has given a value",
             compiled->name, unbound.name);
    for (int i = 0; i < compiled->coefficient_count; i++)
        form->functions[i] = bind_function(form->fem, &compiled->coefficients[i]);
    for (int i = 0; i < compiled->constant_count; i++)
        form->constants[i] = bind_constant(form->fem, &compiled->constants[i]);
    form->bound = true;
}

/* formc moves the terms of a bilinear form that lack the trial function to NAME_rhs. */
static void refuse_lost_terms(const Fem *fem, const TfForm *form) {
    char *name = format_text("%s_rhs", form->name);
    const Form *rest = find(fem, name);
    free(name);
    if (form->rank == 2 && rest && !rest->claimed)
        fail(EXIT_BAD_INPUT, place_of(rest->compiled),
             "form '%s' has terms without its trial function, and the solver has no place for "
             "them; move them to the momentum or the continuity equation",
             form->name);
}

void fem_bind(Fem *fem) {
    for (int i = 0; i < fem->form_count; i++)
        if (fem->forms[i]->claimed) {
            refuse_lost_terms(fem, fem->forms[i]->compiled);
            bind(fem->forms[i]);
        }
}

static void point_at_values(Form *form) {
    if (!form->bound)
        bind(form);
    for (int i = 0; i < form->compiled->coefficient_count; i++) {
        const Function *f = form->functions[i];
        form->coefficients[i] = f->outside ? f->outside : f->values;
        form->jumps[i] = f->jump;
    }
}

void form_refresh(Form *form) {
    for (BoundIntegral *integral = form->integrals; integral < form->integrals + form->count;
         integral++) {
        const TfIntegral *c = integral->compiled;
        point_at_values(integral->owner);
        if (!integral->domain)
            integral->domain =
                domain_part(form->fem, domain_find(form->fem, c->measure, c->label), c->part);
    }
}
