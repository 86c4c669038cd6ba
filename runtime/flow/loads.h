/* The force and the moment on walls, from a form that gives nodal forces, as in forms/force.form.
 */
#ifndef TIDEFORM_LOADS_H
#define TIDEFORM_LOADS_H

#include "fem/form.h"

enum { LOADS = 6 };

/* Each claims the form. */
Form *loads_form(Fem *fem, const char *name);
Form *loads_of_pressure(Fem *fem);
Form *loads_of_viscosity(Fem *fem);

/* loads[LOADS] on the facets that bear them, about centre[3]. Collective. */
void loads_sum(const Fem *fem, Form *form, const bool *bears, const double *centre, double *loads);

#endif
