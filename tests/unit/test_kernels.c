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
                                       cmocka_unit_test(test_random_forms)};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
