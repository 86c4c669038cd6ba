/* A compiled form with its names resolved. Private to fem/. */
#ifndef TIDEFORM_BINDING_H
#define TIDEFORM_BINDING_H

#include "fem/form.h"

typedef struct {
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
    BoundIntegral *integrals;
};

void form_register(Fem *fem, const TfForm *compiled);
void form_destroy(Form *form);

/* The arguments for the form's kernels, with the coefficients as they are now. The first call
 * binds the names, and fails if one is unknown or in another space. */
TfArguments form_arguments(Form *form);

#endif
