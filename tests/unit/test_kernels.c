/* Compiled kernels against the plain evaluator: the solver's own forms, and random ones.
 * For a longer search, set RANDOM_FORMS_SEED and RANDOM_FORMS_FILES. */
#include <glob.h>
#include <stdarg.h>
#include <stdlib.h>

#include "oracle/compare.h"
#include "oracle/random_forms.h"

#include <cmocka.h>

enum { FORMS_IN_A_FILE = 8, DEFAULT_FILES = 6 };

/* Each number of lanes that this CPU can run, in turn. */
static const char *compiler(int turn) {
#if defined(__x86_64__)
    if (turn % 3 == 2 && __builtin_cpu_supports("avx512f"))
        return "cc -O0 -march=native";
    if (turn % 3 >= 1 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return "cc -O0 -mavx2 -mfma";
#endif
    (void)turn;
    return "cc -O0";
}

static void assert_every_kind_agrees(const Comparison *comparison) {
    int kernels = 0;
    for (int measure = 0; measure < 3; measure++)
        for (int kind = 0; kind < KERNEL_KINDS; kind++)
            kernels += comparison->compared[measure][kind];
    print_message("%d kernels, greatest error %.1e\n", kernels, comparison->worst);
    assert_int_equal(comparison->failures, 0);
    for (int measure = 0; measure < 3; measure++)
        for (int kind = KERNEL_VECTOR; kind < KERNEL_KINDS; kind++)
            assert_true(comparison->compared[measure][kind] > 0);
}

static void test_the_forms_of_the_solver(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("forms/*.form", 0, NULL, &files), 0);
    Random random = {1};
    Comparison comparison = {0};
    for (size_t i = 0; i < files.gl_pathc; i++)
        for (int dim = 2; dim <= 3; dim++) {
            const FrontOptions options = {files.gl_pathv[i], .dim = dim, .degree = 5 - dim};
            compare_kernels(&options, compiler(dim - 1), &random, &comparison);
        }
    globfree(&files);
    assert_every_kind_agrees(&comparison);
}

/* Each rule of the lowering once, where random forms might miss it. */
static const char EVERY_RULE[] =
    "f = Coefficient(FunctionSpace('DG', 2))\n"
    "x, n = SpatialCoordinate(), FacetNormal()\n"
    "a, b = f / 4 + 1 / 8, 2 + x[0] * x[1]\n"
    "values = [g(a) for g in [abs, exp, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, erf]]\n"
    "more = [sqrt(b), ln(b), a / b, b**a, b**1.5, atan2(a, b), min(a, 0.1), max(a, 0.1) * "
    "sign(a)]\n"
    "form derivatives = sum((e.dx(0) + e.dx(0, 1)) * dx(degree=1) for e in values)\n"
    "    + sum((e.dx(1) + e.dx(1, 0)) * ds(degree=1) for e in more)\n"
    "sizes = [CellVolume, CellSurface, CellDiameter, Circumradius, MinCellEdgeLength, FacetArea,\n"
    "    MinFacetEdgeLength, MaxFacetEdgeLength]\n"
    "e = sum(size() for size in sizes) * dot(n, x + facet_avg(x))\n"
    "form geometry = (e('+') + 2 * e('-')) * dS + e * ds\n";

static void test_every_rule(void **state) {
    (void)state;
    Random random = {2};
    Comparison comparison = {0};
    for (int dim = 2; dim <= 3; dim++)
        compare_kernels(
            &(FrontOptions){"rules.form", EVERY_RULE, sizeof EVERY_RULE - 1, dim, .degree = 2},
            compiler(dim), &random, &comparison);
    assert_int_equal(comparison.failures, 0);
    assert_int_equal(comparison.compared[TF_BOUNDARY_FACET][KERNEL_NUMBER], 4);
}

static int setting(const char *name, int otherwise) {
    const char *text = getenv(name);
    return text ? (int)strtol(text, NULL, 10) : otherwise;
}

static void compare_random_file(int seed, Comparison *comparison) {
    Random random = {(uint64_t)seed};
    FrontOptions options = {"random.form", .dim = 2 + seed % 2};
    options.degree = 1 + seed / 2 % (options.dim == 2 ? 4 : 3);
    char *text;
    FILE *stream = open_memstream(&text, &options.text_size);
    assert_non_null(stream);
    write_random_forms(stream, FORMS_IN_A_FILE, &random);
    assert_int_equal(fclose(stream), 0);
    options.text = text;
    const int failures = comparison->failures;
    compare_kernels(&options, compiler(seed), &random, comparison);
    if (comparison->failures > failures)
        fprintf(stderr, "# RANDOM_FORMS_SEED=%d gives random.form:\n%s\n", seed, text);
    free(text);
}

static void test_random_forms(void **state) {
    (void)state;
    const int first = setting("RANDOM_FORMS_SEED", 1);
    Comparison comparison = {0};
    for (int i = 0; i < setting("RANDOM_FORMS_FILES", DEFAULT_FILES); i++)
        compare_random_file(first + i, &comparison);
    assert_every_kind_agrees(&comparison);
    for (int measure = 0; measure < 3; measure++)
        assert_true(comparison.compared[measure][KERNEL_NUMBER] > 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_the_forms_of_the_solver),
                                       cmocka_unit_test(test_every_rule),
                                       cmocka_unit_test(test_random_forms)};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
