/* Planes in simplices, against random sampling and against each other. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "mesh/pieces.h"
#include "surface/sharp/fit.h"

#include <cmocka.h>

#define assert_near(a, b, tolerance) assert_true(fabs((a) - (b)) <= (tolerance))

static double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (double)(state >> 11) / 9007199254740992.0;
}

/* Every third has equal values, as when the plane is parallel to an edge or a facet. */
static void random_level(int dim, int trial, double *level) {
    for (int i = 0; i <= dim; i++)
        level[i] = 2 * uniform() - 1;
    for (int i = 1; trial % 3 == 0 && i < dim; i++)
        if (uniform() < 0.7)
            level[i] = level[i - 1] + (trial % 2 ? 1e-7 * uniform() : 0);
}

static double random_volume(int trial) {
    double c = trial % 4 < 2 ? 0.01 + 0.98 * uniform() : pow(10, -1 - 6 * uniform());
    return trial % 2 ? c : 1 - c;
}

static void random_point(int dim, double *lambda) {
    double sum = 0;
    for (int i = 0; i <= dim; i++)
        sum += lambda[i] = -log(1 - uniform());
    for (int i = 0; i <= dim; i++)
        lambda[i] /= sum;
}

static void moments_agree_with_sampling(void **state) {
    (void)state;
    enum { SAMPLES = 40000 };
    for (int trial = 0; trial < 30; trial++) {
        int dim = 1 + trial % 3;
        double level[MOST_VERTICES], moments[MOST_VERTICES], counted[MOST_VERTICES] = {0};
        random_level(dim, trial / 3, level);
        for (int sample = 0; sample < SAMPLES; sample++) {
            double lambda[MOST_VERTICES], value = 0;
            random_point(dim, lambda);
            for (int i = 0; i <= dim; i++)
                value += lambda[i] * level[i];
            for (int i = 0; value > 0 && i <= dim; i++)
                counted[i] += lambda[i] / SAMPLES;
        }
        cut_moments(dim, level, moments);
        for (int i = 0; i <= dim; i++)
            assert_near(moments[i], counted[i], 6e-3);
    }
}

/* Adds a piece's integrals of the barycentric coordinates. */
static void add_moments(const Simplex *piece, int corners, double *moments) {
    for (int v = 0; v < corners; v++)
        for (int i = 0; i < MOST_VERTICES; i++)
            moments[i] += piece->share * piece->vertex[v][i] / corners;
}

static void pieces_fill_the_wet_part_and_the_plane(void **state) {
    (void)state;
    for (int trial = 0; trial < 4000; trial++) {
        int dim = 2 + trial / 2000;
        double level[MOST_VERTICES], exact[MOST_VERTICES];
        double wet[MOST_VERTICES] = {0}, plane[MOST_VERTICES] = {0};
        Simplex pieces[MOST_WET_PIECES];
        random_level(dim, trial, level);
        cut_moments(dim, level, exact);
        for (int i = pieces_wet(dim, level, pieces) - 1; i >= 0; i--)
            add_moments(&pieces[i], dim + 1, wet);
        for (int i = pieces_of_plane(dim, level, pieces) - 1; i >= 0; i--)
            add_moments(&pieces[i], dim, plane);
        Section s = cut_section(dim, level);
        for (int i = 0; i <= dim; i++) {
            assert_near(wet[i], exact[i], 1e-13);
            assert_near(plane[i], s.rate * s.centroid[i], 1e-9 * (1 + s.rate));
        }
    }
}

static void two_planes_share_out_a_facet(void **state) {
    (void)state;
    for (int trial = 0; trial < 4000; trial++) {
        int corners = 2 + trial / 2000;
        double level[2][MOST_VERTICES] = {{0}}, exact[MOST_VERTICES];
        Simplex pieces[MOST_POLYGON_PIECES];
        Patch whole = patch_whole(corners);
        random_level(corners - 1, trial, level[0]);
        random_level(corners - 1, trial / 3, level[1]);
        int count = pieces_wet_by_either(&whole, level[0], level[1], pieces);
        for (int side = 0; side < 2; side++) {
            double wet[MOST_VERTICES] = {0};
            cut_moments(corners - 1, level[side], exact);
            for (int i = 0; i < count; i++)
                if (pieces[i].wet[side])
                    add_moments(&pieces[i], corners, wet);
            for (int i = 0; i < corners; i++)
                assert_near(wet[i], exact[i], 1e-13);
        }
    }
}

static void any_volume_is_cut_off(void **state) {
    (void)state;
    for (int trial = 0; trial < 30000; trial++) {
        int dim = 1 + trial / 10000;
        double level[MOST_VERTICES], moments[MOST_VERTICES], c = random_volume(trial), sum = 0;
        random_level(dim, trial, level);
        cut_to_volume(dim, level, c);
        assert_near(cut_moments(dim, level, moments), c, 1e-14);
        for (int i = 0; i <= dim; i++)
            sum += moments[i];
        assert_near(sum, c, 1e-14);
    }
}

/* Raising the level at vertex j changes moment i by the section's integral of lambda_i lambda_j. */
static void the_section_is_the_derivative_of_the_moments(void **state) {
    (void)state;
    for (int trial = 1; trial < 600; trial += 3) {
        int dim = 2 + trial % 2, j = trial / 6 % (dim + 1);
        double level[MOST_VERTICES], low[MOST_VERTICES], high[MOST_VERTICES], h = 1e-7;
        random_level(dim, trial, level);
        Section s = cut_section(dim, level);
        level[j] -= h;
        cut_moments(dim, level, low);
        level[j] += 2 * h;
        cut_moments(dim, level, high);
        for (int i = 0; i <= dim; i++)
            assert_near((high[i] - low[i]) / (2 * h),
                        s.rate * (s.covariance[i][j] + s.centroid[i] * s.centroid[j]), 1e-7);
    }
}

static void a_plane_is_found_from_its_moments(void **state) {
    (void)state;
    for (int trial = 0; trial < 40000; trial++) {
        int dim = 2 + trial / 20000;
        double level[MOST_VERTICES], moments[MOST_VERTICES], found[MOST_VERTICES];
        double c = random_volume(trial);
        random_level(dim, trial, level);
        cut_to_volume(dim, level, c);
        cut_moments(dim, level, moments);
        fit_plane(dim, c, moments, level);
        assert_near(cut_moments(dim, level, found), c, 1e-14);
        for (int i = 0; i <= dim; i++)
            assert_near(found[i], moments[i], 1e-6 * fmin(c, 1 - c) + 1e-13);
    }
}

static void any_moments_give_a_plane_with_the_volume(void **state) {
    (void)state;
    for (int trial = 0; trial < 20000; trial++) {
        int dim = 2 + trial / 10000;
        double level[MOST_VERTICES], moments[MOST_VERTICES], c = random_volume(trial);
        for (int i = 0; i <= dim; i++)
            moments[i] =
                trial % 5 ? c / (dim + 1) + fmin(c, 1 - c) * (uniform() - 0.5) : c / (dim + 1);
        fit_plane(dim, c, moments, level);
        assert_near(cut_moments(dim, level, moments), c, 1e-14);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moments_agree_with_sampling),
        cmocka_unit_test(pieces_fill_the_wet_part_and_the_plane),
        cmocka_unit_test(two_planes_share_out_a_facet),
        cmocka_unit_test(any_volume_is_cut_off),
        cmocka_unit_test(the_section_is_the_derivative_of_the_moments),
        cmocka_unit_test(a_plane_is_found_from_its_moments),
        cmocka_unit_test(any_moments_give_a_plane_with_the_volume),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
