#include "fields/waves/steady.h"

#include <math.h>

/* Clenshaw's recurrence */
double steady_elevation(const SteadyWave *wave, double theta) {
    double cosine = cos(theta), next = 0, after = 0;
    for (int j = wave->order; j > 0; j--) {
        double sum = wave->E[j] + 2 * cosine * next - after;
        after = next;
        next = sum;
    }
    return wave->E[0] + cosine * next - after;
}

double steady_flow(const SteadyWave *wave, double theta, double z, double *u) {
    double psi = u[0] = u[1] = 0;
    for (int j = 1; j <= wave->order; j++) {
        double jk = j * wave->k, B = wave->B[j] / (1 + exp(-2 * jk * wave->depth));
        double rising = B * exp(jk * z), falling = B * exp(-jk * (z + 2 * wave->depth));
        psi += (rising - falling) * cos(j * theta);
        u[0] += jk * (rising + falling) * cos(j * theta);
        u[1] += jk * (rising - falling) * sin(j * theta);
    }
    return psi;
}

/* The mean of psi_water along the surface */
double steady_transport(const SteadyWave *wave) {
    int points = 8 * wave->order;
    double sum = 0, u[2];
    for (int m = 0; m < points; m++) {
        double theta = M_PI * (m + 0.5) / points;
        sum += steady_flow(wave, theta, steady_elevation(wave, theta), u);
    }
    return sum / points;
}

double steady_bernoulli(const SteadyWave *wave) {
    int points = 8 * wave->order;
    double sum = 0, u[2];
    for (int m = 0; m < points; m++) {
        double theta = M_PI * (m + 0.5) / points, eta = steady_elevation(wave, theta);
        steady_flow(wave, theta, eta, u);
        sum += wave->g * eta + (u[0] * u[0] + u[1] * u[1]) / 2 - wave->c * u[0];
    }
    return sum / points;
}

bool steady_has_one_crest(const SteadyWave *wave) {
    double lowest = INFINITY;
    for (int m = 0; m <= 8 * wave->order; m++) {
        double eta = steady_elevation(wave, M_PI * m / (8 * wave->order));
        if (!(eta <= lowest + 0.01 * wave->height))
            return false;
        lowest = fmin(lowest, eta);
    }
    return true;
}

/* Fenton's fit (1990) to the highest waves that Williams (1981) computed. */
double breaking_height(double depth, double length) {
    double r = length / depth;
    return depth * r * (0.141063 + r * (0.0095721 + r * 0.0077829)) /
           (1 + r * (0.0788340 + r * (0.0317567 + r * 0.0093407)));
}

/* The frequency is concave in k, so Newton's steps from k = 0 rise to the first root. */
double linear_wave_number(double g, double depth, double omega, double current) {
    double k = omega / (sqrt(g * depth) + current);
    for (int i = 0; i < 200 && k > 0; i++) {
        double T = tanh(k * depth), sigma = sqrt(g * k * T);
        double group = g * (T + k * depth * (1 - T * T)) / (2 * sigma) + current;
        double step = (omega - k * current - sigma) / group;
        if (group <= 0)
            break;
        k += step;
        if (fabs(step) <= 1e-14 * k)
            return k;
    }
    return NAN;
}
