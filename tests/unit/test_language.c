/* What the language means, by the plain evaluator: integrals with known values, and each shorthand
 * against its definition written out. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "check/checker.h"
#include "oracle/compare.h"

#include <cmocka.h>

enum { RULE = 6 };

static const char DECLARATIONS[] =
    "V = VectorFunctionSpace('DG', 2)\n"
    "u, v = TrialFunction(V), TestFunction(V)\n"
    "a, b = Coefficient(V), Coefficient(V)\n"
    "f = Coefficient(FunctionSpace(mesh, 'DG', 2))\n"
    "A = Coefficient(TensorFunctionSpace('DG', 1))\n"
    "B, c = Constant(mesh, shape=(dim, dim)), Constant(mesh)\n"
    "n, x, I, axes = FacetNormal(mesh), SpatialCoordinate(mesh), Identity(dim), range(dim)\n"
    "F(u) = dot(c * (u - a), v) / 3 * dx + dot(conditional(f > 0, u, b), v) * ds\n"
    "    + inner(grad(u + b) * A, grad(v)) * dx + as_vector([u[0], f])[1] * v[0] * dx\n"
    "    + dot(avg(u + a), jump(v)) * dS\n";

/* The trial function has the values of the coefficient `a`, and the test function those of `b`. */
static double value_of(const char *text, int dim, double distortion, int form_number) {
    Arena arena = {0};
    const char *source = arena_format(&arena, "%sform tested = %s\n", DECLARATIONS, text);
    Front front;
    if (!front_compile(&front,
                       &(FrontOptions){"test.form", source, strlen(source), dim, .degree = 2}))
        fail_msg("%s", front.context.error);
    Random random = {7};
    const Patch patch = patch_create(dim, distortion, &random);
    PlainData data = random_data(&arena, &front.program, &patch, &random);
    data.arguments[TRIAL] = data.coefficients[0];
    data.arguments[TEST] = data.coefficients[1];
    assert_true(form_number < front.program.form_count);
    const CheckedForm *form = &front.program.forms[form_number];
    PlainSum sum = {0};
    for (int i = 0; i < form->count; i++) {
        const Integral *term = &form->integrals[i];
        for (int e = 0; e < patch.count[term->measure]; e++)
            plain_integrate(&data, term, RULE, patch.entities[term->measure][e], &sum);
    }
    front_free(&front);
    arena_free(&arena);
    return sum.value;
}

static void assert_close(double value, double expected, const char *text, int dim) {
    if (!(fabs(value - expected) <= 1e-11 * (1 + fabs(expected))))
        fail_msg("in %dD, %s is %.15g, not %.15g", dim, text, value, expected);
}

/* On the boxes 3 x 2 and 2 x 1 x 1, of unit cubes cut along their diagonals. */
static void test_known_integrals(void **state) {
    (void)state;
    const double root2 = sqrt(2), root3 = sqrt(3);
    const struct {
        const char *text;
        double value[2];
    } known[] = {
        {"1 * dx", {6, 2}},
        {"1 * ds", {10, 10}},
        {"1 * dS", {7 + 6 * root2, 1 + 6 * root2}},
        {"x[0]**2 * x[1] * dx", {18, 4.0 / 3}},
        {"dot(x, n) * ds", {12, 6}},
        {"dx / CellVolume()", {12, 12}},
        {"ds / FacetArea()", {10, 20}},
        {"CellDiameter() * dx", {6 * root2, 2 * root3}},
        {"Circumradius() * dx", {3 * root2, root3}},
        {"CellSurface() * dx", {6 * (2 + root2), 2 * (1 + root2)}},
        {"grad(x[0] * x)[1, 0] * dx", {6, 1}},
        {"nabla_grad(x[0] * x)[0, 1] * dx", {6, 1}},
        {"div(outer(unit_vector(0, dim), x))[0] * dx", {12, 6}},
        {"nabla_div(outer(unit_vector(0, dim), x))[0] * dx", {6, 2}},
        {"div(grad(dot(x, x))) * dx", {24, 12}},
        {"(curl(perp(x)) if dim == 2 else curl(cross(I[2], x))[2]) * dx", {12, 4}},
        {"(curl(x[1])[0] if dim == 2 else cross(I[0], I[1])[2]) * dx", {6, 2}},
        {"det(as_matrix([[1, 2], [3, 4]])) * inv(as_matrix([[1, 2], [3, 4]]))[0, 1] * dx",
         {-12, -4}},
        {"(-2**2 + 2**-1 + 2**3**2 + 1 / 4 / 2 - 1 - 1 + 7 // 2 + -7 % 3) * dx / 511.625", {6, 2}},
        {"conditional(not 1 > 2 and 2 <= 2 or 1 != 1, 1, undefined) * dx", {6, 2}},
        {"conditional(x[0] >= 1, 1, 0) * dx + conditional(lt(x[0], 1), 10, 0) * dx", {24, 11}},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        for (int dim = 2; dim <= 3; dim++)
            assert_close(value_of(known[i].text, dim, 0, 0), known[i].value[dim - 2], known[i].text,
                         dim);
}

static const char *const EQUAL[][2] = {
    {"div(a) * dx", "dot(a, n) * ds + jump(a, n) * dS"},
    {"dot(grad(f), a) * dx", "-f * div(a) * dx + f * dot(a, n) * ds + jump(f * a, n) * dS"},
    {"avg(f) * dS", "(f('+') + f('-')) / 2 * dS"},
    {"jump(f) * dS", "f('+') * dS - f('-') * dS"},
    {"jump(f, n)[1] * dS", "(f('+') * n('+') + f('-') * n('-'))[1] * dS"},
    {"jump(A, n)[1] * dS", "(A('+') * n('+') + A('-') * n('-'))[1] * dS"},
    {"jump(a, b) * dS", "(dot(a('+'), b('+')) + dot(a('-'), b('-'))) * dS"},
    {"grad(f('-'))[0] * c * x[0] * dS", "(grad(f)[0] * c * x[0])('-') * dS"},
    {"facet_avg(f) * c * ds", "f * c * ds"},
    {"Dn(a)[0] * ds", "a[0].dx(i) * n[i] * ds"},
    {"sym(A)[0, 1] * dx", "(A[0, 1] + A[1, 0]) / 2 * dx"},
    {"skew(A)[0, 1] * dx", "(A[0, 1] - A[1, 0]) / 2 * dx"},
    {"inner(dev(A), B) * dx", "(inner(A, B) - tr(A) * tr(B) / dim) * dx"},
    {"inner(diag(a), A) * dx", "dot(a, diag_vector(A)) * dx"},
    {"inner(diag(A), B) * dx", "sum(A[m, m] * B[m, m] for m in axes) * dx"},
    {"inner(cofac(B), A) * dx", "det(B) * tr(inv(B) * A) * dx"},
    {"(A * B)[0, 1] * dx", "sum([A[0, m] * B[m, 1] for m in axes]) * dx"},
    {"dot(a, A)[1] * dx", "(A.T * a)[1] * dx"},
    {"dot(a, A)[1] * dx", "dot(a, A[:, 1]) * dx"},
    {"outer(a, b)[0, 1] * dx", "a[0] * b[1] * dx"},
    {"elem_div(A, B)[1, 0] * dx", "A[1, 0] / B[1, 0] * dx"},
    {"elem_pow(abs(a), b + 3 * I[0])[0] * dx", "pow(abs(a[0]), b[0] + 3) * dx"},
    {"a**2 * dx", "a[i] * a[i] * dx"},
    {"tr(A) * dx", "A[i, i] * dx"},
    {"div(a) * dx", "Dx(a[i], i) * dx"},
    {"div(grad(f)) * dx", "f.dx(i, i) * dx"},
    {"inner(grad(a), grad(b).T) * dx", "a[i].dx(j) * b[j].dx(i) * dx"},
    {"inner(as_tensor(A[i, j] * B[j, k] + A[k, i], (k, i)), B) * dx",
     "inner((A * B).T + A, B) * dx"},
    {"dot(as_vector(a[j] * b[i].dx(j), i), a) * dx", "dot(dot(a, nabla_grad(b)), a) * dx"},
    {"jump(a[i]) * n[i]('+') * dS", "jump(a, n) * dS"},
    {"max_value(f, 0) * dx", "conditional(gt(f, 0), f, 0) * dx"},
    {"min_value(f, c) * dx", "(f if le(f, c) else c) * dx"},
    {"f * (dx + ds(wall))", "f * dx + f * ds"},
    {"c * (f * dx - a[0] * ds) / 2", "c * f / 2 * dx - c * a[0] / 2 * ds"},
    {"lhs(F(u))", "F(a) - F(zero(dim))"},
    {"rhs(F(u))", "-F(zero(dim))"},
    {"system(F(u))[1]", "rhs(F(u))"},
};

static void test_identities(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof EQUAL / sizeof *EQUAL; i++)
        for (int dim = 2; dim <= 3; dim++) {
            const double expected = value_of(EQUAL[i][1], dim, 0.15, 0);
            assert_true(fabs(expected) > 1e-5);
            assert_close(value_of(EQUAL[i][0], dim, 0.15, 0), expected, EQUAL[i][0], dim);
        }
}

static void test_an_equation_is_split(void **state) {
    (void)state;
    const char *equation = "dot(u, v) * dx + f * v[0] * ds";
    assert_close(value_of(equation, 2, 0.15, 0), value_of("dot(a, b) * dx", 2, 0.15, 0), "lhs", 2);
    assert_close(value_of(equation, 2, 0.15, 1), value_of("-f * b[0] * ds", 2, 0.15, 0), "rhs", 2);
}

static const char *const OPERANDS[] = {
    "0", "2",      "1 < 2", "v",  "grad(v)", "v[0]",        "x[0] > 0", "x[i]", "outer(x, x)[j, i]",
    "i", "(i, j)", "[]",    "dx", "[x, x]",  "(v[0] * ds)", "'DG'",     "V",    "dot"};
enum { OPERAND_COUNT = sizeof OPERANDS / sizeof *OPERANDS };

static void assert_compiled_or_explained(const char *before, const char *between,
                                         const char *after) {
    for (int i = 0; i < OPERAND_COUNT * (between ? OPERAND_COUNT : 1); i++) {
        Arena arena = {0};
        const char *text = arena_format(
            &arena,
            "V = VectorFunctionSpace('DG', 1)\nv, x = TestFunction(V), SpatialCoordinate()\n"
            "a = %s(%s)%s%s%s\nform b = inner(a, a) * ds\n",
            before, OPERANDS[i % OPERAND_COUNT], between ? between : "",
            between ? OPERANDS[i / OPERAND_COUNT] : "", after);
        Front front;
        if (!front_compile(&front, &(FrontOptions){"t.form", text, strlen(text), 2, .degree = 1}) &&
            (strncmp(front.context.error, "t.form:", 7) != 0 ||
             !strstr(front.context.error, "\nhint: ")))
            fail_msg("%s%s", text, front.context.error);
        front_free(&front);
        arena_free(&arena);
    }
}

static void test_every_operation_on_every_kind_of_value(void **state) {
    (void)state;
    const char *const operators[][2] = {{"+", ""},  {"-", ""},     {"*", ""},     {"/", ""},
                                        {"**", ""}, {"%", ""},     {" and ", ""}, {"(", ")"},
                                        {"[", "]"}, {"[:, ", "]"}, {".dx(", ")"}};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        assert_compiled_or_explained("", operators[i][0], operators[i][1]);
    assert_compiled_or_explained("conditional(x[0] > 0, ", ", ", ")");
    const Builtin *const tables[] = {calculus_builtins, declaration_builtins, form_builtins,
                                     index_builtins,    scalar_builtins,      tensor_builtins};
    for (size_t i = 0; i < sizeof tables / sizeof(Builtin *); i++)
        for (const Builtin *builtin = tables[i]; builtin->name; builtin++) {
            char call[40];
            snprintf(call, sizeof call, "%s(", builtin->name);
            assert_compiled_or_explained(call, NULL, ")");
            if (strpbrk(builtin->parameters, ",."))
                assert_compiled_or_explained(call, ", ", ")");
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_known_integrals), cmocka_unit_test(test_identities),
        cmocka_unit_test(test_an_equation_is_split),
        cmocka_unit_test(test_every_operation_on_every_kind_of_value)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
