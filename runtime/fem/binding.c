#include "fem/binding.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/domain.h"

static const char *const KINDS[] = {"a functional", "a linear form", "a bilinear form"};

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
        if (fem->forms[i]->compiled->role != TF_ADDITION &&
            !strcmp(fem->forms[i]->compiled->name, name))
            return fem->forms[i];
    return NULL;
}

static void add_integrals(Form *form, Form *owner) {
    form->integrals =
        reallocate(form->integrals, (size_t)(form->count + owner->count), sizeof *form->integrals);
    for (int i = 0; i < owner->count; i++)
        form->integrals[form->count++] = (BoundIntegral){.compiled = owner->integrals[i].compiled,
                                                         .owner = owner->integrals[i].owner};
}

void form_register(Fem *fem, const TfForm *compiled) {
    const Form *twin = find(fem, compiled->name);
    if (twin && compiled->role != TF_ADDITION)
        fail(EXIT_BAD_INPUT, place_of(compiled), "form '%s' is already defined at %s:%d",
             compiled->name, twin->compiled->file, twin->compiled->line);
    Form *form = NEW(Form, 1);
    form->fem = fem;
    form->compiled = compiled;
    form->functions = NEW(const Function *, compiled->coefficient_count);
    form->coefficients = NEW(const double *, compiled->coefficient_count);
    form->constants = NEW(const double *, compiled->constant_count);
    form->jumps = NEW(double, compiled->coefficient_count);
    form->integrals = NEW(BoundIntegral, integral_count(compiled));
    for (; form->count < integral_count(compiled); form->count++)
        form->integrals[form->count] =
            (BoundIntegral){&compiled->integrals[form->count], .owner = form};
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

bool form_is_empty(const Form *form) {
    return form->count == 0;
}

static void expect_space(const TfForm *form, const char *role, TfSpace found, TfSpace wanted) {
    if (!spaces_match(found, wanted))
        fail(EXIT_BAD_INPUT, place_of(form),
             "form '%s' has its %s function in %s, but the solver needs it in %s", form->name, role,
             space_name(found).text, space_name(wanted).text);
}

static void expect_arguments(const TfForm *form, int rank, TfSpace test, TfSpace trial) {
    if (form->rank != rank)
        fail(EXIT_BAD_INPUT, place_of(form), "form '%s' is %s, but the solver needs %s%s",
             form->name, KINDS[form->rank], KINDS[rank],
             form->role == TF_ADDITION && rank == 2 ? "; add a force to the form NAME_rhs" : "");
    if (rank >= 1)
        expect_space(form, "test", form->test, test);
    if (rank == 2)
        expect_space(form, "trial", form->trial, trial);
}

static bool adds_to(const Form *addition, const char *name) {
    return addition->compiled->role == TF_ADDITION && !strcmp(addition->compiled->name, name);
}

static Form *claim(Fem *fem, const char *name, int rank, TfSpace test, TfSpace trial) {
    Form *form = find(fem, name);
    if (!form)
        fail(EXIT_BAD_INPUT, NOWHERE,
             "form '%s' is missing: the solver needs %s of that name; add 'form %s = ...' to a "
             ".form file and run make",
             name, KINDS[rank], name);
    expect_arguments(form->compiled, rank, test, trial);
    for (int i = 0; i < fem->form_count && !form->claimed; i++)
        if (adds_to(fem->forms[i], name)) {
            expect_arguments(fem->forms[i]->compiled, rank, test, trial);
            fem->forms[i]->claimed = true;
            add_integrals(form, fem->forms[i]);
        }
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
    const Form *other = find(form->fem, name);
    if (!other || !other->claimed)
        add_integrals(form, claim(form->fem, name, own->rank, own->test, own->trial));
}

const TfForm *fem_form_with_role(const Fem *fem, TfRole role, int number) {
    for (int i = 0; i < fem->form_count; i++)
        if (fem->forms[i]->compiled->role == role && number-- == 0)
            return fem->forms[i]->compiled;
    return NULL;
}

static bool is_report(const Form *form) {
    return form->compiled->rank == 0 && form->compiled->role == TF_NAMED;
}

Form *fem_next_functional(Fem *fem) {
    for (int i = 0; i < fem->form_count; i++)
        if (is_report(fem->forms[i]) && !fem->forms[i]->claimed)
            return fem_functional(fem, fem->forms[i]->compiled->name);
    return NULL;
}

static bool first_unbound(const Fem *fem, const TfForm *form, Unbound *unbound) {
    for (int i = 0; i < form->coefficient_count; i++) {
        const TfCoefficient *c = &form->coefficients[i];
        *unbound = (Unbound){UNBOUND_COEFFICIENT,
                             bound_name(fem, form, c->name),
                             {c->file, c->line},
                             .space = c->space};
        if (!fem_find_function(fem, unbound->name))
            return true;
    }
    for (int i = 0; i < form->constant_count; i++) {
        const TfConstant *c = &form->constants[i];
        *unbound = (Unbound){
            UNBOUND_CONSTANT, bound_name(fem, form, c->name), {c->file, c->line}, .size = c->size};
        if (!fem_find_constant(fem, unbound->name))
            return true;
    }
    for (int i = 0; i < integral_count(form); i++) {
        const TfIntegral *c = &form->integrals[i];
        *unbound = (Unbound){UNBOUND_LABEL, bound_name(fem, form, c->label), place_of(form),
                             .measure = c->measure};
        if (!domain_find(fem, c->measure, unbound->name))
            return true;
    }
    return false;
}

bool fem_unbound(const Fem *fem, Unbound *unbound) {
    for (int i = 0; i < fem->form_count; i++) {
        const Form *form = fem->forms[i];
        bool used = form->claimed || is_report(form);
        if (used && first_unbound(fem, form->compiled, unbound))
            return true;
    }
    return false;
}

static const Function *bind_function(const Form *form, const TfCoefficient *c) {
    const Function *f =
        fem_find_function(form->fem, bound_name(form->fem, form->compiled, c->name));
    Where where = {c->file, c->line};
    if (!spaces_match(f->space, c->space))
        fail(EXIT_BAD_INPUT, where, "coefficient '%s' is declared in %s, but it lies in %s",
             c->name, space_name(c->space).text, space_name(f->space).text);
    if (f->boundary_only && (c->measures & 1U << TF_INTERIOR_FACET))
        fail(EXIT_BAD_INPUT, where, "'%s' has values on the boundary alone, but is used in dS",
             c->name);
    return f;
}

static const double *bind_constant(const Form *form, const TfConstant *c) {
    const Constant *constant =
        fem_find_constant(form->fem, bound_name(form->fem, form->compiled, c->name));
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
        form->functions[i] = bind_function(form, &compiled->coefficients[i]);
    for (int i = 0; i < compiled->constant_count; i++)
        form->constants[i] = bind_constant(form, &compiled->constants[i]);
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

static void refuse_stray_additions(const Fem *fem) {
    const TfForm *form;
    for (int i = 0; (form = fem_form_with_role(fem, TF_ADDITION, i)); i++)
        if (!find(fem, form->name))
            fail(EXIT_BAD_INPUT, place_of(form), "there is no form '%s' to add these terms to",
                 form->name);
}

void fem_bind(Fem *fem) {
    refuse_stray_additions(fem);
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
        if (integral->domain)
            continue;
        const char *label = bound_name(form->fem, integral->owner->compiled, c->label);
        integral->domain =
            domain_part(form->fem, domain_find(form->fem, c->measure, label), c->part);
    }
}
