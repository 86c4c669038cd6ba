/* A steady wave of permanent form, by Fenton's stream function method or Stokes' expansion.
 *
 * With z = 0 at the still level, theta = k (x - c t) and u = dpsi/dz, w = -dpsi/dx:
 *
 *     eta       = sum E_j cos(j theta)
 *     psi_water = sum B_j sinh(j k (depth + z)) / cosh(j k depth) cos(j theta)
 *     psi_air   = sum A_j sinh(j k (above - z)) / cosh(j k above) cos(j theta)
 *
 * There is no mean current below the troughs. */
#ifndef TIDEFORM_STEADY_H
#define TIDEFORM_STEADY_H

#include <stdbool.h>

enum { MOST_HARMONICS = 100 };

typedef struct {
    double g, depth, height, length;
    int order;
    double k, c;
    double E[MOST_HARMONICS + 1], B[MOST_HARMONICS + 1], A[MOST_HARMONICS + 1];
} SteadyWave;

/* Each sets k, c, E and B from the first five members. False if it finds no wave. */
bool fenton_solve(SteadyWave *wave);
bool stokes_solve(SteadyWave *wave); /* of order 1, which is Airy's wave, to 5 */

/* Sets A so that the surface is a streamline of air that meets the wave at `speed`. */
bool fenton_solve_air(SteadyWave *wave, double above, double speed);

double steady_elevation(const SteadyWave *wave, double theta);

/* Sets u[0] and u[1], along and up, by the water's series, and returns its stream function. */
double steady_flow(const SteadyWave *wave, double theta, double z, double *u);

/* The constant in Bernoulli's law: p / rho + g z + |u|^2 / 2 = c u + this. */
double steady_bernoulli(const SteadyWave *wave);

/* The mean flux of water, for each unit of width, which all passes between trough and crest. */
double steady_transport(const SteadyWave *wave);

/* Whether the surface falls all the way from crest to trough, as a true wave's does. */
bool steady_has_one_crest(const SteadyWave *wave);

/* The height of the highest wave of this length. */
double breaking_height(double depth, double length);

/* The root of (omega - k current)^2 = g k tanh(k depth); NaN if the current blocks the wave. */
double linear_wave_number(double g, double depth, double omega, double current);

#endif
