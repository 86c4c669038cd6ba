#include "fields/waves/components.h"

#include <math.h>

#include "fields/waves/steady.h"

Component component_free(const Sea *sea, const Node *node, double amplitude, double omega,
                         double phase, double angle) {
    double U = sea->current * cos(angle), k = linear_wave_number(sea->g, sea->depth, omega, U);
    if (!isfinite(k))
        fail(EXIT_BAD_INPUT, input_where(node, "current_speed"),
             "the current blocks the wave of period %.4g s", 2 * M_PI / omega);
    return (Component){amplitude,
                       omega,
                       k,
                       phase,
                       {cos(angle), sin(angle)},
                       .potential = sea->g * amplitude / (omega - k * U)};
}

double components_elevation(const Components *all, double ramp, double t, double x, double y) {
    double eta = 0;
    for (const Component *c = all->items; c < all->items + all->count; c++)
        eta += component_ramp(c, ramp) * c->amplitude * sin(component_angle(c, t, x, y));
    return eta;
}

/* cosh and sinh of k (depth - s), over cosh(k depth) */
static void profiles(double k, double depth, double s, double *C, double *S) {
    double near = exp(-k * s), far = exp(-k * (2 * depth - s)), scale = 1 + near * far;
    *C = (near + far) / scale;
    *S = (near - far) / scale;
}

/* Above the still level the profiles go on as straight lines. That is right to second order, and
 * keeps the short waves from growing beyond measure under a crest. */
Water components_water(const Components *all, const Sea *sea, double t, const double *at) {
    double ramp = sea_ramp(sea, t), U = sea->current, C, S;
    double below = PetscClipInterval(-at[2], 0, sea->depth);
    double above = PetscClipInterval(at[2], 0, sea->reach);
    Water water = {{U}, U * U / 2 + ramp * ramp * all->bernoulli};
    for (const Component *c = all->items; c < all->items + all->count; c++) {
        double theta = component_angle(c, t, at[0], at[1]);
        double b = component_ramp(c, ramp) * c->potential;
        profiles(c->k, sea->depth, below, &C, &S);
        double swing = b * (C + c->k * above * S) * sin(theta);
        water.u[0] += c->k * c->way[0] * swing;
        water.u[1] += c->k * c->way[1] * swing;
        water.u[2] += c->k * b * (S + c->k * above * C) * cos(theta);
        water.head += c->omega * swing;
    }
    return water;
}

double components_pressure(const Components *all, const Sea *sea, double t, const double *at) {
    double ramp = sea_ramp(sea, t), eta = components_elevation(all, ramp, t, at[0], at[1]);
    double s = sea->depth * (eta - at[2]) / (sea->depth + eta), sum = 0, C, S;
    for (const Component *c = all->items; c < all->items + all->count; c++) {
        profiles(c->k, sea->depth, s, &C, &S);
        sum +=
            component_ramp(c, ramp) * c->amplitude * sin(component_angle(c, t, at[0], at[1])) * C;
    }
    return sea->g * sum;
}

/* The stream function is a horizontal vector: u is its derivative in z, and w minus its divergence.
 */
void components_velocity(const Components *all, const Sea *sea, double t, const double *at,
                         double *u) {
    double ramp = sea_ramp(sea, t), eta = components_elevation(all, ramp, t, at[0], at[1]);
    bool air = at[2] > eta;
    double depth = air ? fmax(sea->above, 1e-6 * sea->depth) : sea->depth;
    double U = air ? sea->wind : sea->current, thickness = (air ? depth : -depth) - eta;
    double share = (at[2] - eta) / thickness, slope[2] = {0}, C, S;
    u[0] = U, u[1] = u[2] = 0;
    if (!(share >= 0 && share <= 1 + 1e-9))
        return;
    u[0] += U * eta / thickness;
    for (const Component *c = all->items; c < all->items + all->count; c++) {
        double theta = component_angle(c, t, at[0], at[1]);
        double a = component_ramp(c, ramp) * c->amplitude, rate = c->omega / tanh(c->k * depth);
        profiles(c->k, depth, depth * fmin(share, 1), &C, &S);
        for (int i = 0; i < 2; i++) {
            slope[i] -= c->k * c->way[i] * a * cos(theta);
            u[i] -= rate * c->way[i] * a * sin(theta) * C * depth / thickness;
        }
        u[2] += rate * a * cos(theta) * S;
    }
    u[2] += (u[0] * slope[0] + u[1] * slope[1]) * (1 - share);
}
