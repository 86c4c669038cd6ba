/* The waves of second order that each pair of free waves forces, at the sum and at the difference
 * of their frequencies (Sharma and Dean, Soc. Pet. Eng. J. 21, 1981). The mean level stays 0. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fields/waves/components.h"

/* The cost of a step grows with the number of waves, and that of the set-up with that of pairs. */
enum { MOST_PAIRED = 1000, MOST_BOUND = 5000, FEW = 10 /* free waves keep all their pairs */ };
/* Of the highest wave's frequency. Slower waves are nearly in resonance, where the theory fails. */
static const double SLOWEST = 0.3;
static const double NEGLIGIBLE = 1e-3; /* of the variance of a band */

/* eta = a cos(psi) and phi = b sin(psi) at the still level, with psi = k . x - sigma t + epsilon in
 * the current's frame. The same wave has all but a with the other sign. */
typedef struct {
    double a, b, k[2], sigma, epsilon;
} Wave;

static Wave wave_of(const Sea *sea, const Component *c, int sign) {
    double k[2] = {c->k * c->way[0], c->k * c->way[1]};
    return (Wave){c->amplitude,
                  sign * c->potential,
                  {sign * k[0], sign * k[1]},
                  sign * (c->omega - k[0] * sea->current),
                  sign * (M_PI / 2 - c->phase)};
}

/* Its amplitude is 0 if the two have the same wave number and frequency, and cancel. */
static Component forced(const Sea *sea, Wave p, Wave q, double share) {
    double g = sea->g, Rp = p.sigma * p.sigma / g, Rq = q.sigma * q.sigma / g;
    double k[2] = {p.k[0] + q.k[0], p.k[1] + q.k[1]}, K = hypot(k[0], k[1]);
    double kp = hypot(p.k[0], p.k[1]), kq = hypot(q.k[0], q.k[1]), sigma = p.sigma + q.sigma;
    if (K < 1e-9 * kp)
        return (Component){0};
    double kinetic = p.b * q.b * (p.k[0] * q.k[0] + p.k[1] * q.k[1] - Rp * Rq);
    double lifted = p.a * q.b * (kq * kq - Rq * Rq) + q.a * p.b * (kp * kp - Rp * Rp);
    double b = (kinetic * sigma + g * lifted / 2) / (sigma * sigma - g * K * tanh(K * sea->depth));
    double a = (sigma * b - kinetic / 2) / g + p.a * q.a * (Rp + Rq) / 2;
    double sign = k[0] < 0 ? -1 : 1; /* so that those of a long-crested sea all head along x */
    return (Component){share * a,
                       sign * (sigma + k[0] * sea->current),
                       K,
                       M_PI / 2 - sign * (p.epsilon + q.epsilon),
                       {sign * k[0] / K, sign * k[1] / K},
                       sign * share * b,
                       true};
}

static int by_falling_size(const void *a, const void *b) {
    const Component *p = a, *q = b;
    double excess = fabs(q->amplitude) - fabs(p->amplitude);
    return excess != 0 ? (excess > 0) - (excess < 0)
                       : (p->omega > q->omega) - (p->omega < q->omega);
}

static double variance(const Component *items, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += items[i].amplitude * items[i].amplitude / 2;
    return sum;
}

/* Appends the greatest waves at the sums, or with sign = -1 at the differences, of the first n.
 * Returns the share of their variance that these have. */
static double add_band(const Sea *sea, Components *all, int n, int sign) {
    Component *band = NEW(Component, n * (n + 1) / 2);
    int count = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            if (fmin(all->items[i].omega, all->items[j].omega) >= SLOWEST * all->items[0].omega)
                band[count++] = forced(sea, wave_of(sea, &all->items[i], 1),
                                       wave_of(sea, &all->items[j], sign), i == j ? 0.5 : 1);
    qsort(band, (size_t)count, sizeof *band, by_falling_size);
    double whole = variance(band, count), left = whole;
    double least = (n <= FEW ? 1e-13 : NEGLIGIBLE) * whole;
    for (int i = 0; i < PetscMin(count, MOST_BOUND / 2) && left > least; i++) {
        all->items[all->count++] = band[i];
        left -= variance(&band[i], 1);
    }
    free(band);
    return whole > 0 ? 1 - left / whole : 1;
}

Components components_with_bound(Fields *fields, const Node *node, const Sea *sea, Components free,
                                 double *kept) {
    size_t room = (size_t)free.count + MOST_BOUND;
    Components all = {free.count, .items = fields_allocate(fields, room * sizeof(Component))};
    memcpy(all.items, free.items, (size_t)free.count * sizeof(Component));
    qsort(all.items, (size_t)all.count, sizeof(Component), by_falling_size);
    for (const Component *c = free.items; c < free.items + free.count; c++)
        all.bernoulli += PetscSqr(c->potential * c->k / cosh(c->k * sea->depth)) / 4;
    int n = PetscMin(free.count, MOST_PAIRED);
    double paired = n < free.count ? variance(all.items, n) / variance(all.items, free.count) : 1;
    double sums = add_band(sea, &all, n, 1), differences = add_band(sea, &all, n, -1);
    *kept = paired * paired * fmin(sums, differences);
    if (!(variance(all.items + free.count, all.count - free.count) <=
          variance(free.items, free.count) / 4))
        fail(EXIT_BAD_INPUT, input_where(node, "order"),
             "the bound waves would be over half as high as the free ones: this sea is too shallow "
             "for second order");
    return all;
}
