/* The numbers that sum up a step, measured with forms/reports.form. */
#ifndef TIDEFORM_REPORTS_H
#define TIDEFORM_REPORTS_H

#include "fem/fem.h"

typedef struct {
    double Co, Cof_max; /* the greatest Courant numbers of a cell and, per sub-cycle, of a facet */
    double mass, Ek, Ep;
    double div_conv; /* the greatest cell mean of |div w| */
    double min_c, max_c;
    double max_u;

    /* The caller's to fill; reports_measure leaves them as they are. */
    int iters_u, iters_p;
    double tstime;

    double Co_at[3]; /* the centroid of the cell with the greatest Co */
    /* Null, or the name of a function with a value that is not finite, in the cell at
     * not_finite_at. The numbers above then mean nothing. */
    const char *not_finite;
    double not_finite_at[3];

    const double *extras; /* the users' functionals, until the next reports_measure */
} Report;

typedef struct Reports Reports;

/* Claims every functional that is still unclaimed, as a column of its own. */
Reports *reports_create(Fem *fem);
void reports_destroy(Reports *reports);

int reports_extra_count(const Reports *reports);
const char *reports_extra_name(const Reports *reports, int i);

/* Collective, and the same on every rank. The Courant numbers are for Fem's constant dt. */
PetscErrorCode reports_measure(Reports *reports, Report *report);

/* Collective. The greatest speed at a node, which needs no form. */
double reports_top_speed(const Reports *reports);

#endif
