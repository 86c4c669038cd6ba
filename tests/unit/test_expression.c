/* Both expression languages. The C compiler is the oracle for C++; tests/e2e/test_input.py has
 * Python be that for Python. */
#include <math.h>

#include "base/memory.h"
#include "input/code/code.h"

#include "refusal.h"

static Arena arena;
static char warning[512];
static const Clock now = {.it = 3, .t = 0.7, .dt = 0.1};
static const double N = 5, H = 1.5, t = 0.7, dt = 0.1, pi = M_PI;

static void keep_warning(void *owner, Where where, const char *message) {
    (void)owner, (void)where;
    snprintf(warning, sizeof warning, "%s", message);
}

static Context context(void) {
    Variable *all = variable_new(&arena, "N", (Value){.kind = VALUE_INT, .number = N}, NULL);
    all = variable_new(&arena, "H", (Value){.kind = VALUE_REAL, .number = H}, all);
    warning[0] = '\0';
    return (Context){.arena = &arena, .constants = all, .ndim = 2, .warn = keep_warning};
}

static const Expression *compile(Language language, const char *text) {
    Context scope = context();
    Source source = {language, text, "code", {"case.inp", 10}, true};
    return code_compile(&scope, code_parse(&arena, source, true));
}

static Value value_of(const char *text) {
    Context scope = context();
    Source source = {PYTHON, text, "value", {"case.inp", 10}, false};
    return code_value(&scope, code_parse(&arena, source, false));
}

/* More than one block of points, and not a whole number of them. */
enum { POINTS = 150 };
static double points[POINTS][2];

static int make_points(void **state) {
    (void)state;
    for (int i = 0; i < POINTS; i++) {
        points[i][0] = 4 * sin(i + 1);
        points[i][1] = 0.02 * i - 1;
    }
    return 0;
}

static int free_arena(void **state) {
    (void)state;
    arena_free(&arena);
    return 0;
}

static void check(Language language, const char *text, const double *expected) {
    const Expression *expression = compile(language, text);
    double values[POINTS];
    expression_values(expression, POINTS, points[0], 2, &now, true, values);
    for (int i = 0; i < POINTS; i++) {
        double alone = expression_value(expression, points[i], &now, true);
        if (alone != values[i] || !(fabs(alone - expected[i]) <= 1e-13 * (1 + fabs(expected[i]))))
            fail_msg("%s at point %d: %.17g, %.17g, not %.17g", text, i, alone, values[i],
                     expected[i]);
    }
}

#define EQUALS(language, text, formula)                                                            \
    do {                                                                                           \
        double expected[POINTS];                                                                   \
        for (int point = 0; point < POINTS; point++) {                                             \
            const double *x = points[point];                                                       \
            expected[point] = ((void)x, (formula));                                                \
        }                                                                                          \
        check(language, text, expected);                                                           \
    } while (0)
#define AS_IN_C(formula) EQUALS(CPP, #formula, formula)

/* Defines `name` as a C function and as the text of a C++ lambda with the same body. */
#define BLOCK(name, ...)                                                                           \
    static double name(const double *x) __VA_ARGS__ static const char name##_text[] =              \
        "[&]() " #__VA_ARGS__ "()"

static void cpp_expressions_agree_with_c(void **state) {
    (void)state;
    AS_IN_C(-sin(pi * x[1]) * cos(pi * x[0]) * exp(-2 * pi * pi * H * (t - dt)));
    AS_IN_C(1 - 2 - 3 * x[0] / 4 / 5 + -x[1] * +2);
    AS_IN_C(x[0] < 0 ? 1.0 : x[1] > 0.5 ? pow(x[0], 3) : pow(x[0], 0.5) + pow(x[1], 4));
    AS_IN_C((x[0] < 1 && !(x[1] >= 0)) || x[0] > 3);
    AS_IN_C(((x[0] < 1) & (x[1] > 0)) | (x[0] > 3));
    AS_IN_C((x[0] <= 1) == (x[1] != 0.5));
    AS_IN_C(N / 2 + 1e-3 + 2.f + .5 + 3L);
    AS_IN_C((int)x[0] % 3 + (double)(int)x[1]);
    AS_IN_C(round(2.5) + round(x[0]) + floor(x[1]) + fmod(x[0], -1.5) + atan2(x[1], x[0]));
    AS_IN_C(x[x[0] > 0] + fabs(x[1]) + sqrt(fabs(x[0])) + tanh(x[0]) + log(H));
    EQUALS(CPP, "std::min(x[0], 1.0) /* a */ + std::max<double>({x[1], 0, t}) // b",
           fmin(x[0], 1) + fmax(x[1], t));
    EQUALS(CPP, "x[0] > 0 and not (x[1] > 0) or false;", x[0] > 0 && x[1] <= 0);
    EQUALS(CPP, "static_cast<int>(x[0]) / 2", trunc(trunc(x[0]) / 2));
    EQUALS(CPP, "(ndim == 2 ? 1 : 0.5) / 2 + (ndim == 3 ? x[2] : x[ndim - 1])", 0.5 + x[1]);
}

BLOCK(zone, {
    double start = N - H, end = 3.9;
    if (x[0] < start) {
        return 0.0;
    } else if (x[0] > end) {
        return 1.0;
    } else {
        return pow((x[0] - start) / (end - start), 2);
    }
});

BLOCK(branches, {
    double value = 1;
    int whole = 2 * H - t;
    if (x[1] > 0) {
        double inner = value;
        inner *= 3;
        if (x[0] > 2)
            return -inner;
        value += inner;
        whole = x[0];
    } else if (x[0] < 0)
        value /= 4;
    value -= t;
    return value + whole;
});

BLOCK(loops, {
    const double weights[4] = {1, 0.5, 0.25};
    double sum = 0;
    if (x[1] > -0.5)
        for (int n = 0; n < 4; n++) {
            sum += weights[n] * sin((n + 1) * x[0]);
            if (sum > 1)
                return n;
        }
    return sum;
});

static void cpp_blocks_agree_with_c(void **state) {
    (void)state;
    EQUALS(CPP, zone_text, zone(x));
    EQUALS(CPP, branches_text, branches(x));
    EQUALS(CPP, loops_text, loops(x));
    EQUALS(CPP,
           "[&]() -> double { double a = 2; auto copy = [=](double b) { return a * b; };"
           "auto clip = [&](double b) { if (b < 0) return 0.0; a = 5; return b; };"
           "double c = clip(x[0]); return copy(c) + a; }()",
           2 * fmax(x[0], 0) + (x[0] < 0 ? 2 : 5));
}

static void python_code_runs_at_points(void **state) {
    (void)state;
    EQUALS(PYTHON, "on_boundary and -1 < x[0] <= H", -1 < x[0] && x[0] <= H);
    EQUALS(PYTHON, "-x[0]**2 + 7/2 + x[0] // 1 + x[0] % 2 + x[-1]",
           -x[0] * x[0] + 3.5 + floor(x[0]) + x[0] - 2 * floor(x[0] / 2) + x[1]);
    EQUALS(PYTHON, "value[0] = min(1, t) * math.sin(x[0])", t * sin(x[0]));
    EQUALS(PYTHON, "inside = bool(near(x[1], 0) or\n     between(x[0], (1, 2)))\n",
           fabs(x[1]) < 1e-9 || (x[0] >= 1 && x[0] <= 2));
    EQUALS(PYTHON,
           "from math import *\n"
           "a, b = x[0], x[1]  # place\n"
           "if a < 0:\n"
           "    if b > 1: return 7\n"
           "    v = 1\n"
           "elif a < 2:\n"
           "\n"
           "    v = 0\n"
           "    for n in range(1, 4):\n"
           "        v += n * b\n"
           "else:\n"
           "    v = [10, 20][int(b > 0)]\n"
           "value[0] = v\n",
           x[0] < 0   ? (x[1] > 1 ? 7 : 1)
           : x[0] < 2 ? 6 * x[1]
                      : (x[1] > 0 ? 20 : 10));
}

static void failure_at_a_point_is_nan(void **state) {
    (void)state;
    const char *const cpp[] = {"x[int(x[0])]", "1 / int(x[1])", "sqrt(-x[0])",
                               "[&]() { if (x[0] < 0) return 1.0; }()"};
    const double x[] = {5, 0};
    for (int i = 0; i < COUNT(cpp); i++)
        assert_true(isnan(expression_value(compile(CPP, cpp[i]), x, &now, false)));
}

static void dependence_is_what_remains_after_folding(void **state) {
    (void)state;
    const Expression *steady = compile(CPP, "N > 9 ? t : x[0]"), *uniform = compile(CPP, "it * dt");
    assert_false(expression_depends_on_time(steady));
    assert_true(expression_depends_on_time(uniform));
    assert_true(expression_value(uniform, points[0], &now, false) == 3 * dt);
    assert_true(expression_value(uniform, points[0], &(Clock){.it = 2, .dt = 4}, false) == 8);
}

static void cpp_slips_are_warned_of(void **state) {
    (void)state;
    assert_true(expression_value(compile(CPP, "1/2 * H"), points[0], &now, false) == 0);
    assert_non_null(strstr(warning, "the integer division 1/2 drops its remainder"));
    compile(CPP, "0 < x[0] < 1");
    assert_non_null(strstr(warning, "write a < b && b < c"));
    compile(CPP, "4/2 + N/2 + 1.0/2");
    assert_string_equal(warning, "");
}

static void bad_code_is_refused(void **state) {
    (void)state;
    ASSERT_REFUSED(compile(CPP, "[&]() {\n  return 2 * HH;\n}()"),
                   "case.inp:11: error: code: unknown name 'HH'; the nearest is 'H'\n"
                   "      return 2 * HH;\n"
                   "                 ^");
    ASSERT_REFUSED(compile(CPP, "x[0]^2"), "a power is pow(a, b)");
    ASSERT_REFUSED(compile(CPP, "x[0]**2"), "a power is pow(a, b)");
    ASSERT_REFUSED(compile(CPP, "0,5 * x[0]"), "decimal comma");
    ASSERT_REFUSED(compile(CPP, "x[2]"), "no x[2] on a 2D mesh");
    ASSERT_REFUSED(compile(CPP, "sin(x)"), "pick an item");
    ASSERT_REFUSED(compile(CPP, "sin(1, 2)"), "takes 1 argument, not 2");
    ASSERT_REFUSED(compile(CPP, "2 (x[0])"), "a product needs its *");
    ASSERT_REFUSED(compile(CPP, "[&]() { return 1; }"), "call it by adding ()");
    ASSERT_REFUSED(compile(CPP, "[&]() { N = 1; return N; }()"), "cannot be changed");
    ASSERT_REFUSED(compile(CPP, "[&]() { while (x[0] > 0) {} return 1; }()"), "length of a loop");
    ASSERT_REFUSED(compile(PYTHON, "x[0] > 0 && x[1] > 0"), "has and, or and not");
    ASSERT_REFUSED(compile(PYTHON, "x[0] > 0 & x[1] > 0"), "each in parentheses");
    ASSERT_REFUSED(compile(PYTHON, "x == 0"), "pick an item");
    ASSERT_REFUSED(compile(PYTHON, "x[0] = 0"), "a comparison is ==");
    ASSERT_REFUSED(compile(PYTHON, "a = 1\n  b = 2"), "indentation");
    ASSERT_REFUSED(compile(PYTHON, "a = 1"), "no result");
    ASSERT_REFUSED(compile(PYTHON, "import os"), "modules are not supported");
    ASSERT_REFUSED(value_of("open('a')"), "cannot reach");
    ASSERT_REFUSED(value_of("().__class__"), "attributes are not supported");
    ASSERT_REFUSED(value_of("'%n' % 1"), "a format must end in");
    ASSERT_REFUSED(value_of("1 if it < 3 else NN"), "unknown name 'NN'");
    ASSERT_REFUSED(value_of("1 / (N - 5)"), "division by zero");
    ASSERT_REFUSED(value_of("sqrt(-H)"), "outside its domain");
}

static const char *repeated(const char *piece, int times, const char *end) {
    Buffer text = {.arena = &arena};
    for (int i = 0; i < times; i++)
        buffer_add_text(&text, piece);
    buffer_add_text(&text, end);
    return text.text;
}

static void work_is_bounded(void **state) {
    (void)state;
    ASSERT_REFUSED(value_of(repeated("(", 5000, "1")), "nested more than");
    ASSERT_REFUSED(compile(CPP, repeated("- ", 5000, "1")), "nested more than");
    ASSERT_REFUSED(value_of(repeated("1 and ", 5000, "1")), "wait for one another");
    ASSERT_REFUSED(value_of("'a' * 10**9"), "too much to work out");
    ASSERT_REFUSED(value_of("[[[[0] * 999] * 999] * 999] * 999"), "too much to work out");
    ASSERT_REFUSED(compile(CPP, "[&]() { while (true) {} }()"), "too much to work out");
    ASSERT_REFUSED(compile(CPP, "[&]() { auto f = [](auto g) { return g(g); }; return f(f); }()"),
                   "wait for one another");
    assert_true(value_of(repeated("1+", 9999, "1")).number == 10000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cpp_expressions_agree_with_c),
                                       cmocka_unit_test(cpp_blocks_agree_with_c),
                                       cmocka_unit_test(python_code_runs_at_points),
                                       cmocka_unit_test(failure_at_a_point_is_nan),
                                       cmocka_unit_test(dependence_is_what_remains_after_folding),
                                       cmocka_unit_test(cpp_slips_are_warned_of),
                                       cmocka_unit_test(bad_code_is_refused),
                                       cmocka_unit_test(work_is_bounded)};
    return cmocka_run_group_tests(tests, make_points, free_arena);
}
