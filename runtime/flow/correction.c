#include "flow/correction.h"

#include <string.h>

#include "base/phase.h"
#include "base/world.h"
#include "fem/array.h"

PetscErrorCode pressure_subtract_gradient(Pressure *pressure, double *p, double *d) {
    PetscCall(form_exchange_and_apply(pressure->B, p, pressure->du));
    array_add(owned_size(pressure->fem, pressure->fem->V), -1, pressure->du, d);
    return 0;
}

/* With no open boundary S cannot balance a constant in b, which rounding leaves there, and does not
 * feel one in dp. */
static void remove_mean(const Pressure *pressure, double *b) {
    size_t n = owned_size(pressure->fem, pressure->fem->Q);
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += b[i];
    double mean =
        world_sum(sum) / ((double)pressure->fem->mesh->global_cells * pressure->fem->Q.nodes);
    for (size_t i = 0; i < n; i++)
        b[i] -= mean;
}

PetscErrorCode pressure_add_viscous_part(Pressure *pressure, const double *mu, double *u, double *p,
                                         double *d) {
    const Fem *fem = pressure->fem;
    const double *inverse_mass = fem_element(fem, fem->Q)->inverse_mass;
    size_t n = (size_t)fem->Q.nodes;
    PetscCall(form_exchange_and_apply(pressure->C, u, pressure->b));
    array_add(owned_size(fem, fem->Q), -1, pressure->e, pressure->b);
    for (size_t cell = 0; cell < (size_t)fem->mesh->owned_cells; cell++)
        for (size_t i = 0; i < n; i++)
            pressure->dp[cell * n + i] = -mu[cell] / fem->mesh->volume[cell] *
                                         array_dot(n, &inverse_mass[i * n], &pressure->b[cell * n]);
    array_add(owned_size(fem, fem->Q), 1, pressure->dp, p);
    return pressure_subtract_gradient(pressure, pressure->dp, d);
}

static double norm(const Pressure *pressure, TfSpace space, const double *x) {
    return array_norm(owned_size(pressure->fem, space), x);
}

/* S dp = e - C u, then p += dp and u -= M^-1 B dp. */
static PetscErrorCode correct(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                              double *d, Tally *tally) {
    const Fem *fem = pressure->fem;
    size_t nQ = owned_size(fem, fem->Q), nV = owned_size(fem, fem->V);
    double *b = pressure->b, *dp = pressure->dp, *du = pressure->du;
    PetscCall(form_exchange_and_apply(pressure->C, u, b));
    for (size_t i = 0; i < nQ; i++)
        b[i] = pressure->e[i] - b[i];
    if (pressure->singular)
        remove_mean(pressure, b);
    TIMED(PHASE_PRESSURE_KRYLOV, krylov_solve_correction(pressure->krylov, tolerance,
                                                         norm(pressure, fem->Q, p), b, dp, tally));
    if (pressure->singular)
        remove_mean(pressure, dp);
    array_add(nQ, 1, dp, p);
    PetscCall(form_exchange_and_apply(pressure->B, dp, du));
    if (d)
        array_add(nV, -1, du, d);
    mass_solve(pressure->mass, du, du);
    array_add(nV, -1, du, u);
    return 0;
}

/* The residual comes from the forms, so correcting again mends what single precision has left. Only
 * a very tight tolerance, or a very poor p*, calls for that. At ordinary tolerances it is left to
 * the next inner iteration, if there is one. */
PetscErrorCode pressure_correct(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                                double *d, Tally *tally) {
    enum { MOST_PASSES = 4 };
    const Fem *fem = pressure->fem;
    bool may_leave = d && tolerance.rtol >= 1e-9;
    PetscCall(phase_begin(PHASE_CORRECTION));
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        /* The tolerance is relative to a pressure that is mostly hydrostatic. In calm water it
         * would accept a divergence as large as the flow, which moves the colour and grows. */
        tolerance.least_reduction = pass == 0 ? 100 : 0;
        PetscCall(correct(pressure, tolerance, u, p, d, tally));
        if (pass == 0 && d)
            pressure->splitting_error = norm(pressure, fem->V, pressure->du);
        double left = SCHUR_ACCURACY * norm(pressure, fem->Q, pressure->dp);
        if (may_leave || !pressure->krylov->converged ||
            left <= fmax(tolerance.rtol * norm(pressure, fem->Q, p), tolerance.atol))
            break;
    }
    return phase_end();
}

PetscErrorCode pressure_remove_gradient(Pressure *pressure, Tolerance tolerance, double *u,
                                        double *p, Tally *tally) {
    PetscCall(form_exchange_and_apply(pressure->B, p, pressure->du));
    mass_solve(pressure->mass, pressure->du, pressure->du);
    array_add(owned_size(pressure->fem, pressure->fem->V), -1, pressure->du, u);
    return pressure_correct(pressure, tolerance, u, p, NULL, tally);
}

PetscErrorCode pressure_balance(Pressure *pressure, Tolerance tolerance, double *f, double *p,
                                Tally *tally) {
    size_t bytes = owned_size(pressure->fem, pressure->fem->Q) * sizeof(double);
    memset(pressure->e, 0, bytes);
    memset(p, 0, bytes);
    mass_solve(pressure->mass, f, f);
    return pressure_correct(pressure, tolerance, f, p, NULL, tally);
}
