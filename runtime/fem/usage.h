/* What the compiled forms use, and which of them the solver does. */
#ifndef TIDEFORM_USAGE_H
#define TIDEFORM_USAGE_H

#include "fem/fem.h"

/* A null form stands for any. */
bool fem_form_uses(const Fem *fem, const char *form_name, const char *coefficient);

/* The name of a bilinear form over this label that the solver does not prepare anew in each step,
 * so that the label must stand still; null if there is none. */
const char *fem_label_holder(const Fem *fem, TfMeasure measure, const char *label);

/* Warns of each form that no run asks for. Call once all modules have claimed theirs. */
void fem_warn_unused_forms(const Fem *fem);

/* Leaves a name that the solver has taken since release 0.1 to a user who gives it a value. The
 * user's forms then ask for it with this prefix. Any other name stays as it is. */
#define YIELDED "form_inputs/"
void fem_yield_name(Fem *fem, const char *name);

#endif
