/* libFuzzer's entry for both expression languages: the first byte picks the use, the rest is the
 * code. Besides surviving, what compiles must give the same at one point as among many. */
#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>

#include "input/code/code.h"

static jmp_buf refused;

static void jump(Status status, const char *message) {
    (void)message;
    if (status != EXIT_BAD_INPUT)
        abort();
    longjmp(refused, 1);
}

static void compare_paths(const Expression *expression) {
    const double x[] = {0, 0, 0, 0.5, -1, 2, 1e300, 3, -0.25};
    const Clock clock = {.it = 2, .t = 0.3, .dt = 0.1};
    double values[3];
    expression_values(expression, 3, x, 3, &clock, true, values);
    for (size_t i = 0; i < 3; i++) {
        double value = expression_value(expression, x + 3 * i, &clock, true);
        if (value != values[i] && !(isnan(value) && isnan(values[i])))
            abort();
    }
}

static Variable *constants(Arena *arena) {
    static const Value pair[] = {{.kind = VALUE_INT, .number = 1}, {.kind = VALUE_REAL}};
    Value list = {.kind = VALUE_LIST, .text = "[", .count = 2, .depth = 1, .items = pair};
    Variable *all = variable_new(arena, "N", (Value){.kind = VALUE_INT, .number = 5}, NULL);
    all = variable_new(arena, "s", (Value){.kind = VALUE_STRING, .text = "a*t"}, all);
    return variable_new(arena, "L", list, all);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Arena arena;
    if (size == 0)
        return 0;
    fail_set_handler(jump);
    if (!setjmp(refused)) {
        Source source = {.language = *data == 'c' ? CPP : PYTHON,
                         .text = arena_text(&arena, (const char *)data + 1, size - 1),
                         .label = "code"};
        Context context = {.arena = &arena, .constants = constants(&arena), .ndim = 3};
        const Code *code = code_parse(&arena, source, *data != '$');
        if (*data == '$')
            code_value(&context, code);
        else
            compare_paths(code_compile(&context, code));
    }
    arena_free(&arena);
    return 0;
}
