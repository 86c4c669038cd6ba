/* The optimiser finds the savings that kernels' speed rests on. test_kernels.c checks their values.
 */
#include "backend.h"
#include "emit/print.h"
#include "front.h"
#include "optimise/cut.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static const char declarations[] =
    "V = VectorFunctionSpace(\"DG\", 2)\nu = TrialFunction(V)\nv = TestFunction(V)\n"
    "w = Coefficient(V)\nz = Coefficient(V)\nrho = Coefficient(FunctionSpace(\"DG\", 0))\n"
    "n = FacetNormal()\nform a = ";

/* Entries in a P2 tetrahedron and triangle, and points in their rules of degree 5. */
enum { CELL_NODES = 10, FACET_NODES = 6, CELL_POINTS = 14, FACET_POINTS = 7 };

typedef struct {
    int points, flops, cached;
} Cost;

/* The line of --stats for one kernel of a form in 3D. */
static Cost cost_of(const char *integral, const char *kernel) {
    char text[1024], *table = NULL;
    size_t size = 0;
    snprintf(text, sizeof text, "%s%s\n", declarations, integral);
    const FrontOptions options = {
        .path = "a.form", .text = text, .text_size = strlen(text), .dim = 3, .degree = 2};
    Front front;
    assert_true(front_compile(&front, &options));
    FILE *stats = open_memstream(&table, &size);
    choose_degrees(&front.module, NULL);
    emit_module(&front.module, NULL, stats);
    assert_int_equal(fclose(stats), 0);

    long numbers[4] = {0};
    char *at = strstr(table, kernel);
    at = at ? at + strlen(kernel) : NULL;
    for (int i = 0; at && i < 4; i++)
        numbers[i] = strtol(at, &at, 10);
    free(table);
    front_free(&front);
    return (Cost){(int)numbers[0], (int)numbers[1], (int)numbers[3] / (int)sizeof(double)};
}

static void test_constant_factors_need_no_quadrature(void **state) {
    (void)state;
    const Cost mass = cost_of("rho * dot(u, v) * dx(degree=10)", "action");
    assert_int_equal(mass.points, 0);
    assert_int_equal(mass.cached, 1);
    assert_in_range(mass.flops, 1, 3 * CELL_NODES * (2 * CELL_NODES + 1));
    assert_int_equal(cost_of("rho * inner(grad(u), grad(v)) * dx", "action").points, 0);
}

static void test_sums_are_taken_on_the_nodes(void **state) {
    (void)state;
    const Cost one = cost_of("dot(w, v) * dx", "evaluate");
    const Cost two = cost_of("dot(w + 2 * z, v) * dx", "evaluate");
    assert_int_equal(two.flops - one.flops, 2 * 3 * CELL_NODES);
}

static void test_a_facet_uses_only_its_own_nodes(void **state) {
    (void)state;
    const Cost penalty = cost_of("dot(jump(u), jump(v)) * dS", "action");
    assert_in_range(penalty.flops, 1, 3 * FACET_NODES * (2 * FACET_NODES + 1) + 2 * 3 * CELL_NODES);
}

static void test_the_cache_is_small(void **state) {
    (void)state;
    /* One velocity at each point, and one inverse Jacobian. */
    const Cost convection = cost_of("rho * dot(grad(u) * w, v) * dx", "action");
    assert_in_range(convection.cached, 1, 3 * CELL_POINTS + 9);
    /* Both sides' inflows come from one flux. */
    const Cost upwind = cost_of("(rho('+') * max_value(-dot(w, n)('+'), 0) * dot(jump(u), v('+'))"
                                " - rho('-') * max_value(dot(w, n)('+'), 0) * dot(jump(u), v('-')))"
                                " * dS(degree=5)",
                                "action");
    assert_int_equal(upwind.cached, FACET_POINTS + 2);
}

static void test_a_vanishing_integral_has_no_kernel(void **state) {
    (void)state;
    assert_int_equal(cost_of("u[0].dx(0).dx(1).dx(2) * v[0] * dx", "action").flops, 0);
}

static void test_equal_expressions_are_one_node(void **state) {
    (void)state;
    Graph *g = graph_create();
    const Scalar *a = graph_point(g, 0), *b = graph_point(g, 1);
    assert_ptr_equal(graph_sub(g, a, b), graph_neg(g, graph_sub(g, b, a)));
    assert_ptr_equal(graph_mul(g, graph_neg(g, a), graph_neg(g, b)), graph_mul(g, b, a));
    assert_ptr_equal(graph_binary(g, OP_POW, a, graph_number(g, 2)), graph_mul(g, a, a));
    assert_true(scalar_is(graph_sub(g, graph_add(g, a, b), graph_add(g, b, a)), 0));
    graph_destroy(g);
}

/* The greatest flow is 23: the edges 2-4, 5-4 and 5-sink are full. */
static void test_minimum_cut(void **state) {
    (void)state;
    static const int edges[][3] = {{SOURCE, 2, 16}, {SOURCE, 3, 13}, {3, 2, 4},
                                   {2, 4, 12},      {4, 3, 9},       {3, 5, 14},
                                   {5, 4, 7},       {4, SINK, 20},   {5, SINK, 4}};
    Arena arena = {0};
    Network network = network_create(&arena, 6);
    for (int e = 0; e < 9; e++)
        network_connect(&network, edges[e][0], edges[e][1], edges[e][2]);
    const bool *beyond = network_cut(&network);
    int capacity = 0;
    for (int e = 0; e < 9; e++)
        capacity += !beyond[edges[e][0]] && beyond[edges[e][1]] ? edges[e][2] : 0;
    assert_int_equal(capacity, 23);
    arena_free(&arena);
}

static void test_text_stays_text(void **state) {
    (void)state;
    Arena arena = {0};
    assert_string_equal(c_string(&arena, "a\"\\\n?1"), "\"a\\042\\134\\012\\0771\"");
    assert_string_equal(c_identifier(&arena, "a-b;\xc3\xa9"), "a_b___");
    char *comment = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&comment, &size);
    print_comment_lines(out, "", "a */* b *\\\n/ ?\?/");
    assert_int_equal(fclose(out), 0);
    assert_string_equal(comment, " * a * / * b * \n * / ? ?/\n");
    free(comment);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_constant_factors_need_no_quadrature),
        cmocka_unit_test(test_sums_are_taken_on_the_nodes),
        cmocka_unit_test(test_a_facet_uses_only_its_own_nodes),
        cmocka_unit_test(test_the_cache_is_small),
        cmocka_unit_test(test_a_vanishing_integral_has_no_kernel),
        cmocka_unit_test(test_equal_expressions_are_one_node),
        cmocka_unit_test(test_minimum_cut),
        cmocka_unit_test(test_text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
