/* A compiled form with its names resolved. Private to fem/. */
#ifndef TIDEFORM_BINDING_H
#define TIDEFORM_BINDING_H

#include "fem/form.h"

typedef struct {
    const TfIntegral *compiled;
    Form *owner; /* whose coefficients it reads */
    const Domain *domain;
    double *cache;
    int capacity; /* of the cache, in batches */
} BoundIntegral;

struct Form {
    Fem *fem;
    const TfForm *compiled;
    bool claimed, bound;
    const Function **functions;
    const double **coefficients, **constants;
    double *jumps;
    int count;
    BoundIntegral *integrals; /* its own, then those of the forms that were joined to it */
};

/* Those over pieces too. */
static inline int integral_count(const TfForm *form) {
    return form->integral_count + form->cut_integral_count;
}

/* What a name in the form is registered as: see fem_yield_name. */
const char *bound_name(const Fem *fem, const TfForm *form, const char *name);

void form_register(Fem *fem, const TfForm *compiled);
void form_destroy(Form *form);

/* Readies the coefficients, as they are now, for the form's kernels. The first call binds the
 * names, and fails if one is unknown or in another space. */
void form_refresh(Form *form);

#endif
