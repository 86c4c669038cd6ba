/* AiryWaves, JONSWAP and FocusedWave: free waves that are listed, or drawn from a spectrum. */
#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "fields/types.h"
#include "fields/waves/linear.h"
#include "fields/waves/steady.h"

static Components room_for(Fields *fields, int count) {
    return (Components){count, .items = fields_allocate(fields, (size_t)count * sizeof(Component))};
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
    Components free = room_for(fields, count);
    for (int i = 0; i < count; i++) {
        double given = item(node, SCALES[scale], i), rate = scale % 2 ? 2 * M_PI / given : given;
        double omega = scale < 2 ? rate : sqrt(sea->g * rate * tanh(rate * sea->depth));
        double a = item(node, "amplitudes", i), phase = item(node, "wave_phases", i);
        free.items[i] = scale < 2 ? component_free(sea, node, a, omega, phase, 0)
                                  : (Component){a,      omega + rate * sea->current,    rate, phase,
                                                {1, 0}, .potential = sea->g * a / omega};
        refuse_if_breaking(sea, 2 * fabs(a), free.items[i].k, input_where(node, "amplitudes"));
    }
    linear_sea_publish(fields, node, sea, free, count <= 8 ? 64 : 16);
}

/* Of the peak frequency. The band between them holds 99% of the energy. */
static const double LOWEST = 0.6, HIGHEST = 3;

/* Up to a factor, at r times the peak frequency (Hasselmann et al. 1973). */
static double jonswap(double r, double gamma) {
    double off_peak = (r - 1) / (r <= 1 ? 0.07 : 0.09);
    return pow(r, -5) * exp(-1.25 * pow(r, -4)) * pow(gamma, exp(-off_peak * off_peak / 2));
}

/* The direction of component i, for energy that goes as cos^2s of half the angle, within a right
 * angle of the heading. Steps of the golden ratio spread any few neighbours evenly over that. */
static double direction(const Fem *fem, const Node *node, int i) {
    enum { STEPS = 1000 };
    if (!input_has(node, "spreading"))
        return 0;
    if (fem->dim == 2)
        fail(EXIT_BAD_INPUT, input_where(node, "spreading"), "a short-crested sea needs a 3D mesh");
    double s = input_real(node, "spreading"), step = fmin(M_PI / 2, 8 / sqrt(s)) / STEPS;
    double share = 2 * fmod(0.5 + i * (sqrt(5) - 1) / 2, 1) - 1, below[STEPS + 1] = {0};
    for (int j = 0; j < STEPS; j++)
        below[j + 1] = below[j] + pow(cos((j + 0.5) * step / 2), 2 * s);
    double wanted = fabs(share) * below[STEPS];
    int j = 0;
    while (j < STEPS - 1 && below[j + 1] < wanted)
        j++;
    return copysign(step * (j + (wanted - below[j]) / (below[j + 1] - below[j])), share);
}

static void scale_by(Components *free, double factor) {
    for (int i = 0; i < free->count; i++) {
        free->items[i].amplitude *= factor;
        free->items[i].potential *= factor;
    }
}

/* One component falls at random in each of equal bands, so that the sea never repeats. */
void make_jonswap_sea(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    Components free = room_for(fields, input_int(node, "components"));
    double Hs = input_real(node, "Hs"), peak = 2 * M_PI / input_real(node, "Tp"), variance = 0;
    uint64_t state = (uint64_t)input_int(node, "seed");
    refuse_if_breaking(sea, Hs, component_free(sea, node, 0, peak, 0, 0).k,
                       input_where(node, "Hs"));
    for (int i = 0; i < free.count; i++) {
        double r = LOWEST + (HIGHEST - LOWEST) * (i + random_uniform(&state)) / free.count;
        double energy = jonswap(r, input_real(node, "gamma"));
        free.items[i] = component_free(sea, node, sqrt(2 * energy), r * peak,
                                       2 * M_PI * random_uniform(&state), direction(fem, node, i));
        variance += energy;
    }
    scale_by(&free, Hs / 4 / sqrt(variance));
    linear_sea_publish(fields, node, sea, free, 8);
}

/* NewWave (Tromans, Anaturk and Hagemeijer, 1991): amplitudes in proportion to the spectrum, and
 * all in phase at the focus. */
void make_focused_wave(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    Components free = room_for(fields, input_int(node, "components"));
    double peak = 2 * M_PI / input_real(node, "Tp"), band = (HIGHEST - LOWEST) / free.count;
    double t = input_real(node, "focus_time"), sum = 0, x[3], at[3];
    if (input_reals(node, "focus_position", x, 3) > fem->dim - 1)
        fail(EXIT_BAD_INPUT, input_where(node, "focus_position"), "focus_position is %s",
             fem->dim == 2 ? "x alone in 2D" : "x, or [x, y]");
    sea_locate(sea, fem->dim, x, at);
    for (int i = 0; i < free.count; i++) {
        double r = LOWEST + band * (i + 0.5);
        Component *c = &free.items[i];
        *c = component_free(sea, node, jonswap(r, input_real(node, "gamma")), r * peak, 0,
                            direction(fem, node, i));
        c->phase = M_PI / 2 + input_real(node, "focus_phase") - component_angle(c, t, at[0], at[1]);
        sum += c->amplitude;
    }
    scale_by(&free, input_real(node, "amplitude") / sum);
    sea->first = t - M_PI / (band * peak);
    sea->last = t + M_PI / (band * peak);
    linear_sea_publish(fields, node, sea, free, 8);
}
