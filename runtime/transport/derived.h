/* The functions that forms declare with Derived: each is the projection of an expression. All calls
 * are collective. */
#ifndef TIDEFORM_DERIVED_H
#define TIDEFORM_DERIVED_H

#include "fem/form.h"

typedef struct Derived Derived;

Derived *derived_create(Fem *fem);
void derived_destroy(Derived *derived);

/* From the functions as they are now, and each after those that it is derived from. */
PetscErrorCode derived_update(Derived *derived);

/* Registers the function that a form with a role gives, or fails if its name is taken. */
Function *declared_function(Fem *fem, const TfForm *form);

/* Sets f to the function with these moments. Collective. */
PetscErrorCode derived_project(const Fem *fem, Form *moments, Function *f);

#endif
