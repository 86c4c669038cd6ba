#include "transport/unknowns.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "solve/equation.h"
#include "transport/bounds.h"
#include "transport/conditions.h"
#include "transport/derived.h"

typedef struct {
    const TfForm *form;
    Function *s, *old, *older;
    double *weights; /* of these three in dt ds/dt */
    Form *start;     /* the moments of its first values unless the case has some; or null */
    Conditions *conditions;
    Equation *equation;
} Unknown;

struct Unknowns {
    const Fem *fem;
    int count;
    Unknown *all;
};

static PetscErrorCode create(Fem *fem, Fields *fields, const Boundaries *boundaries, Unknown *u) {
    const char *name = u->form->name;
    char *weights = format_text("%s.weights", name), *start = format_text("%s.start", name);
    u->s = declared_function(fem, u->form);
    u->old = fem_attribute(fem, name, "old", u->s->space);
    u->older = fem_attribute(fem, name, "older", u->s->space);
    u->old->persistent = u->old->derivable = true;
    u->weights = fem_constant(fem, weights, 3)->values;
    u->start = fem_find_form(fem, start) ? fem_linear_form(fem, start, u->s->space) : NULL;
    u->s->derivable = u->start != NULL;
    free(weights);
    free(start);
    u->conditions = conditions_create(fem, fields, boundaries, u->s);
    EquationSetup setup = {
        name,          u->s->space,    input_at(fields_root(fields), "solver/unknowns"),
        "unknowns_",   PHASE_UNKNOWNS, PHASE_UNKNOWNS,
        PHASE_UNKNOWNS};
    return equation_create(fem, setup, &u->equation);
}

PetscErrorCode unknowns_create(Fem *fem, Fields *fields, const Boundaries *boundaries,
                               Unknowns **created) {
    Unknowns *unknowns = *created = NEW(Unknowns, 1);
    unknowns->fem = fem;
    while (fem_form_with_role(fem, TF_UNKNOWN, unknowns->count))
        unknowns->count++;
    unknowns->all = NEW(Unknown, unknowns->count);
    for (int i = 0; i < unknowns->count; i++) {
        unknowns->all[i].form = fem_form_with_role(fem, TF_UNKNOWN, i);
        PetscCall(create(fem, fields, boundaries, &unknowns->all[i]));
    }
    return 0;
}

PetscErrorCode unknowns_destroy(Unknowns *unknowns) {
    for (Unknown *u = unknowns->all; u < unknowns->all + unknowns->count; u++) {
        conditions_destroy(u->conditions);
        PetscCall(equation_destroy(u->equation));
    }
    free(unknowns->all);
    free(unknowns);
    return 0;
}

static PetscErrorCode settle(const Fem *fem, const Unknown *u) {
    PetscCall(bounds_enforce(fem, u->s, u->form->lower, u->form->upper));
    return halo_update(fem->mesh->full_halo, u->s->size, u->s->values);
}

static void warn_if_out_of_bounds(const Fem *fem, const Unknown *u) {
    double beyond = 0;
    for (size_t i = 0; i < owned_size(fem, u->s->space); i++)
        beyond =
            fmax(beyond, fmax(u->form->lower - u->s->values[i], u->s->values[i] - u->form->upper));
    beyond = world_max(beyond);
    if (beyond > 1e-9)
        log_warning((Where){u->form->file, u->form->line},
                    "the initial values of '%s' are up to %.3g beyond its bounds, and are brought "
                    "within them",
                    u->s->name, beyond);
}

PetscErrorCode unknowns_start(Unknowns *unknowns, const Clock *clock) {
    for (Unknown *u = unknowns->all; u < unknowns->all + unknowns->count; u++) {
        conditions_update(u->conditions, clock);
        if (u->s->restored)
            continue;
        if (u->start)
            PetscCall(derived_project(unknowns->fem, u->start, u->s));
        conditions_start(u->conditions, clock);
        warn_if_out_of_bounds(unknowns->fem, u);
        PetscCall(settle(unknowns->fem, u));
        function_copy(u->old, u->s);
    }
    return 0;
}

/* By BDF2, or in the first step by backward Euler. The function keeps its old values until its
 * equation is assembled, so what is nonlinear there is taken at level n, within the bounds. */
static PetscErrorCode advance(const Fem *fem, Unknown *u, const Clock *clock, Tally *tally) {
    double r = clock->it > 1 ? clock->dt / clock->dt_previous : 0;
    double *d = near_array(fem, u->s->space);
    u->weights[0] = (1 + 2 * r) / (1 + r);
    u->weights[1] = -(1 + r);
    u->weights[2] = r * r / (1 + r);
    function_swap(u->older, u->old);
    function_copy(u->old, u->s);
    conditions_update(u->conditions, clock);
    PetscCall(equation_assemble(u->equation, d));
    function_combine(u->s, 1 + r, u->old, -r, u->older);
    PetscCall(equation_solve(u->equation, krylov_tolerance(u->equation->krylov, 0, 1), d,
                             u->s->values, tally));
    free(d);
    return settle(fem, u);
}

PetscErrorCode unknowns_advance(Unknowns *unknowns, const Clock *clock, Tally *tally) {
    for (int i = 0; i < unknowns->count && !tally->failure[0]; i++)
        PetscCall(advance(unknowns->fem, &unknowns->all[i], clock, tally));
    return 0;
}

double unknowns_change(const Unknowns *unknowns) {
    double change = 0;
    for (const Unknown *u = unknowns->all; u < unknowns->all + unknowns->count; u++)
        for (size_t i = 0; i < owned_size(unknowns->fem, u->s->space); i++)
            change = fmax(change, fabs(u->s->values[i] - u->old->values[i]));
    return world_max(change);
}
