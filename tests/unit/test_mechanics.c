/* Lines against their differential equation, and a free body against what it must conserve. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include "bodies/body.h"
#include "fem/array.h"

#include <cmocka.h>

static void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.10g is not within %g of %.10g", value, tolerance, expected);
}

/* Walks down from the fairlead. The weight is not borne while the line is on the bed. */
static void walk(Catenary line, Tension t, double rise, double *x, double *z) {
    enum { STEPS = 400000 };
    double ds = line.length / STEPS, V = t.V,
           lying = line.length - (t.V - t.V_anchor) / line.weight;
    *x = 0, *z = rise;
    for (int i = 0; i < STEPS; i++) {
        bool lies = line.weight > 0 && V <= 0 && (lying -= ds) > 0;
        double middle = lies ? 0 : V - line.weight * ds / 2, T = hypot(t.H, middle);
        *x += ds * (1 + T / line.EA) * t.H / T;
        *z -= ds * (1 + T / line.EA) * middle / T;
        V -= lies ? 0 : line.weight * ds;
        assert_true(*z > -line.clearance - 1e-3);
    }
}

static void a_line_ends_at_its_anchor_in_every_state(void **state) {
    (void)state;
    static const struct {
        Catenary line;
        double span, rise;
    } cases[] = {{{100, 1e5, 10, 0}, 90, 30},   {{100, 1e5, 10, 0}, 96, 30},
                 {{100, 1e9, 10, 0}, 90, 45},   {{100, 1e5, 10, 5}, 85, 25},
                 {{100, 1e5, 10, 90}, 60, -40}, {{100, 1e5, -10, 0}, 70, 40},
                 {{100, 1e5, 10, 0}, 1e-3, 101}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double x, z;
        walk(cases[i].line, catenary_tension(cases[i].line, cases[i].span, cases[i].rise),
             cases[i].rise, &x, &z);
        assert_near(x, cases[i].span, 2e-3);
        assert_near(z, 0, 2e-3);
    }
}

static void slack_and_neutral_lines_have_their_limits(void **state) {
    (void)state;
    Tension slack = catenary_tension((Catenary){100, 1e12, 10, 0}, 40, 30);
    assert_near(slack.H, 0, 1e-5);
    assert_near(slack.V, 300, 1e-4);
    Tension neutral = catenary_tension((Catenary){100, 1e5, 0, 0}, 66, 88);
    assert_near(neutral.H, 6000, 1e-2);
    assert_near(neutral.V, 8000, 1e-2);
}

static Vec3 angular_momentum(const Body *body) {
    double twist[MOTIONS], momenta[MOTIONS];
    matrix_apply(body->pose.J, body->state->rates, twist);
    rigid_inertial_load(&body->rigid, &body->pose, (double[MOTIONS]){0}, twist, momenta);
    return vec_load(3, momenta + 3);
}

/* Its coordinates are those of a pivot off its centre, which must change nothing. */
static void a_tumbling_body_keeps_its_spin_and_falls_freely(void **state) {
    (void)state;
    State s = {.rates = {0, 0, 0, 2, 0.5, 1}};
    Body body = {.rigid = {2, {1, 2, 2.5, 0.1, 0, -0.2}, {0, 0, 0}, {0.3, -0.1, 0.2}},
                 .free = {true, true, true, true, true, true},
                 .state = &s};
    Clock clock = {.dt = 1e-4};
    body_start(&body, &clock);
    Vec3 spin = angular_momentum(&body),
         speed = vec_cross((Vec3){2, 0.5, 1}, vec_scale(-1, body.rigid.pivot));
    for (int step = 0; step < 10000; step++) {
        Response response;
        body_predict(&body, &clock, step > 0 ? 0.75 : 0);
        body_weigh(&body, (Vec3){0, 0, -9.81}, clock.dt);
        body_respond(&body, (double[MOTIONS]){0}, (Matrix6){{0}}, &response);
        body_conclude(&body, response.unloaded);
        clock.dt_previous = clock.dt;
    }
    speed.z -= 9.81 / 2;
    assert_near(vec_norm(vec_add(angular_momentum(&body), -1, spin)), 0, 1e-5);
    assert_near(vec_norm(vec_add(body.pose.centre, -1, speed)), 0, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_ends_at_its_anchor_in_every_state),
        cmocka_unit_test(slack_and_neutral_lines_have_their_limits),
        cmocka_unit_test(a_tumbling_body_keeps_its_spin_and_falls_freely)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
