/* WaveSeries: the waves that would give a gauge's record, if they all travelled one way. */
#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "fem/array.h"
#include "fields/types.h"
#include "fields/waves/linear.h"
#include "input/record.h"

/* What is faster than so many times the median frequency, by energy, is taken for noise. */
static const double FASTEST = 6, ENOUGH = 0.9999;
enum { MOST_COMPONENTS = 20000 };

/* The record at even times, fading to 0 in the quiet before and after it. */
typedef struct {
    int count;
    double start, step, *eta;
} Samples;

static Signal read_gauge(const Node *node) {
    const Record *record = input_record(node, "file");
    Signal gauge = record_signal(record, record_choose(record, node, "column"), LENGTH);
    double mean = 0, square = 0;
    for (int i = 0; i < gauge.count; i++) {
        mean += gauge.y[i] / gauge.count;
        square += gauge.y[i] * gauge.y[i] / gauge.count;
    }
    bool is_level = 2 * mean * mean > square; /* it is further from 0 than it swings */
    if (is_level)
        log_info("Waves '%s': the record's mean of %.6g m is taken for the still level",
                 input_string(node, "name"), mean);
    for (int i = 0; i < gauge.count; i++) {
        gauge.y[i] -= is_level ? mean : 0;
        gauge.t[i] += input_real(node, "time_shift");
    }
    return gauge;
}

/* Beyond its ends the record goes on as its image in the end point, which leaves no kink. */
static Samples resample(const Signal *gauge, double quiet) {
    double first = gauge->t[0], last = gauge->t[gauge->count - 1];
    double step = (last - first) / (gauge->count - 1), fade = fmin(quiet, last - first) / 4;
    int margin = (int)fmin(ceil(quiet / step), 1e6);
    Samples s = {gauge->count + 2 * margin, first - margin * step, step, NULL};
    s.eta = NEW(double, s.count);
    for (int i = 0; i < s.count; i++) {
        double t = s.start + i * step, end = PetscClipInterval(t, first, last);
        if (fabs(t - end) < fade)
            s.eta[i] = (2 * signal_at(gauge, end) - signal_at(gauge, 2 * end - t)) *
                       PetscSqr(cos(M_PI / 2 * (t - end) / fade));
    }
    return s;
}

/* The frequencies lie halfway between Fourier's, so that none is 0. The phase is that at x = 0. */
static Component coefficient(const Samples *s, int j) {
    double omega = 2 * M_PI * (j + 0.5) / (s->count * s->step), sum[2] = {0};
    double turn[2] = {cos(omega * s->step), sin(omega * s->step)}, z[2] = {1, 0};
    for (int i = 0; i < s->count; i++) {
        double cosine = z[0] * turn[0] - z[1] * turn[1];
        array_add(2, 2 * s->eta[i] / s->count, z, sum);
        z[1] = z[0] * turn[1] + z[1] * turn[0];
        z[0] = cosine;
    }
    return (Component){.amplitude = hypot(sum[0], sum[1]),
                       .omega = omega,
                       .phase = atan2(sum[0], sum[1]) - omega * s->start};
}

/* *kept is the share of the variance that they have. */
static Components analyse(Fields *fields, const Node *node, const Sea *sea, const Samples *s,
                          double *kept) {
    int most = PetscMin(s->count / 2, MOST_COMPONENTS);
    Components waves = {.items = fields_allocate(fields, (size_t)most * sizeof(Component))};
    double whole = array_dot((size_t)s->count, s->eta, s->eta) / s->count, median = INFINITY;
    *kept = whole > 0 ? 0 : 1;
    while (waves.count < most && *kept < ENOUGH) {
        Component c = coefficient(s, waves.count);
        if (c.omega > FASTEST * median)
            break;
        c = component_free(sea, node, c.amplitude, c.omega, c.phase, 0);
        c.phase += c.k * input_real(node, "position");
        waves.items[waves.count++] = c;
        *kept += c.amplitude * c.amplitude / 2 / whole;
        median = *kept < 0.5 ? INFINITY : fmin(median, c.omega);
    }
    return waves;
}

/* The record holds the bound waves already, so the free ones are those of what they leave. */
static Components without_bound(Fields *fields, const Node *node, const Sea *sea,
                                const Samples *record, Components waves) {
    enum { PASSES = 2 };
    Samples s = *record;
    s.eta = NEW(double, s.count);
    for (int pass = 0; pass < PASSES; pass++) {
        double kept;
        Components all = components_with_bound(fields, node, sea, waves, &kept);
        Components bound = {all.count - waves.count, .items = all.items + waves.count};
        for (int i = 0; i < s.count; i++)
            s.eta[i] = record->eta[i] - components_elevation(&bound, 1, s.start + i * s.step,
                                                             input_real(node, "position"), 0);
        waves = analyse(fields, node, sea, &s, &kept);
    }
    free(s.eta);
    return waves;
}

/* Long enough for waves to pass between the gauge and any part of the mesh, at a fifth of the speed
 * of the longest. */
static double quiet_time(const Sea *sea, const Mesh *mesh, double position, double span) {
    double low, high;
    sea_extent(sea, mesh, &low, &high);
    return span / 8 + 5 * fmax(high - position, position - low) / sqrt(sea->g * sea->depth);
}

void make_wave_series(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    Signal gauge = read_gauge(node);
    double first = gauge.t[0], last = gauge.t[gauge.count - 1], kept;
    if (last - first < 0.1 * sqrt(sea->depth / sea->g))
        fail(EXIT_BAD_INPUT, gauge.where,
             "the record spans only %g s, which holds no wave; check the unit of its time",
             last - first);
    if (first >= input_real(fields_root(fields), "time/tmax") || last <= sea->t_start)
        log_warning(input_where(node, "file"),
                    "the record spans t = %g to %g, which the run does not meet; see time_shift",
                    first, last);
    for (int i = 0; i < gauge.count; i++)
        if (fabs(gauge.y[i]) >= sea->depth)
            fail(EXIT_BAD_INPUT, gauge.where,
                 "the elevation of %g m at t = %g is beyond the depth; if the record is not in "
                 "metres, say so in its header, as in 'eta (mm)'",
                 gauge.y[i], gauge.t[i]);
    Samples s =
        resample(&gauge, quiet_time(sea, fem->mesh, input_real(node, "position"), last - first));
    Components waves = analyse(fields, node, sea, &s, &kept);
    if (input_int(node, "order") == 2)
        waves = without_bound(fields, node, sea, &s, waves);
    log_info("Waves '%s': %d components have %.2f%% of the record's variance",
             input_string(node, "name"), waves.count, 100 * kept);
    if (kept < 0.9)
        log_warning(input_where(node, "file"),
                    "the waves have only %.0f%% of the record's variance; it is noisy, or too long",
                    100 * kept);
    sea->first = s.start;
    sea->last = s.start + s.count * s.step;
    free(s.eta);
    linear_sea_publish(fields, node, sea, waves, 8);
}
