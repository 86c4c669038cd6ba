/* What the compiled forms use, and which of them the solver does. */
#ifndef TIDEFORM_USAGE_H
#define TIDEFORM_USAGE_H

#include "fem/fem.h"

bool fem_form_uses(const Fem *fem, const char *form_name, const char *coefficient);

/* The name of a bilinear form over this label that the solver does not prepare anew in each step,
 * so that the label must stand still; null if there is none. */
const char *fem_label_holder(const Fem *fem, TfMeasure measure, const char *label);

/* Warns of each form that no run asks for. Call once all modules have claimed theirs. */
void fem_warn_unused_forms(const Fem *fem);

#endif
