/* The wave fields, against published values and the laws that they must obey. */
#include <math.h>
#include <stdlib.h>

#include <petscsys.h>

#include "base/memory.h"
#include "fields/waves/sea.h"
#include "fields/waves/steady.h"
#include "kernels/catalogue.h"
#include "mesh/create.h"

#include "refusal.h"

#define PAPER "depth: 0.6, wave_height: 0.11187, blending_height: 0.3, "
#define FENTON "type: RaschiiWaves, model_order: 10, " PAPER
#define LENGTH "wave_length: 1.20444"

typedef struct {
    Input *input;
    Mesh *mesh;
    Fem *fem;
    Fields *fields;
} Tank;

static Tank tank;

static void close_tank(void) {
    if (tank.fields)
        fields_destroy(tank.fields);
    fem_destroy(tank.fem);
    if (tank.mesh)
        mesh_destroy(tank.mesh);
    if (tank.input)
        input_free(tank.input);
    tank = (Tank){0};
}

/* A tank one wave long, with the field `w`. */
static void open_with(const char *field, const char *const *overrides, int count) {
    close_tank();
    char *text = format_text("tideform: {type: input, version: 1.0}\n"
                             "physical_properties: {g: [0, -9.81], rho: 1000, nu: 1e-6}\n"
                             "mesh: {type: Rectangle, Nx: 13, Ny: 17, endx: 1.20444, endy: 1.2}\n"
                             "time: {dt: 0.01, tmax: 1}\nsolver: {type: IPCS-A}\n"
                             "fields: [{name: w, still_water_position: 0.6, %s}]\n",
                             field);
    tank.input = input_from_text(text, "tank.inp", overrides, count);
    free(text);
    assert_int_equal(mesh_create(PETSC_COMM_WORLD, tank.input, &tank.mesh), 0);
    tank.fem = fem_create(tank.mesh, catalogue_find(tank.mesh->dim, catalogue[0].elements->degree));
    assert_int_equal(fields_create(tank.fem, input_root(tank.input), &tank.fields), 0);
}

static void open_tank(const char *field) {
    open_with(field, NULL, 0);
}

static void open_basin(const char *field) {
    const char *const basin[] = {"physical_properties/g=[0, 0, -9.81]",
                                 "mesh={type: Box, Nx: 2, Ny: 2, Nz: 2, endz: 1.2}"};
    open_with(field, basin, COUNT(basin));
}

static const Known *function(const char *wanted) {
    const char *name = NULL;
    const Known *known = NULL;
    for (int i = 0; !known || strcmp(name, wanted) != 0; i++)
        known = fields_function_of(tank.fields, "w", i, &name);
    return known;
}

static double at(const char *name, double t, double x, double z) {
    const Known *known = function(name);
    double point[] = {x, z}, value;
    known->evaluate(known, &(Clock){.t = t}, 1, point, &value);
    return value;
}

static void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.10g is not within %g of %.10g", value, tolerance, expected);
}

/* Values from Raschii 1.0.2: in the water, in the blend, and in the air. */
static void fenton_wave_matches_raschii(void **state) {
    (void)state;
    static const double rows[][6] = {
        {0, 0, 0.42, 0.6653691625, 0.1510965745, 0},
        {0, 0.120444, 0.81, 0.6444968747, -0.8154001, 0.3782999884},
        {0.3, 0.120444, 0.81, 0.5901474455, 0.06396833857, -0.2746160024},
        {0.3, 0, 1.05, 0.5663732341, 0.03153246304, -0.02354634976},
    };
    const char *const fields[] = {FENTON LENGTH, FENTON "wave_period: 0.8430168422"};
    for (int f = 0; f < COUNT(fields); f++) {
        open_tank(fields[f]);
        for (int i = 0; i < COUNT(rows); i++) {
            const double *r = rows[i];
            assert_near(at("elevation", r[0], r[1], r[2]), r[3], 1e-6);
            assert_near(at("uhoriz", r[0], r[1], r[2]), r[4], 1e-5);
            assert_near(at("uvert", r[0], r[1], r[2]), r[5], 1e-5);
        }
    }
}

/* The two theories share nothing, and differ by the sixth power of the steepness. */
static void stokes_tends_to_fenton_at_sixth_order(void **state) {
    (void)state;
    for (int deep = 0; deep < 2; deep++) {
        double miss[2] = {0};
        for (int i = 0; i < 2; i++) {
            SteadyWave s = {9.81, deep ? 500 : 1.2, 0.1 / (1 + i), 2 * M_PI, .order = 5}, f = s;
            f.order = 16;
            assert_true(stokes_solve(&s) && fenton_solve(&f));
            miss[i] = fabs(s.c - f.c);
            for (int j = 1; j <= 5; j++)
                miss[i] += fabs(s.E[j] - f.E[j]) + fabs(s.B[j] - f.B[j]);
        }
        assert_near(log2(miss[0] / miss[1]), 6, 0.3);
    }
}

static const char *const SEAS[] = {
    FENTON LENGTH,
    FENTON LENGTH ", current_speed: 0.2, wind_speed: -0.4, ramp_time: 2, return_flow: yes",
    "type: RaschiiWaves, wave_model: Stokes, air_model: ConstantAir, " PAPER LENGTH,
    "type: RaschiiWaves, wave_model: Airy, " PAPER LENGTH,
    "type: RaschiiWaves, model_order: 20, depth: 5000, wave_height: 0.11187, " LENGTH,
    "type: AiryWaves, depth: 0.6, amplitudes: [0.03, 0.01], periods: [1.1, 0.6], current_speed: "
    "0.1",
    "type: JONSWAP, depth: 0.6, Hs: 0.06, Tp: 1.2, seed: 7",
};

static void every_sea_is_solenoidal(void **state) {
    (void)state;
    const double h = 1e-6, t = 0.37;
    for (int s = 0; s < COUNT(SEAS); s++) {
        open_tank(SEAS[s]);
        for (int i = 0; i < 60; i++) {
            double x = 0.0173 * (i + 1), z = 0.0197 * (i + 0.5);
            double u_x = (at("uhoriz", t, x + h, z) - at("uhoriz", t, x - h, z)) / (2 * h);
            double w_z = (at("uvert", t, x, z + h) - at("uvert", t, x, z - h)) / (2 * h);
            assert_near(u_x + w_z, 0, 1e-6);
        }
        assert_near(at("uvert", t, 0.3, 1.2), 0, 1e-12);
    }
}

static void crest_less_trough_is_the_height(void **state) {
    (void)state;
    for (int s = 0; s < 5; s++) {
        open_tank(SEAS[s]);
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < 20000; i++) {
            double eta = at("elevation", 2, 1.20444 * i / 20000, 0);
            low = fmin(low, eta), high = fmax(high, eta);
        }
        assert_near(high - low, 0.11187, 1e-8);
    }
}

/* d eta / dt + u d eta / dx = w just under the surface */
static void linear_seas_carry_their_surface(void **state) {
    (void)state;
    const double h = 1e-5, t = 3.1, x = 0.47;
    for (int s = 5; s < COUNT(SEAS); s++) {
        open_tank(SEAS[s]);
        double z = at("elevation", t, x, 0) - 1e-9;
        double rise = (at("elevation", t + h, x, 0) - at("elevation", t - h, x, 0)) / (2 * h);
        double slope = (at("elevation", t, x + h, 0) - at("elevation", t, x - h, 0)) / (2 * h);
        assert_near(rise + at("uhoriz", t, x, z) * slope, at("uvert", t, x, z), 2e-4);
    }
}

/* Through the section x = 0.3, by the midpoint rule, and averaged over a period. */
static double mean_flux(double period, bool water_only) {
    enum { TIMES = 32, LEVELS = 400 };
    double sum = 0;
    for (int n = 0; n < TIMES; n++) {
        double t = period * n / TIMES, top = water_only ? at("elevation", t, 0.3, 0) : 1.2;
        for (int i = 0; i < LEVELS; i++)
            sum += at("uhoriz", t, 0.3, top * (i + 0.5) / LEVELS) * top / (LEVELS * TIMES);
    }
    return sum;
}

/* Second-order theory has a transport of g H^2 / (8 c). */
static void the_return_flow_cancels_the_transport(void **state) {
    (void)state;
    open_tank(FENTON "wave_period: 0.85");
    assert_near(mean_flux(0.85, true), sea_of(function("u"))->transport, 1e-6);
    assert_near(mean_flux(0.85, true) / (9.81 * 0.11187 * 0.11187 / (8 * 1.43)), 1, 0.1);
    open_tank(FENTON "wave_period: 0.85, return_flow: yes");
    assert_near(mean_flux(0.85, true), 0, 1e-6);
    assert_near(mean_flux(0.85, false), 0, 1e-6);
    assert_near(at("elevation", 8.5, 0.3, 0), at("elevation", 0, 0.3, 0), 1e-8);
}

/* With the blend at two wave heights this wave's series gives the air over 100 times its speed. */
static void the_air_over_a_steep_wave_is_calm(void **state) {
    (void)state;
    open_tank("type: RaschiiWaves, model_order: 30, depth: 0.6, wave_height: 0.152, " LENGTH);
    for (int i = 0; i < 200; i++)
        assert_near(at("uhoriz", 0, 0, 0.6 + 0.002 * i), 0, 3 * 1.5);
}

static void a_small_airy_wave_is_the_textbook_one(void **state) {
    (void)state;
    const double a = 1e-5, k = 4, omega = sqrt(9.81 * k * tanh(k * 0.6)),
                 theta = omega * 0.2 - k * 0.3 + 1;
    open_tank(
        "type: AiryWaves, depth: 0.6, amplitudes: [1e-5], wave_numbers: [4], wave_phases: [1]");
    assert_near((at("elevation", 0.2, 0.3, 0) - 0.6) / a, sin(theta), 1e-5);
    assert_near(at("uhoriz", 0.2, 0.3, 0.4) / (a * omega),
                cosh(k * 0.4) / sinh(k * 0.6) * sin(theta), 2e-4);
    assert_near(at("uvert", 0.2, 0.3, 0.4) / (a * omega),
                sinh(k * 0.4) / sinh(k * 0.6) * cos(theta), 2e-4);
    assert_near(at("pdyn", 0.2, 0.3, 0.4) / (a * 9810), cosh(k * 0.4) / cosh(k * 0.6) * sin(theta),
                2e-4);
}

static void a_jonswap_sea_has_its_significant_height(void **state) {
    (void)state;
    enum { SAMPLES = 6000 };
    double variance = 0;
    open_tank(SEAS[6]);
    for (int i = 0; i < SAMPLES; i++)
        variance += pow(at("elevation", 0.21 * i, 0.5, 0) - 0.6, 2) / SAMPLES;
    assert_near(4 * sqrt(variance), 0.06, 0.002);
}

/* Against a fine midpoint rule over each cell's columns. */
static void colour_is_integrated_over_cells(void **state) {
    (void)state;
    enum { COLUMNS = 2000 };
    open_tank(FENTON LENGTH);
    Function *c = fem_function(tank.fem, "c", tank.fem->P0);
    known_interpolate(function("c"), &(Clock){.t = 0.2}, c, 0, NULL, 0);
    double water = 0;
    for (Local cell = 0; cell < tank.mesh->owned_cells; cell++)
        water += c->values[cell] * tank.mesh->volume[cell];
    assert_near(water / 1.20444, 0.6, 1e-6);
    const double triangle[] = {0.2, 0.55, 0.3, 0.55, 0.3, 0.68};
    double share = 0;
    for (int i = 0; i < COLUMNS; i++) {
        double s = (i + 0.5) / COLUMNS;
        share += fmin(at("elevation", 0.1, 0.2 + 0.1 * s, 0) - 0.55, 0.13 * s) / (0.065 * COLUMNS);
    }
    assert_near(known_mean(function("c"), &(Clock){.t = 0.1}, 3, triangle), share, 2e-4);
}

static void impossible_waves_are_refused(void **state) {
    (void)state;
    ASSERT_REFUSED(open_tank("type: RaschiiWaves, depth: 0.6, wave_height: 0.2, " LENGTH),
                   "beyond the breaking limit, which is 0.169");
    ASSERT_REFUSED(open_tank("type: RaschiiWaves, wave_model: Stokes, depth: 0.6, wave_height: "
                             "0.3, wave_length: 20"),
                   "does not converge");
    ASSERT_REFUSED(
        open_tank(
            "type: AiryWaves, depth: 0.6, amplitudes: [0.01], periods: [0.5], current_speed: -1"),
        "the current blocks");
}

/* The greatest miss of the surface's two conditions, by the water's own motion. */
static double surface_miss(const Sea *sea) {
    const double h = 1e-5;
    double worst = 0;
    for (int i = 0; i < 40; i++) {
        double t = 0.77 * i, x = 0.4, y = 0.3, eta = sea->elevation(sea, t, x, y), slope[3];
        for (int j = 0; j < 3; j++)
            slope[j] = (sea->elevation(sea, t + h * (j == 2), x + h * (j == 0), y + h * (j == 1)) -
                        sea->elevation(sea, t - h * (j == 2), x - h * (j == 0), y - h * (j == 1))) /
                       (2 * h);
        Water w = sea->water(sea, t, (double[]){x, y, eta});
        worst = fmax(worst, fabs(slope[2] + w.u[0] * slope[0] + w.u[1] * slope[1] - w.u[2]));
        worst =
            fmax(worst, fabs(w.head - (w.u[0] * w.u[0] + w.u[1] * w.u[1] + w.u[2] * w.u[2]) / 2 -
                             9.81 * eta));
    }
    return worst;
}

static void bound_waves_leave_a_miss_of_third_order(void **state) {
    (void)state;
    const char *const seas[][2] = {
        {"AiryWaves, periods: [1.4, 1.1], current_speed: 0.2, amplitudes: [0.004, 0.002]",
         "AiryWaves, periods: [1.4, 1.1], current_speed: 0.2, amplitudes: [0.002, 0.001]"},
        {"JONSWAP, Tp: 1.5, components: 5, spreading: 2, Hs: 0.004",
         "JONSWAP, Tp: 1.5, components: 5, spreading: 2, Hs: 0.002"}};
    for (int s = 0; s < COUNT(seas); s++)
        for (int order = 1; order <= 2; order++) {
            double miss[2];
            for (int lower = 0; lower < 2; lower++) {
                char *field = format_text("depth: 0.6, order: %d, type: %s", order, seas[s][lower]);
                open_basin(field);
                free(field);
                miss[lower] = surface_miss(sea_of(function("u")));
            }
            assert_near(log2(miss[0] / miss[1]), order + 1, 0.2);
        }
}

static void steady_waves_meet_the_surfaces_conditions(void **state) {
    (void)state;
    open_tank("type: RaschiiWaves, model_order: 20, " PAPER LENGTH
              ", current_speed: 0.2, return_flow: yes");
    assert_near(surface_miss(sea_of(function("u"))), 0, 1e-6);
    open_tank("type: SolitaryWave, depth: 0.6, wave_height: 0.18, position: -2");
    assert_near(surface_miss(sea_of(function("u"))), 0, 1e-3);
    double e = 0.3,
           c = sqrt(9.81 * 0.6 * (1 + e - e * e / 20 - 3 * e * e * e / 70)); /* Fenton, 1972 */
    assert_near(at("elevation", 1, c - 2, 0), 0.78, 1e-5);
    assert_near(at("elevation", 1, c - 2.5, 0), at("elevation", 1, c - 1.5, 0), 5e-4);
}

static double in_basin(const char *name, int component, const double *x, int axis, double step) {
    const Known *known = function(name);
    double point[] = {x[0], x[1], x[2]}, values[3], t = 3.1 + (axis == 3) * step;
    point[axis % 3] += (axis < 3) * step;
    known->evaluate(known, &(Clock){.t = t}, 1, point, values);
    return values[component];
}

static double slope_in_basin(const char *name, int component, const double *x, int axis) {
    return (in_basin(name, component, x, axis, 1e-6) - in_basin(name, component, x, axis, -1e-6)) /
           2e-6;
}

static void seas_of_any_heading_are_solenoidal_and_carry_their_surface(void **state) {
    (void)state;
    const char *const seas[] = {
        "type: JONSWAP, depth: 0.6, Hs: 0.06, Tp: 1.2, spreading: 5, direction: 20, current_speed: "
        "0.1",
        FENTON LENGTH ", direction: -130",
        "type: SolitaryWave, depth: 0.6, wave_height: 0.1, position: -7, direction: 45"};
    for (int s = 0; s < COUNT(seas); s++) {
        open_basin(seas[s]);
        for (int level = 0; level < 6; level++) {
            double x[] = {0.3, 0.6, 0.1 + 0.19 * level}, divergence = 0;
            for (int i = 0; i < 3; i++)
                divergence += slope_in_basin("u", i, x, i);
            assert_near(divergence, 0, 1e-6);
        }
        double x[] = {0.3, 0.6, 0}, rise = slope_in_basin("elevation", 0, x, 3);
        x[2] = in_basin("elevation", 0, x, 0, 0) - 1e-9;
        for (int i = 0; i < 2; i++)
            rise += in_basin("u", i, x, 0, 0) * slope_in_basin("elevation", 0, x, i);
        assert_true(fabs(rise) > 1e-3);
        assert_near(rise, in_basin("u", 2, x, 0, 0), 1e-4);
    }
}

/* The mean of cos(theta) under cos^2s(theta / 2) is s / (s + 1). */
static void a_group_comes_to_its_focus_with_its_spreading(void **state) {
    (void)state;
#define GROUP                                                                                      \
    "type: FocusedWave, depth: 0.6, amplitude: 1.0e-4, Tp: 1.2, focus_time: 3.1, focus_position: " \
    "[0.3, 0.6]"
    double x[] = {0.3, 0.6, 0.5};
    open_basin(GROUP);
    double long_crested = in_basin("u", 0, x, 0, 0);
    open_basin(GROUP ", spreading: 12, direction: 90, components: 1000");
    assert_near(in_basin("elevation", 0, x, 0, 0), 0.6001, 1e-12);
    assert_near(in_basin("u", 1, x, 0, 0) / long_crested, 12.0 / 13, 0.005);
    assert_near(in_basin("u", 0, x, 0, 0) / long_crested, 0, 0.005);
}

static void a_short_crested_colour_is_integrated_over_cells(void **state) {
    (void)state;
    enum { N = 200 };
    open_basin("type: JONSWAP, depth: 0.6, Hs: 0.06, Tp: 1.2, spreading: 5");
    const Known *c = function("c");
    double volume = 0, mean = 0;
    for (Local cell = 0; cell < tank.mesh->owned_cells; cell++)
        volume += tank.mesh->volume[cell] *
                  known_mean(c, &(Clock){.t = 3.1}, 4, tank.mesh->x + 12 * cell);
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            mean += in_basin("elevation", 0, (double[]){(i + 0.5) / N, (j + 0.5) / N, 0}, 0, 0) /
                    (N * N);
    assert_true(fabs(mean - 0.6) > 1e-3);
    assert_near(volume, mean, 1e-4);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fenton_wave_matches_raschii),
        cmocka_unit_test(stokes_tends_to_fenton_at_sixth_order),
        cmocka_unit_test(every_sea_is_solenoidal),
        cmocka_unit_test(crest_less_trough_is_the_height),
        cmocka_unit_test(linear_seas_carry_their_surface),
        cmocka_unit_test(the_return_flow_cancels_the_transport),
        cmocka_unit_test(the_air_over_a_steep_wave_is_calm),
        cmocka_unit_test(a_small_airy_wave_is_the_textbook_one),
        cmocka_unit_test(a_jonswap_sea_has_its_significant_height),
        cmocka_unit_test(colour_is_integrated_over_cells),
        cmocka_unit_test(bound_waves_leave_a_miss_of_third_order),
        cmocka_unit_test(steady_waves_meet_the_surfaces_conditions),
        cmocka_unit_test(seas_of_any_heading_are_solenoidal_and_carry_their_surface),
        cmocka_unit_test(a_group_comes_to_its_focus_with_its_spreading),
        cmocka_unit_test(a_short_crested_colour_is_integrated_over_cells),
        cmocka_unit_test(impossible_waves_are_refused),
    };
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    close_tank();
    PetscCall(PetscFinalize());
    return failed;
}
