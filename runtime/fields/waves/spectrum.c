/* AiryWaves and JONSWAP: the components of a linear sea, listed or drawn from a spectrum. */
#include <math.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/random.h"
#include "fields/types.h"
#include "fields/waves/linear.h"
#include "fields/waves/steady.h"

static double wave_number(const Sea *sea, double omega, const Node *node) {
    double k = linear_wave_number(sea->g, sea->depth, omega, sea->current);
    if (!isfinite(k))
        fail(EXIT_BAD_INPUT, input_where(node, "current_speed"),
             "the current blocks the wave of period %.4g s", 2 * M_PI / omega);
    return k;
}

static void refuse_if_breaking(const Sea *sea, double height, double k, Where where) {
    double limit = breaking_height(sea->depth, 2 * M_PI / k);
    if (height > limit)
        fail(EXIT_BAD_INPUT, where,
             "a height of %g is beyond the breaking limit, which is %.4g for a length of %.4g in a "
             "depth of %g",
             height, limit, 2 * M_PI / k, sea->depth);
}

static const char *const SCALES[] = {"omegas", "periods", "wave_numbers", "wave_lengths"};

static int chosen_scale(const Node *node, int count) {
    int chosen = 0, given = 0;
    for (int i = 0; i < COUNT(SCALES); i++)
        if (input_has(node, SCALES[i]))
            chosen = i, given++;
    if (given > 1 || (given == 0 && count > 0))
        fail(EXIT_BAD_INPUT, input_where(node, SCALES[chosen]),
             "give exactly one of omegas, periods, wave_numbers and wave_lengths");
    const char *lists[] = {SCALES[chosen], "wave_phases"};
    for (int i = 0; i < COUNT(lists); i++)
        if (input_has(node, lists[i]) && input_count(input_at(node, lists[i])) != count)
            fail(EXIT_BAD_INPUT, input_where(node, lists[i]),
                 "%s has %d items, but amplitudes has %d", lists[i],
                 input_count(input_at(node, lists[i])), count);
    return chosen;
}

static double item(const Node *node, const char *key, int i) {
    return input_has(node, key) ? input_real(input_item(input_at(node, key), i), "") : 0;
}

void make_airy_waves(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    int count = input_count(input_at(node, "amplitudes")), scale = chosen_scale(node, count);
    Component *components = fields_allocate(fields, (size_t)count * sizeof *components);
    for (int i = 0; i < count; i++) {
        Component *c = &components[i];
        double given = item(node, SCALES[scale], i), rate = scale % 2 ? 2 * M_PI / given : given;
        c->amplitude = item(node, "amplitudes", i);
        c->phase = item(node, "wave_phases", i);
        c->k = scale < 2 ? wave_number(sea, rate, node) : rate;
        c->omega = c->k * sea->current + sqrt(sea->g * c->k * tanh(c->k * sea->depth));
        refuse_if_breaking(sea, 2 * fabs(c->amplitude), c->k, input_where(node, "amplitudes"));
    }
    linear_sea_set_up(fields, fem->mesh, sea, count, components, count <= 8 ? 64 : 16);
    sea_publish(fields, fem, node, sea);
}

/* Up to a factor, at r times the peak frequency (Hasselmann et al. 1973). */
static double jonswap(double r, double gamma) {
    double off_peak = (r - 1) / (r <= 1 ? 0.07 : 0.09);
    return pow(r, -5) * exp(-1.25 * pow(r, -4)) * pow(gamma, exp(-off_peak * off_peak / 2));
}

/* One component falls at random in each of equal bands, so that the sea never repeats. The bands
 * hold 99% of the energy, and are scaled to all of it. */
void make_jonswap_sea(Fields *fields, const Fem *fem, const Node *node) {
    const double lowest = 0.6, highest = 3;
    Sea *sea = sea_read(fields, fem, node);
    int count = input_int(node, "components");
    double Hs = input_real(node, "Hs"), peak = 2 * M_PI / input_real(node, "Tp"), variance = 0;
    uint64_t state = (uint64_t)input_int(node, "seed");
    Component *components = fields_allocate(fields, (size_t)count * sizeof *components);
    refuse_if_breaking(sea, Hs, wave_number(sea, peak, node), input_where(node, "Hs"));
    for (int i = 0; i < count; i++) {
        double r = lowest + (highest - lowest) * (i + random_uniform(&state)) / count;
        double energy = jonswap(r, input_real(node, "gamma"));
        components[i] = (Component){sqrt(2 * energy), r * peak, wave_number(sea, r * peak, node),
                                    2 * M_PI * random_uniform(&state)};
        variance += energy;
    }
    for (int i = 0; i < count; i++)
        components[i].amplitude *= Hs / 4 / sqrt(variance);
    linear_sea_set_up(fields, fem->mesh, sea, count, components, 8);
    sea_publish(fields, fem, node, sea);
}
