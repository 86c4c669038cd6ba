/* The tree that the solver reads: defaults, overrides, the clock, and the text of a checkpoint.
 * Messages and whole runs are in tests/e2e/test_bad_input.py and test_input.py. */
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "input/node.h"

#include "refusal.h"

#define FLUID "physical_properties: {nu: 1e-2}\ntime: {dt: 0.1, tmax: 1}\n"
#define SQUARE FLUID "mesh: {type: rectangle, Nx: 2, Ny: 2}\n"
#define FROM_FILE FLUID "mesh: {type: meshio, mesh_file: a.msh}\n"

static Input *input;

static int release(void **state) {
    (void)state;
    input_free(input);
    input = NULL;
    log_close();
    return 0;
}

static const Node *load_with(const char *text, const char *const *overrides, int count) {
    release(NULL);
    input = input_new("case.inp");
    input_parse(input, text, strlen(text), overrides, count);
    return input_root(input);
}

static const Node *load(const char *text) {
    return load_with(text, NULL, 0);
}

static void absent_keys_have_their_defaults(void **state) {
    (void)state;
    const Node *root = load(SQUARE "output:\nfields: [{name: a, type: WaterBlock}]");
    assert_string_equal(input_string(root, "mesh/type"), "Rectangle");
    assert_true(input_real(root, "physical_properties/nu") == 0.01);
    assert_true(input_real(root, "mesh/endx") == 1 && !input_has(root, "mesh/endx"));
    assert_true(input_real(root, "solver/p/inner_iter_rtol/2") == 1e-8);
    assert_true(input_bool(root, "output/save_restart_file_at_end"));
    assert_string_equal(input_string(root, "fields/0/variable_name"), "c");
    assert_null(input_find(root, "time/adaptive"));
    assert_null(input_expression(root, "initial_conditions/up0/cpp_code"));
    assert_int_equal(input_count(input_at(root, "probes")), 0);
    assert_int_equal(input_where(root, "mesh/endx").line, 3);
}

/* A default that its own key would refuse stops a run only when someone reads it. */
static void check_defaults(Node *mapping) {
    for (const Key *key = mapping->key->keys; key->names; key++) {
        Node *entry = validate_default(mapping, key, key->names);
        assert_true(!key->fallback || entry->kind != NODE_NULL);
        if (key->keys)
            check_defaults(entry);
    }
}

static void every_default_is_valid(void **state) {
    (void)state;
    load(SQUARE);
    check_defaults(input->root);
}

static void yaml_is_read_as_ocellaris_reads_it(void **state) {
    (void)state;
    const Node *root = load(SQUARE "_wall: &wall {type: ConstantValue, value: [1_000, -.5]}\n"
                                   "boundary_conditions:\n"
                                   "- {name: no, selector: code, inside_code: yes, _p: 0,\n"
                                   "   u: {value: ['2e-1', 3], <<: *wall}}\n"
                                   "- {name: 1.50, selector: code, inside_code: on, u: *wall}\n"
                                   "output: {log_enabled: yes, log_enabled: Off}");
    double value[3];
    assert_int_equal(input_reals(root, "boundary_conditions/1/u/value", value, 3), 2);
    assert_true(value[0] == 1000 && value[1] == -0.5 && value[2] == 0);
    assert_true(input_real(root, "boundary_conditions/0/u/value/0") == 0.2);
    assert_string_equal(input_string(root, "boundary_conditions/0/u/type"), "ConstantValue");
    assert_string_equal(input_string(root, "boundary_conditions/0/name"), "no");
    assert_string_equal(input_string(root, "boundary_conditions/1/name"), "1.50");
    assert_false(input_bool(root, "output/log_enabled"));
    assert_non_null(strstr(input->warnings[0], "'log_enabled' is given twice"));
}

static void overrides_come_before_expressions(void **state) {
    (void)state;
    const char *const overrides[] = {"user_code/constants/N=4",
                                     "mesh/Nx=py$ 2*M if N > 1 else 1",
                                     "physical_properties/g=[0, -9.81]",
                                     "physical_properties/g/0=1",
                                     "initial_conditions/p/cpp_code=x[0] > 0 ? nu : N",
                                     "probes/0={type: IsoSurface, field: p, value: 0}",
                                     "time/tmax=py$ 20 * dt",
                                     "output/Co_lim="};
    const Node *root = load_with(SQUARE "user_code: {constants: {N: 1, M: py$ N + 1}}\n"
                                        "output: {Co_lim: 3}",
                                 overrides, COUNT(overrides));
    const Expression *p = input_expression(root, "initial_conditions/p/cpp_code");
    assert_int_equal(input_int(root, "mesh/Nx"), 10);
    assert_true(input_real(root, "time/tmax") == 2);
    assert_true(input_real(root, "physical_properties/g/0") == 1);
    assert_true(expression_value(p, (double[]){1, 0}, NULL, false) == 0.01);
    assert_string_equal(input_string(root, "probes/0/field"), "p");
    assert_false(input_has(root, "output/Co_lim"));
}

static const char live[] = SQUARE "solver:\n"
                                  "  num_inner_iter: py$ 10 if it < 3 else 5 - it\n"
                                  "  u: {inner_iter_rtol: 'py$ [dt] * 3'}\n"
                                  "  p: {inner_iter_rtol: [1e-3, py$ t/10, 1e-5]}\n"
                                  "form_inputs: {start: py$ t + dt}";

static void values_follow_the_clock(void **state) {
    (void)state;
    const Node *root = load(live), *solver = input_at(root, "solver");
    assert_int_equal(input_int(solver, "num_inner_iter"), 10);
    Clock clock = {.it = 3, .t = 2, .dt = 0.5};
    input_set_clock(input, &clock);
    assert_int_equal(input_int(solver, "num_inner_iter"), 2);
    assert_true(input_real(solver, "u/inner_iter_rtol/1") == 0.5);
    assert_true(input_real(solver, "p/inner_iter_rtol/1") == 0.2);
    assert_true(input_real(root, "form_inputs/start") == 0.1);

    size_t size = input->arena.size;
    for (int i = 1; i < 100; i++) {
        clock.dt = 1.0 / i;
        assert_true(input_real(solver, "u/inner_iter_rtol/0") == clock.dt);
    }
    assert_int_equal(input->arena.size, size);
    clock.it = 5;
    ASSERT_REFUSED(input_int(solver, "num_inner_iter"),
                   "case.inp:5: error: solver/num_inner_iter must be at least 1, not 0");
}

static void stored_text_gives_the_same_case(void **state) {
    (void)state;
    const char *const overrides[] = {"output/prefix=\"a: b # c\"", "output/log_name='1.0'"};
    load_with(live, overrides, COUNT(overrides));
    Input *again = input_from_text(input_text(input), "saved.h5", NULL, 0);
    char *before = input_resolved_text(input), *after = input_resolved_text(again);
    assert_string_equal(before, after);
    assert_non_null(strstr(before, "num_inner_iter: 10\n"));
    assert_non_null(strstr(input_text(again), "py$ 10 if it < 3"));
    free(before);
    free(after);
    input_free(again);
}

static void the_dimension_can_come_later(void **state) {
    (void)state;
    const Node *root = load(FROM_FILE "solver: {pressure_reference: 'py$ [0.5] * ndim'}");
    input_set_ndim(input, 2);
    assert_int_equal(input_count(input_at(root, "solver/pressure_reference")), 2);
    load(FROM_FILE "initial_conditions: {p: {cpp_code: 'x[2]'}}");
    ASSERT_REFUSED(input_set_ndim(input, 2), "case.inp:4: error: initial_conditions/p/cpp_code");
}

static void get_value_reads_the_case(void **state) {
    (void)state;
    const Node *root =
        load(SQUARE "mine: {speeds: [1, py$ 2*nu]}\n"
                    "form_inputs:\n"
                    "  a: py$ simulation.input.get_value('mine/speeds')[1]\n"
                    "  b: py$ simulation.input.get_value('mine/c', simulation.ndim)");
    assert_true(input_real(root, "form_inputs/a") == 0.02);
    assert_int_equal(input_int(root, "form_inputs/b"), 2);
    ASSERT_REFUSED(load(SQUARE "form_inputs: {a: py$ get_value('form_inputs/a')}"),
                   "depends on itself");
}

static void keys_that_nothing_reads_are_warned_of(void **state) {
    (void)state;
    const Node *root = load(SQUARE "convection: {c: {convection_scheme: HRIC}}");
    (void)input_real(root, "mesh/Nx");
    (void)input_real(root, "mesh/Ny");
    (void)input_real(root, "time/tmax");
    input_warn_unread(input);
    assert_string_equal(input->warnings[input->warning_count - 1],
                        "4 convection has no effect in this case");
}

static void near_names_are_suggested(void **state) {
    (void)state;
    const char *const names[] = {"dt", "tmax", "tstart", "max_wall_time"};
    assert_string_equal(name_nearest("tmxa", names, 4), "tmax");
    assert_string_equal(name_nearest("DT", names, 4), "dt");
    assert_string_equal(name_nearest("max_wall", names, 4), "max_wall_time");
    char *list = name_list(names, 3);
    assert_string_equal(list, "dt, tmax or tstart");
    free(list);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(absent_keys_have_their_defaults),
                                       cmocka_unit_test(every_default_is_valid),
                                       cmocka_unit_test(yaml_is_read_as_ocellaris_reads_it),
                                       cmocka_unit_test(overrides_come_before_expressions),
                                       cmocka_unit_test(values_follow_the_clock),
                                       cmocka_unit_test(stored_text_gives_the_same_case),
                                       cmocka_unit_test(the_dimension_can_come_later),
                                       cmocka_unit_test(get_value_reads_the_case),
                                       cmocka_unit_test(keys_that_nothing_reads_are_warned_of),
                                       cmocka_unit_test(near_names_are_suggested)};
    return cmocka_run_group_tests(tests, NULL, release);
}
