#include "flow/correction.h"

#include <string.h>

#include "base/phase.h"
#include "base/world.h"
#include "fem/array.h"
#include "mesh/basins.h"

PetscErrorCode pressure_subtract_gradient(Pressure *pressure, double *p, double *d) {
    PetscCall(form_exchange_and_apply(pressure->B, p, pressure->du));
    array_add(owned_size(pressure->fem, pressure->fem->V), -1, pressure->du, d);
    return 0;
}

/* to = from times (m / rho)^power in each cell, which is gamma1 / dt outside the zones. */
static void scale_by_rate(const Pressure *pressure, int power, const double *from, double *to) {
    const double *rho = fem_find_function(pressure->fem, "rho_mean")->values;
    size_t size = (size_t)space_size(pressure->fem->V);
    for (size_t cell = 0; cell < (size_t)pressure->fem->mesh->owned_cells; cell++) {
        double time = rho[cell] * pressure->mass->mobility[cell];
        for (size_t i = cell * size; i < (cell + 1) * size; i++)
            to[i] = from[i] * (power > 0 ? 1 / time : time);
    }
}

void pressure_find_pull(const Pressure *pressure, double *pull) {
    mass_solve(pressure->mass, pressure->felt, pull);
    scale_by_rate(pressure, 1, pull, pull);
}

void pressure_subtract_pull(Pressure *pressure, const double *pull, double *d) {
    scale_by_rate(pressure, -1, pull, pressure->du);
    form_apply(pressure->mass->varying, pressure->du, pressure->felt);
    array_add(owned_size(pressure->fem, pressure->fem->V), -1, pressure->felt, d);
    pressure->felt_is_guess = true;
}

/* A cell's pressure pushes its neighbours too, and a liquid's viscosity would throw the air about.
 */
static double least_around(const Mesh *mesh, const double *mu, size_t cell) {
    double least = mu[cell];
    for (size_t f = 0; f <= (size_t)mesh->dim; f++) {
        Local neighbour = mesh->cell_neighbour[cell * (size_t)(mesh->dim + 1) + f];
        least = neighbour == NONE ? least : fmin(least, mu[neighbour]);
    }
    return least;
}

PetscErrorCode pressure_add_viscous_part(Pressure *pressure, const double *mu, double *u, double *p,
                                         double *d) {
    const Fem *fem = pressure->fem;
    const double *inverse_mass = fem_element(fem, fem->Q)->inverse_mass;
    size_t n = (size_t)fem->Q.nodes;
    PetscCall(form_exchange_and_apply(pressure->C, u, pressure->b));
    array_add(owned_size(fem, fem->Q), -1, pressure->e, pressure->b);
    for (size_t cell = 0; cell < (size_t)fem->mesh->owned_cells; cell++) {
        double viscosity = pressure->hybrid ? least_around(fem->mesh, mu, cell) : mu[cell];
        for (size_t i = 0; i < n; i++)
            pressure->dp[cell * n + i] = -viscosity / fem->mesh->volume[cell] *
                                         array_dot(n, &inverse_mass[i * n], &pressure->b[cell * n]);
    }
    array_add(owned_size(fem, fem->Q), 1, pressure->dp, p);
    PetscCall(pressure_subtract_gradient(pressure, pressure->dp, d));
    if (pressure->hybrid) {
        hybrid_follow(pressure->hybrid, pressure->dp);
        array_add(owned_size(fem, fem->V), 1, pressure->du, pressure->felt);
    }
    return 0;
}

static double norm(const Pressure *pressure, TfSpace space, const double *x) {
    return array_norm(owned_size(pressure->fem, space), x);
}

/* Has u and d take the change of force that is in du, and leaves the change of u there. */
static void push(Pressure *pressure, double *u, double *d) {
    size_t n = owned_size(pressure->fem, pressure->fem->V);
    if (d)
        array_add(n, -1, pressure->du, d);
    mass_solve(pressure->mass, pressure->du, pressure->du);
    array_add(n, -1, pressure->du, u);
}

/* Gives them the force of the pressures as they are now, in place of what they have felt. */
static PetscErrorCode exert(Pressure *pressure, double *u, double *p, double *d) {
    size_t n = owned_size(pressure->fem, pressure->fem->V);
    PetscCall(form_exchange_and_apply(pressure->B, p, pressure->du));
    hybrid_add_force(pressure->hybrid, pressure->du);
    if (!pressure->bare)
        form_add_vector(pressure->jump, pressure->du);
    array_add(n, -1, pressure->felt, pressure->du);
    array_add(n, 1, pressure->du, pressure->felt);
    pressure->felt_is_guess = false;
    push(pressure, u, d);
    return 0;
}

/* b = e - C u */
static PetscErrorCode find_residual(Pressure *pressure, double *u) {
    PetscCall(form_exchange_and_apply(pressure->C, u, pressure->b));
    for (size_t i = 0; i < owned_size(pressure->fem, pressure->fem->Q); i++)
        pressure->b[i] = pressure->e[i] - pressure->b[i];
    return 0;
}

static void remove_means(const Pressure *pressure, double *x) {
    const Mesh *mesh = pressure->fem->mesh;
    basins_remove_means(mesh, pressure->closed, mesh->basin, mesh->owned_cells,
                        pressure->fem->Q.nodes, x);
}

/* S dp = e - C u, then p += dp and u -= M^-1 B dp. In a closed basin S cannot balance a constant
 * in b, which rounding leaves there, and does not feel one in dp. */
static PetscErrorCode correct(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                              double *d, Tally *tally, Correction *done) {
    const Fem *fem = pressure->fem;
    size_t nQ = owned_size(fem, fem->Q);
    double *b = pressure->b, *dp = pressure->dp;
    PetscCall(find_residual(pressure, u));
    yielding_yield(pressure->yielding, p, NULL, b);
    remove_means(pressure, b);
    TIMED(PHASE_PRESSURE_KRYLOV, krylov_solve_correction(pressure->krylov, tolerance,
                                                         norm(pressure, fem->Q, p), b, dp, tally));
    remove_means(pressure, dp);
    array_add(nQ, 1, dp, p);
    PetscCall(form_exchange_and_apply(pressure->B, dp, pressure->du));
    push(pressure, u, d);
    *done = (Correction){SCHUR_ACCURACY * norm(pressure, fem->Q, dp), norm(pressure, fem->Q, p)};
    return 0;
}

static PetscErrorCode correct_hybrid(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                                     double *d, Tally *tally, Correction *done) {
    if (pressure->felt_is_guess)
        PetscCall(exert(pressure, u, p, d));
    PetscCall(find_residual(pressure, u));
    PetscCall(hybrid_solve(pressure->hybrid, tolerance, u, pressure->b, pressure->dp, tally, done));
    array_add(owned_size(pressure->fem, pressure->fem->Q), 1, pressure->dp, p);
    return exert(pressure, u, p, d);
}

/* The change of u is still in du. */
static PetscErrorCode measure_correction(Pressure *pressure, const double *u) {
    const Mesh *mesh = pressure->fem->mesh;
    size_t size = (size_t)space_size(pressure->fem->V);
    enum { PLAIN, CHANGE, SPEED, MASS, SUMS };
    double sums[SUMS] = {0};
    const double *du = pressure->du;
    for (Local cell = 0; cell < mesh->owned_cells; cell++, du += size, u += size) {
        double m = mesh->volume[cell] / pressure->mass->mobility[cell];
        double square = array_dot(size, du, du);
        sums[PLAIN] += square;
        sums[CHANGE] += m * square;
        sums[SPEED] += m * array_dot(size, u, u);
        sums[MASS] += m * pressure->fem->V.nodes;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, mesh->comm));
    pressure->splitting = (Splitting){sqrt(sums[PLAIN]), sqrt(sums[CHANGE] / sums[MASS]),
                                      sqrt(sums[SPEED] / sums[MASS])};
    return 0;
}

/* The residual comes from the forms, so correcting again mends what single precision has left. Only
 * a very tight tolerance, or a very poor p*, calls for that. At ordinary tolerances it is left to
 * the next inner iteration, if there is one. */
PetscErrorCode pressure_correct(Pressure *pressure, Tolerance tolerance, double *u, double *p,
                                double *d, Tally *tally) {
    enum { MOST_PASSES = 4 };
    bool may_leave = d && tolerance_is_interim(tolerance);
    PetscCall(phase_begin(PHASE_CORRECTION));
    if (may_leave)
        tolerance.rtol = 1;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        /* The tolerance is relative to a pressure that is mostly hydrostatic. In calm water it
         * would accept a divergence as large as the flow, which moves the colour and grows. */
        tolerance.least_reduction = pass == 0 ? 100 : 0;
        Correction done;
        PetscCall((pressure->hybrid ? correct_hybrid : correct)(pressure, tolerance, u, p, d, tally,
                                                                &done));
        if (pass == 0)
            PetscCall(measure_correction(pressure, u));
        if (may_leave || !pressure->krylov->converged ||
            done.doubt <= fmax(tolerance.rtol * done.size, tolerance.atol))
            break;
    }
    return phase_end();
}

/* From here on p is all the pressure that u has felt. */
static void forget_pressure(Pressure *pressure, double *p) {
    memset(p, 0, owned_size(pressure->fem, pressure->fem->Q) * sizeof *p);
    if (!pressure->hybrid)
        return;
    hybrid_forget_pressure(pressure->hybrid);
    memset(pressure->felt, 0, owned_size(pressure->fem, pressure->fem->V) * sizeof(double));
}

static void set_bare(Pressure *pressure, bool bare) {
    pressure->bare = bare;
    if (pressure->yielding)
        pressure->yielding->held = bare;
}

void pressure_settle_walls(Pressure *pressure, const double *p) {
    yielding_settle(pressure->yielding,
                    pressure->hybrid ? fem_find_function(pressure->fem, "p_facet")->values : p);
}

PetscErrorCode pressure_remove_gradient(Pressure *pressure, Tolerance tolerance, double *u,
                                        double *p, Tally *tally) {
    if (pressure->hybrid) {
        forget_pressure(pressure, p);
    } else {
        PetscCall(form_exchange_and_apply(pressure->B, p, pressure->du));
        push(pressure, u, NULL);
    }
    set_bare(pressure, true);
    PetscCall(pressure_correct(pressure, tolerance, u, p, NULL, tally));
    set_bare(pressure, false);
    return 0;
}

PetscErrorCode pressure_balance(Pressure *pressure, Tolerance tolerance, double *f, double *p,
                                Tally *tally) {
    memset(pressure->e, 0, owned_size(pressure->fem, pressure->fem->Q) * sizeof(double));
    if (pressure->hybrid)
        hybrid_forget_boundaries(pressure->hybrid);
    forget_pressure(pressure, p);
    mass_solve(pressure->mass, f, f);
    pressure->felt_is_guess = pressure->hybrid != NULL; /* it lacks the jump */
    return pressure_correct(pressure, tolerance, f, p, NULL, tally);
}
