/* The level of the pressure in each closed basin: p = 0 at solver/pressure_reference if that lies
 * in it, or else on average. All calls are collective. */
#ifndef TIDEFORM_DATUM_H
#define TIDEFORM_DATUM_H

#include "fem/form.h"
#include "input/input.h"

typedef struct {
    const Fem *fem;
    Form *integral;
    int basin;  /* that of the point, or NONE if there is no point */
    Local cell; /* NONE on the ranks that do not hold the point */
    double lambda[4];
} Datum;

PetscErrorCode datum_set_up(Datum *datum, Fem *fem, const Node *solver);
void datum_apply(const Datum *datum, const bool *closed, Function *p);

#endif
