/* Stokes' wave to fifth order in epsilon = k H / 2. The coefficients are those of Fenton, "A
 * fifth-order Stokes theory for steady waves" (1985), as polynomials in S = sech(2 k depth). */
#include <math.h>

#include "base/memory.h"
#include "fields/waves/steady.h"

/* factor x polynomial(S) / ((1 - S)^pole (3 + 2 S)^first (4 + S)^second), in harmonic j at
 * order i */
typedef struct {
    int i, j;
    double factor;
    int pole, first, second;
    double polynomial[9];
} Term;

/* clang-format off */
/* Odd orders have a further factor 1 / sinh(k depth). */
static const Term potential[] = {
    {1, 1, 1.,      0, 0, 0, {1}},
    {2, 2, 1. / 2,  2, 0, 0, {0, 0, 3}},
    {3, 1, 1. / 8,  3, 0, 0, {-4, -20, 10, -13}},
    {3, 3, 1. / 8,  3, 0, 0, {0, 0, -2, 11}},
    {4, 2, 1. / 24, 5, 0, 0, {0, 12, -14, -264, -45, -13}},
    {4, 4, 1. / 48, 5, 1, 0, {0, 0, 0, 10, -174, 291, 278}},
    {5, 1, 1. / 64, 6, 1, 1, {-1184, 32, 13232, 21712, 20940, 12554, -500, -3341, -670}},
    {5, 3, 1. / 32, 6, 1, 0, {0, 4, 105, 198, -1376, -1302, -117, 58}},
    {5, 5, 1. / 64, 6, 1, 1, {0, 0, 0, -6, 272, -1552, 852, 2029, 430}},
};
/* Even orders have a further factor coth(k depth). The first harmonic follows from the height. */
static const Term surface[] = {
    {2, 2, 1. / 2,   1, 0, 0, {1, 2}},
    {3, 3, 3. / 8,   3, 0, 0, {1, 3, 3, 2}},
    {4, 2, 1. / 6,   4, 1, 0, {6, -26, -182, -204, -25, 26}},
    {4, 4, 1. / 24,  4, 1, 0, {24, 92, 122, 66, 67, 34}},
    {5, 3, 9. / 128, 6, 1, 1, {132, 17, -2216, -5897, -6292, -2687, 194, 467, 82}},
    {5, 5, 5. / 384, 6, 1, 1, {300, 1579, 3176, 2949, 1188, 675, 1326, 827, 130}},
};
/* In units of the linear wave's speed. */
static const Term speed[] = {
    {0, 0, 1.,      0, 0, 0, {1}},
    {2, 0, 1. / 4,  2, 0, 0, {2, 0, 7}},
    {4, 0, 1. / 32, 5, 0, 0, {4, 32, -116, -400, -71, 146}},
};
/* clang-format on */

static double value(const Term *term, const SteadyWave *wave, double S) {
    double sum = 0;
    if (term->i > wave->order)
        return 0;
    for (int n = COUNT(term->polynomial) - 1; n >= 0; n--)
        sum = sum * S + term->polynomial[n];
    return pow(wave->k * wave->height / 2, term->i) * term->factor * sum /
           (pow(1 - S, term->pole) * pow(3 + 2 * S, term->first) * pow(4 + S, term->second));
}

bool stokes_solve(SteadyWave *wave) {
    double k = wave->k = 2 * M_PI / wave->length;
    double kd = fmin(k * wave->depth, 20); /* deeper water is the same to the last digit */
    double S = 1 / cosh(2 * kd), c_linear = sqrt(wave->g / k * tanh(kd));
    wave->c = 0;
    for (int j = 0; j <= MOST_HARMONICS; j++)
        wave->E[j] = wave->B[j] = 0;
    for (const Term *t = speed; t < speed + COUNT(speed); t++)
        wave->c += c_linear * value(t, wave, S);
    for (const Term *t = potential; t < potential + COUNT(potential); t++)
        wave->B[t->j] +=
            c_linear / k * value(t, wave, S) * cosh(t->j * kd) / (t->i % 2 ? sinh(kd) : 1);
    for (const Term *t = surface; t < surface + COUNT(surface); t++)
        wave->E[t->j] += value(t, wave, S) / k / (t->i % 2 ? 1 : tanh(kd));
    wave->E[1] = wave->height / 2 - wave->E[3] - wave->E[5];
    return steady_has_one_crest(wave);
}
