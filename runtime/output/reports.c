#include "output/reports.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/form.h"

enum { MASS, KINETIC, POTENTIAL, FIRST_EXTRA };
enum { COURANT, FACET_COURANT, DIVERGENCE, MINUS_C, PLUS_C, SPEED, NOT_FINITE, PEAKS };

/* The layout of MPI_DOUBLE_INT. */
typedef struct {
    double value;
    int at; /* a cell or facet; after the reduction, the rank that has it */
} Peak;

struct Reports {
    Fem *fem;
    int functional_count;
    Form **functionals;
    double *integrals;
    Form *divergence, *courant, *facet_courant;
    double *work; /* a number for each cell or facet */
};

/* In the order of the step, so that the first with a bad value is the likely cause. */
static const char *const watched[] = {"c", "u", "p", "w"};

Reports *reports_create(Fem *fem) {
    Reports *reports = NEW(Reports, 1);
    reports->fem = fem;
    static const char *const names[FIRST_EXTRA] = {"mass", "Ek", "Ep"};
    for (int i = 0; i < FIRST_EXTRA; i++)
        APPEND(reports->functionals, reports->functional_count, fem_functional(fem, names[i]));
    for (Form *form; (form = fem_next_functional(fem));)
        APPEND(reports->functionals, reports->functional_count, form);
    reports->integrals = NEW(double, reports->functional_count);
    reports->divergence = fem_linear_form(fem, "divergence", fem->P0);
    reports->courant = fem_linear_form(fem, "courant", fem->P0);
    reports->facet_courant = fem_linear_form(fem, "facet_courant", fem_facet_space(fem, 0, 1));
    reports->work = NEW(double, PetscMax(fem->mesh->cells, fem->mesh->facets));
    return reports;
}

void reports_destroy(Reports *reports) {
    if (!reports)
        return;
    free((void *)reports->functionals);
    free(reports->integrals);
    free(reports->work);
    free(reports);
}

int reports_extra_count(const Reports *reports) {
    return reports->functional_count - FIRST_EXTRA;
}

const char *reports_extra_name(const Reports *reports, int i) {
    return form_description(reports->functionals[FIRST_EXTRA + i])->name;
}

static Peak greatest(const double *values, Local count, double sign) {
    Peak peak = {-INFINITY, 0};
    for (Local i = 0; i < count; i++)
        if (sign * values[i] > peak.value)
            peak = (Peak){sign * values[i], i};
    return peak;
}

static Peak greatest_of_form(const Reports *reports, Form *form, Local count) {
    form_vector(form, reports->work);
    return greatest(reports->work, count, 1);
}

static Peak greatest_speed(const Fem *fem) {
    const Function *u = fem_find_function(fem, "u");
    int nodes = u->space.nodes;
    double most = 0;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        const double *u0 = function_at(u, cell), *u1 = u0 + nodes, *u2 = u1 + nodes;
        for (int i = 0; i < nodes; i++) {
            double square = u0[i] * u0[i] + u1[i] * u1[i] + (fem->dim == 3 ? u2[i] * u2[i] : 0);
            most = square > most ? square : most;
        }
    }
    return (Peak){sqrt(most), 0};
}

double reports_top_speed(const Reports *reports) {
    return world_max(greatest_speed(reports->fem).value);
}

/* The value is 0 if all is finite, and else counts down through `watched`. */
static Peak first_not_finite(const Fem *fem) {
    for (int w = 0; w < COUNT(watched); w++) {
        const Function *f = fem_find_function(fem, watched[w]);
        size_t count = f ? (size_t)fem->mesh->owned_cells * (size_t)f->size : 0;
        for (size_t i = 0; i < count; i++)
            if (!isfinite(f->values[i]))
                return (Peak){COUNT(watched) - w, (int)(i / (size_t)f->size)};
    }
    return (Peak){0, 0};
}

static void measure_peaks(const Reports *reports, Peak *peaks) {
    const Fem *fem = reports->fem;
    const double *c = fem_find_function(fem, "c")->values;
    Local cells = fem->mesh->owned_cells;
    peaks[COURANT] = greatest_of_form(reports, reports->courant, cells);
    peaks[SPEED] = greatest_speed(fem);
    peaks[NOT_FINITE] = first_not_finite(fem);
    peaks[DIVERGENCE] = greatest_of_form(reports, reports->divergence, cells);
    peaks[FACET_COURANT] = greatest_of_form(reports, reports->facet_courant, fem->mesh->facets);
    peaks[MINUS_C] = greatest(c, cells, -1);
    peaks[PLUS_C] = greatest(c, cells, 1);
}

static PetscErrorCode share_centroid(const Mesh *mesh, Local cell, int owner, double *x) {
    for (int i = 0; i < 3; i++)
        x[i] = i < mesh->dim ? mesh->centroid[(size_t)cell * (size_t)mesh->dim + i] : 0;
    PetscCallMPI(MPI_Bcast(x, 3, MPI_DOUBLE, owner, mesh->comm));
    return 0;
}

static PetscErrorCode report_peaks(const Reports *reports, Report *report) {
    const Mesh *mesh = reports->fem->mesh;
    Peak mine[PEAKS], all[PEAKS];
    measure_peaks(reports, mine);
    for (int i = 0, rank = world_rank(); i < PEAKS; i++)
        all[i] = (Peak){mine[i].value, rank};
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, all, PEAKS, MPI_DOUBLE_INT, MPI_MAXLOC, mesh->comm));
    report->Co = all[COURANT].value;
    report->Cof_max = all[FACET_COURANT].value;
    report->div_conv = all[DIVERGENCE].value;
    report->min_c = -all[MINUS_C].value;
    report->max_c = all[PLUS_C].value;
    report->max_u = all[SPEED].value;
    PetscCall(share_centroid(mesh, mine[COURANT].at, all[COURANT].at, report->Co_at));

    report->not_finite = NULL;
    if (all[NOT_FINITE].value > 0) {
        report->not_finite = watched[COUNT(watched) - (int)all[NOT_FINITE].value];
        report->Co = report->Cof_max = report->div_conv = report->max_u = NAN;
        PetscCall(
            share_centroid(mesh, mine[NOT_FINITE].at, all[NOT_FINITE].at, report->not_finite_at));
    }
    return 0;
}

PetscErrorCode reports_measure(Reports *reports, Report *report) {
    double *integrals = reports->integrals;
    for (int i = 0; i < reports->functional_count; i++)
        integrals[i] = form_local_integral(reports->functionals[i]);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, integrals, reports->functional_count, MPI_DOUBLE,
                               MPI_SUM, reports->fem->mesh->comm));
    report->mass = integrals[MASS];
    report->Ek = integrals[KINETIC];
    report->Ep = integrals[POTENTIAL];
    report->extras = integrals + FIRST_EXTRA;
    return report_peaks(reports, report);
}
