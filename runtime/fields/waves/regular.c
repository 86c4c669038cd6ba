/* RaschiiWaves: a steady wave, with one stream function for the water and one for the air. From the
 * surface up to blending_height the first gives way to the second,
 *
 *     psi = (1 - f(Z)) psi_water + f(Z) psi_air,    Z = (z - eta) / (blending_height - eta),
 *
 * with f the smooth step of fifth degree, so the velocity is continuous and solenoidal. */
#include <math.h>

#include "abi/simd.h"
#include "base/log.h"
#include "fields/types.h"
#include "fields/waves/sea.h"
#include "fields/waves/steady.h"

/* The series of one fluid, in terms of the distance s from the still level towards the other. */
typedef struct {
    double amplitude[MOST_HARMONICS + 1];
    double mirror;   /* exp(-2 k depth) */
    double farthest; /* exp(k s) where the series stops being used */
} Series;

typedef struct {
    SteadyWave wave;
    Series water, air;
    double blending, crest, bernoulli;
    double returned; /* the flux that the return flow takes back, and the air brings forward */
} Regular;

typedef struct {
    TfVector value, dx, dz;
} Gradient;

/* The uniform flows. What the waves carry grows as the square of their height. */
static double current_at(const Sea *sea, double ramp) {
    return sea->current - ramp * ramp * ((const Regular *)sea->model)->returned / sea->depth;
}

static double wind_at(const Sea *sea, double ramp) {
    return sea->wind + ramp * ramp * ((const Regular *)sea->model)->returned / sea->above;
}

static double celerity(const Sea *sea) {
    return ((const Regular *)sea->model)->wave.c + current_at(sea, 1);
}

static double phase(const Sea *sea, double t, double x) {
    return ((const Regular *)sea->model)->wave.k * (x - celerity(sea) * t);
}

static double elevation(const Sea *sea, double t, double x, double y) {
    const Regular *r = sea->model;
    (void)y;
    return sea_ramp(sea, t) * steady_elevation(&r->wave, phase(sea, t, x));
}

/* cos(j theta) and sin(j theta), for j = 1 .. order */
typedef struct {
    TfVector cos[MOST_HARMONICS + 1], sin[MOST_HARMONICS + 1];
} Harmonics;

static Gradient surface_from(const SteadyWave *wave, const Harmonics *h, double ramp) {
    Gradient eta = {.value = tf_splat(ramp * wave->E[0])};
    for (int j = 1; j <= wave->order; j++) {
        eta.value += ramp * wave->E[j] * h->cos[j];
        eta.dx -= ramp * wave->E[j] * j * wave->k * h->sin[j];
    }
    return eta;
}

/* `growth` is exp(k s), and `dz` comes out as the derivative along s. */
static Gradient stream_from(const SteadyWave *wave, const Series *series, const Harmonics *h,
                            double ramp, TfVector growth) {
    Gradient psi = {0};
    growth = tf_min(growth, tf_splat(series->farthest));
    TfVector decay = tf_min(series->mirror / growth, tf_splat(1)), rising = tf_splat(ramp),
             falling = rising;
    for (int j = 1; j <= wave->order; j++) {
        rising *= growth;
        falling *= decay;
        TfVector S = series->amplitude[j] * (rising - falling);
        psi.value += S * h->cos[j];
        psi.dx -= j * wave->k * S * h->sin[j];
        psi.dz += j * wave->k * series->amplitude[j] * (rising + falling) * h->cos[j];
    }
    return psi;
}

/* f, with its derivatives in x and z */
static Gradient blend_from(const Regular *r, Gradient eta, TfVector z) {
    TfVector zero = {0}, one = tf_splat(1);
    if (r->blending == 0)
        return (Gradient){.value = tf_select(z > eta.value, one, zero)};
    TfVector scale = 1 / (r->blending - eta.value);
    TfVector Z = tf_min(tf_max((z - eta.value) * scale, zero), one);
    TfVector f_z = 30 * Z * Z * (1 - Z) * (1 - Z) * scale;
    return (Gradient){Z * Z * Z * (10 + Z * (6 * Z - 15)), f_z * (Z - 1) * eta.dx, f_z};
}

/* In each lane. Returns the water's stream function. */
static TfVector flow(const Sea *sea, double t, TfVector x, TfVector z, TfVector *u, TfVector *w) {
    const Regular *r = sea->model;
    const SteadyWave *wave = &r->wave;
    Harmonics h;
    TfVector growth;
    double at_origin = phase(sea, t, 0);
    for (int lane = 0; lane < TF_LANES; lane++) {
        double theta = wave->k * x[lane] + at_origin, kz = wave->k * z[lane];
        h.cos[1][lane] = cos(theta);
        h.sin[1][lane] = sin(theta);
        growth[lane] = exp(kz < -600 ? -600 : kz > 600 ? 600 : kz);
    }
    for (int j = 2; j <= wave->order; j++) {
        h.cos[j] = h.cos[j - 1] * h.cos[1] - h.sin[j - 1] * h.sin[1];
        h.sin[j] = h.sin[j - 1] * h.cos[1] + h.cos[j - 1] * h.sin[1];
    }
    double ramp = sea_ramp(sea, t), current = current_at(sea, ramp), wind = wind_at(sea, ramp);
    Gradient f = blend_from(r, surface_from(wave, &h, ramp), z);
    Gradient water = stream_from(wave, &r->water, &h, ramp, growth);
    Gradient air = stream_from(wave, &r->air, &h, ramp, 1 / growth);
    TfVector step = air.value - water.value + (wind - current) * z;
    *u = (1 - f.value) * (water.dz + current) + f.value * (wind - air.dz) + f.dz * step;
    *w = -(1 - f.value) * water.dx - f.value * air.dx - f.dx * step;
    /* Above the lid there is only the wind. */
    *u = tf_select(z > sea->above * (1 + 1e-9), tf_splat(sea->wind), *u);
    *w = tf_select(z > sea->above * (1 + 1e-9), tf_splat(0), *w);
    return water.value;
}

static void velocity(const Sea *sea, double t, int count, const Group *at, Group *u) {
    for (int first = 0; first < count; first += TF_LANES) {
        TfVector xs, zs, us, ws;
        for (int lane = 0; lane < TF_LANES; lane++) {
            xs[lane] = at->x[PetscMin(first + lane, count - 1)];
            zs[lane] = at->z[PetscMin(first + lane, count - 1)];
        }
        flow(sea, t, xs, zs, &us, &ws);
        for (int lane = 0; lane < TF_LANES && first + lane < count; lane++) {
            u->x[first + lane] = us[lane];
            u->z[first + lane] = ws[lane];
        }
    }
}

/* The series holds up to the crest. */
static Water water(const Sea *sea, double t, const double *at) {
    const Regular *r = sea->model;
    double ramp = sea_ramp(sea, t), U = current_at(sea, ramp), u[2];
    steady_flow(&r->wave, phase(sea, t, at[0]), fmin(at[2], r->crest), u);
    return (Water){{ramp * u[0] + U, 0, ramp * u[1]},
                   celerity(sea) * ramp * u[0] + U * U / 2 + ramp * ramp * r->bernoulli};
}

static double discharge(const Sea *sea, double t, double x) {
    double eta = elevation(sea, t, x, 0);
    TfVector u, w;
    return flow(sea, t, tf_splat(x), tf_splat(eta), &u, &w)[0] +
           current_at(sea, sea_ramp(sea, t)) * (sea->depth + eta);
}

static void refuse_if_breaking(const SteadyWave *wave, const Node *node, double length) {
    double limit = breaking_height(wave->depth, length);
    if (wave->height > limit)
        fail(EXIT_BAD_INPUT, input_where(node, "wave_height"),
             "wave_height %g is beyond the breaking limit, which is %.4g for a length of %.4g in a "
             "depth of %g",
             wave->height, limit, length, wave->depth);
}

static void solve(Regular *r, const Node *node) {
    SteadyWave *wave = &r->wave;
    bool fenton = input_is(node, "wave_model", "Fenton") && wave->order > 1;
    if (!(fenton ? fenton_solve(wave) : stokes_solve(wave)))
        fail(EXIT_BAD_INPUT, input_where(node, "wave_height"),
             "the %s wave of order %d does not converge at %.0f%% of the breaking height; try %s",
             input_string(node, "wave_model"), wave->order,
             100 * wave->height / breaking_height(wave->depth, wave->length),
             fenton ? "a lower wave or another model_order" : "wave_model: Fenton");
    r->returned = input_bool(node, "return_flow") ? steady_transport(wave) : 0;
}

/* The secant method on the length. No wave is more than about a fifth longer than the linear one.
 */
static void solve_for_period(const Sea *sea, const Node *node) {
    Regular *r = sea->model;
    SteadyWave *wave = &r->wave;
    double period = input_real(node, "wave_period");
    double linear =
        2 * M_PI / linear_wave_number(wave->g, wave->depth, 2 * M_PI / period, sea->current);
    if (!isfinite(linear))
        fail(EXIT_BAD_INPUT, input_where(node, "current_speed"),
             "the current blocks a wave of this period");
    double longest = 1.2 * linear, last_length = 0, last_miss = 0;
    refuse_if_breaking(wave, node, longest);
    double steepness = wave->height / breaking_height(wave->depth, longest);
    wave->length = linear + (longest - linear) * steepness * steepness;
    for (int i = 0; i < 40; i++) {
        solve(r, node);
        double length = wave->length, miss = celerity(sea) * period - length;
        if (fabs(miss) <= 1e-10 * length)
            return;
        wave->length += i == 0 ? miss : -miss * (length - last_length) / (miss - last_miss);
        last_length = length;
        last_miss = miss;
    }
    fail(EXIT_BAD_INPUT, input_where(node, "wave_period"),
         "the search for a wave of this period does not converge");
}

static void read_wave(const Sea *sea, const Node *node) {
    enum { STOKES_ORDER = 5 };
    Regular *r = sea->model;
    SteadyWave *wave = &r->wave;
    *wave = (SteadyWave){.g = sea->g,
                         .depth = sea->depth,
                         .height = input_real(node, "wave_height"),
                         .length = input_real(node, "wave_length"),
                         .order = input_int(node, "model_order")};
    if (input_has(node, "wave_length") == input_has(node, "wave_period"))
        fail(EXIT_BAD_INPUT, input_where(node, "wave_period"),
             "give either wave_length or wave_period");
    if (input_is(node, "wave_model", "Stokes") && wave->order > STOKES_ORDER) {
        log_warning(input_where(node, "model_order"), "Stokes waves stop at order %d",
                    STOKES_ORDER);
        wave->order = STOKES_ORDER;
    }
    if (input_is(node, "wave_model", "Airy"))
        wave->order = 1;
    if (input_has(node, "wave_period"))
        solve_for_period(sea, node);
    refuse_if_breaking(wave, node, wave->length);
    solve(r, node);
}

static Series series_from(const SteadyWave *wave, const double *coefficients, double depth,
                          double farthest) {
    Series series = {.mirror = exp(-2 * wave->k * depth), .farthest = exp(wave->k * farthest)};
    for (int j = 1; j <= wave->order; j++)
        series.amplitude[j] = coefficients[j] / (1 + pow(series.mirror, j));
    return series;
}

/* The greatest speed relative to the wind between the surface and the top of the blend. */
static double fastest_air(const Sea *sea) {
    enum { COLUMNS = 16, LEVELS = 16 };
    const Regular *r = sea->model;
    double t = sea->t_start + sea->ramp_time, most = 0;
    Group points, u;
    for (int column = 0; column <= COLUMNS; column++) {
        double at = celerity(sea) * t + r->wave.length / 2 * column / COLUMNS;
        double eta = elevation(sea, t, at, 0);
        for (int i = 0; i < LEVELS; i++)
            points.x[i] = at, points.z[i] = eta + (r->blending - eta) * (i + 0.5) / LEVELS;
        velocity(sea, t, LEVELS, &points, &u);
        for (int i = 0; i < LEVELS; i++)
            most = fmax(most, hypot(u.x[i] - sea->wind, u.z[i]));
    }
    return most;
}

/* Above the crest the water's series diverges, and the sooner the more terms it has. So a blend
 * that the user has not chosen is lowered for as long as that calms a jet of air. */
static void calm_air(const Sea *sea, const Node *node, double crest) {
    const double brisk = 1.5, wild = 3; /* in wave speeds */
    Regular *r = sea->model;
    double speed = r->blending > 0 ? fastest_air(sea) : 0;
    while (!input_has(node, "blending_height") && speed > brisk * r->wave.c) {
        double higher = r->blending;
        r->blending = crest + 0.8 * (higher - crest);
        double lowered = fastest_air(sea);
        if (!(lowered < 0.99 * speed)) {
            r->blending = higher;
            break;
        }
        speed = lowered;
    }
    log_detail("The air is blended up to %.4g m, and reaches %.3g m/s", r->blending, speed);
    if (speed > wild * r->wave.c)
        log_warning(input_where(node, "blending_height"),
                    "the air over these waves reaches %.3g m/s; lower blending_height towards the "
                    "crest at %.4g, or lower model_order",
                    speed, crest);
}

static void add_air(Regular *r, const Sea *sea, const Node *node, double crest) {
    SteadyWave *wave = &r->wave;
    if (sea->above <= crest)
        fail(EXIT_BAD_INPUT, input_where(node, "depth_above"),
             "the crest is %.4g above the still level, but the air is only %g high", crest,
             sea->above);
    r->blending =
        input_has(node, "blending_height") ? input_real(node, "blending_height") : 2 * wave->height;
    r->blending = fmin(r->blending, sea->above);
    if (r->blending > 0 && r->blending <= crest)
        fail(EXIT_BAD_INPUT, input_where(node, "blending_height"),
             "blending_height must reach above the crest, which is %.4g over the still level",
             crest);
    if (input_is(node, "air_model", "FentonAir") &&
        !fenton_solve_air(wave, sea->above, celerity(sea) - wind_at(sea, 1)))
        fail(EXIT_BAD_INPUT, input_where(node, "air_model"),
             "the air's stream function does not converge");
    r->water = series_from(wave, wave->B, sea->depth, fmax(r->blending, sea->reach));
    r->air = series_from(wave, wave->A, sea->above, sea->reach);
    calm_air(sea, node, crest);
}

void make_regular_waves(Fields *fields, const Fem *fem, const Node *node) {
    Sea *sea = sea_read(fields, fem, node);
    Regular *r = sea->model = fields_allocate(fields, sizeof *r);
    const SteadyWave *wave = &r->wave;
    read_wave(sea, node);
    sea->transport = steady_transport(wave) - r->returned;
    for (int j = 0; j <= wave->order; j++)
        sea->reach += fabs(wave->E[j]);
    sea->period = wave->height > 0 ? wave->length / fabs(celerity(sea)) : 0;
    sea->shortest = wave->length / sqrt(wave->order);
    sea->narrowness = 0.5; /* its harmonics may come back as free waves */
    r->crest = steady_elevation(wave, 0);
    r->bernoulli = steady_bernoulli(wave);
    add_air(r, sea, node, r->crest);
    sea->water = water;
    sea->elevation = elevation;
    sea->velocity = velocity;
    sea->discharge = discharge;
    sea_publish(fields, fem, node, sea);
    log_info("Waves '%s': %s of order %d, height %g m, length %.7g m, c = %.7g m/s, T = %.7g s",
             input_string(node, "name"), input_string(node, "wave_model"), wave->order,
             wave->height, wave->length, celerity(sea), wave->length / celerity(sea));
    for (int j = 1; j <= wave->order; j++)
        log_detail("  harmonic %d of its surface: %.10e m", j, wave->E[j]);
}
