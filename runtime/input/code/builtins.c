/* The constants and functions that all code can use. None of them reaches outside the program. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "input/code/machine.h"
#include "input/names.h"

static const struct {
    const char *name;
    double value;
} constants[] = {
    {"pi", M_PI},         {"M_PI", M_PI},        {"DOLFIN_PI", M_PI}, {"M_PI_2", M_PI_2},
    {"M_PI_4", M_PI_4},   {"tau", 2 * M_PI},     {"e", M_E},          {"M_E", M_E},
    {"M_SQRT2", M_SQRT2}, {"DOLFIN_EPS", 3e-16}, {"inf", INFINITY},   {"INFINITY", INFINITY}};

static double radians(double angle) {
    return angle * (M_PI / 180);
}

static double degrees(double angle) {
    return angle * (180 / M_PI);
}

static double sign(double a) {
    return a > 0 ? 1 : a < 0 ? -1 : a;
}

static double factorial(double n) {
    return n >= 0 && n == floor(n) ? round(tgamma(n + 1)) : NAN;
}

static const struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
} maths[] = {{"sin", sin, NULL},         {"cos", cos, NULL},
             {"tan", tan, NULL},         {"asin", asin, NULL},
             {"acos", acos, NULL},       {"atan", atan, NULL},
             {"sinh", sinh, NULL},       {"cosh", cosh, NULL},
             {"tanh", tanh, NULL},       {"asinh", asinh, NULL},
             {"acosh", acosh, NULL},     {"atanh", atanh, NULL},
             {"arcsin", asin, NULL},     {"arccos", acos, NULL},
             {"arctan", atan, NULL},     {"arctan2", NULL, atan2},
             {"exp", exp, NULL},         {"exp2", exp2, NULL},
             {"expm1", expm1, NULL},     {"log10", log10, NULL},
             {"log2", log2, NULL},       {"log1p", log1p, NULL},
             {"cbrt", cbrt, NULL},       {"erf", erf, NULL},
             {"erfc", erfc, NULL},       {"gamma", tgamma, NULL},
             {"tgamma", tgamma, NULL},   {"lgamma", lgamma, NULL},
             {"j0", j0, NULL},           {"j1", j1, NULL},
             {"floor", floor, NULL},     {"ceil", ceil, NULL},
             {"trunc", trunc, NULL},     {"rint", rint, NULL},
             {"radians", radians, NULL}, {"degrees", degrees, NULL},
             {"sign", sign, NULL},       {"factorial", factorial, NULL},
             {"atan2", NULL, atan2},     {"hypot", NULL, hypot},
             {"fmod", NULL, fmod},       {"remainder", NULL, remainder},
             {"fmin", NULL, fmin},       {"fmax", NULL, fmax},
             {"fdim", NULL, fdim},       {"copysign", NULL, copysign}};

typedef struct {
    const char *name;
    const Value *arguments;
    int count;
} Call;

static Value call_sqrt(Machine *m, Call call) {
    return compute(m, OP_SQRT, VALUE_REAL, call.arguments[0], call.arguments[0]);
}

static Value call_abs(Machine *m, Call call) {
    Value a = call.arguments[0];
    return compute(m, OP_ABS, *call.name == 'f' ? VALUE_REAL : wider(a, a), a, a);
}

static Value call_pow(Machine *m, Call call) {
    return power(m, convert(m, call.arguments[0], VALUE_REAL), call.arguments[1]);
}

static Value call_log(Machine *m, Call call) {
    Value natural = call_1(m, log, VALUE_REAL, call.arguments[0]);
    if (call.count == 1)
        return natural;
    return operate(m, "/", natural, call_1(m, log, VALUE_REAL, call.arguments[1]));
}

/* Python rounds a half to the even neighbour, and C++ away from zero. */
static Value call_round(Machine *m, Call call) {
    Value a = need_number(m, call.arguments[0]);
    if (call.count == 1)
        return m->python ? call_1(m, rint, VALUE_INT, a) : call_1(m, round, VALUE_REAL, a);
    int digits = need_integer(m, call.arguments[1]);
    if (!a.slot && digits >= 0 && digits < 400)
        return known(a.kind, strtod(arena_format(m->arena, "%.*f", digits, a.number), NULL));
    Value unit = known(VALUE_REAL, pow(10, -digits));
    return convert(m, operate(m, "*", call_1(m, rint, VALUE_REAL, operate(m, "/", a, unit)), unit),
                   a.kind);
}

static Value call_extreme(Machine *m, Call call) {
    if (call.count == 1) {
        Value list = need_list(m, call.arguments[0]);
        call = (Call){call.name, list.items, list.count};
    }
    if (call.count == 0)
        MACHINE_FAIL(m, "%s() of an empty list", call.name);
    Op op = strcmp(call.name, "min") == 0 ? OP_MIN : OP_MAX;
    Value best = need_number(m, call.arguments[0]);
    for (int i = 1; i < call.count; i++) {
        Value next = call.arguments[i], result = compute(m, op, wider(best, next), best, next);
        bool keeps_kind = m->python && !result.slot;
        best = !keeps_kind ? result : result.number == best.number ? best : next;
    }
    return best;
}

static Value call_convert(Machine *m, Call call) {
    Value a = call.arguments[0];
    ValueKind kind = *call.name == 'i' ? VALUE_INT : *call.name == 'f' ? VALUE_REAL : VALUE_BOOL;
    if (a.kind == VALUE_STRING && kind != VALUE_BOOL) {
        char *end;
        Value number = known(VALUE_REAL, strtod(a.text, &end));
        if (end == a.text || end[strspn(end, " ")])
            MACHINE_FAIL(m, "'%.40s' is not a number", a.text);
        a = number;
    }
    return convert(m, a, kind);
}

static Value call_str(Machine *m, Call call) {
    return string_value(text_of(m, call.arguments[0]));
}

static Value call_len(Machine *m, Call call) {
    Value a = call.arguments[0];
    return known(VALUE_INT,
                 a.kind == VALUE_STRING ? (double)strlen(a.text) : need_list(m, a).count);
}

static Value call_list(Machine *m, Call call) {
    Value list = need_list(m, call.arguments[0]);
    return list_value(m, list.items, list.count, *call.name == 't' ? "(" : "[");
}

static Value call_reduce(Machine *m, Call call) {
    Value list = need_list(m, call.arguments[0]);
    bool sum = strcmp(call.name, "sum") == 0, all = strcmp(call.name, "all") == 0;
    Value total = known(sum ? VALUE_INT : VALUE_BOOL, all);
    for (int i = 0; i < list.count; i++)
        total = sum   ? operate(m, "+", total, list.items[i])
                : all ? both(m, total, truth(m, list.items[i]))
                      : either(m, total, truth(m, list.items[i]));
    return total;
}

static Value call_range(Machine *m, Call call) {
    double start = call.count > 1 ? need_integer(m, call.arguments[0]) : 0;
    double stop = need_integer(m, call.arguments[call.count > 1]);
    double step = call.count > 2 ? need_integer(m, call.arguments[2]) : 1;
    if (step == 0)
        MACHINE_FAIL(m, "the step of a range cannot be 0");
    double count = fmax(0, ceil((stop - start) / step));
    spend(m, count);
    Value *items = ARENA_NEW(m->arena, Value, count);
    for (int i = 0; i < (int)count; i++)
        items[i] = known(VALUE_INT, start + i * step);
    return list_value(m, items, (int)count, "[");
}

/* zip(a, b), and enumerate(b), whose a is the position. */
static Value call_zip(Machine *m, Call call) {
    Value a = need_list(m, call.arguments[0]), b = need_list(m, call.arguments[call.count - 1]);
    int count = a.count < b.count ? a.count : b.count;
    Value *pairs = ARENA_NEW(m->arena, Value, count);
    for (int i = 0; i < count; i++) {
        Value *pair = ARENA_NEW(m->arena, Value, 2);
        pair[0] = call.count == 1 ? known(VALUE_INT, i) : a.items[i];
        pair[1] = b.items[i];
        pairs[i] = list_value(m, pair, 2, "(");
    }
    return list_value(m, pairs, count, "[");
}

/* DOLFIN's own tolerance, 3e-16, is less than the rounding of a midpoint away from the origin. */
static double are_near(double a, double b) {
    return fabs(a - b) <= 1e-13 * fmax(1, fabs(b));
}

static Value call_near(Machine *m, Call call) {
    Value a = call.arguments[0], b = call.arguments[1];
    if (call.count == 2)
        return call_2(m, are_near, VALUE_BOOL, a, b);
    Value gap = compute(m, OP_SUBTRACT, VALUE_REAL, a, b);
    return operate(m, "<=", compute(m, OP_ABS, VALUE_REAL, gap, gap), call.arguments[2]);
}

static Value call_between(Machine *m, Call call) {
    Value a = call.arguments[0], ends = call.arguments[1];
    Value low = item_at(m, ends, known(VALUE_INT, 0)), high = item_at(m, ends, known(VALUE_INT, 1));
    Value clamped = compute(m, OP_MIN, VALUE_REAL, compute(m, OP_MAX, VALUE_REAL, a, low), high);
    return call_2(m, are_near, VALUE_BOOL, a, clamped);
}

/* Ocellaris' simulation.input.get_value(path, default, type). */
static Value call_get_value(Machine *m, Call call) {
    const char *path = need_string(m, call.arguments[0]);
    Value value;
    if (m->context->look_up && m->context->look_up(m->context, path, &value))
        return value;
    if (call.count == 1)
        MACHINE_FAIL(m, "the case has no value at '%.60s'", path);
    return call.arguments[1];
}

static const struct {
    const char *name;
    int fewest, most;
    Value (*function)(Machine *, Call);
} functions[] = {{"sqrt", 1, 1, call_sqrt},
                 {"abs", 1, 1, call_abs},
                 {"fabs", 1, 1, call_abs},
                 {"pow", 2, 2, call_pow},
                 {"log", 1, 2, call_log},
                 {"round", 1, 2, call_round},
                 {"min", 1, INT_MAX, call_extreme},
                 {"max", 1, INT_MAX, call_extreme},
                 {"int", 1, 1, call_convert},
                 {"float", 1, 1, call_convert},
                 {"bool", 1, 1, call_convert},
                 {"str", 1, 1, call_str},
                 {"repr", 1, 1, call_str},
                 {"len", 1, 1, call_len},
                 {"list", 1, 1, call_list},
                 {"tuple", 1, 1, call_list},
                 {"sum", 1, 1, call_reduce},
                 {"any", 1, 1, call_reduce},
                 {"all", 1, 1, call_reduce},
                 {"range", 1, 3, call_range},
                 {"zip", 2, 2, call_zip},
                 {"enumerate", 1, 1, call_zip},
                 {"near", 2, 3, call_near},
                 {"between", 2, 2, call_between},
                 {"get_value", 1, 3, call_get_value}};

static void check_count(Machine *m, Call call, int fewest, int most) {
    int limit = call.count < fewest ? fewest : most;
    const char *bound = fewest == most ? "" : call.count < fewest ? "at least " : "at most ";
    if (call.count < fewest || call.count > most)
        MACHINE_FAIL(m, "%s() takes %s%d argument%s, not %d", call.name, bound, limit,
                     limit == 1 ? "" : "s", call.count);
}

Value builtin_call(Machine *m, const char *name, const Value *arguments, int count) {
    Call call = {name, arguments, count};
    for (int i = 0; i < COUNT(functions); i++)
        if (strcmp(name, functions[i].name) == 0) {
            check_count(m, call, functions[i].fewest, functions[i].most);
            return functions[i].function(m, call);
        }
    for (int i = 0; i < COUNT(maths); i++)
        if (strcmp(name, maths[i].name) == 0) {
            int arity = maths[i].unary ? 1 : 2;
            check_count(m, call, arity, arity);
            bool whole = m->python && name_among(name, "floor ceil trunc factorial");
            return maths[i].unary
                       ? call_1(m, maths[i].unary, whole ? VALUE_INT : VALUE_REAL, arguments[0])
                       : call_2(m, maths[i].binary, VALUE_REAL, arguments[0], arguments[1]);
        }
    MACHINE_FAIL(m, "'%.40s' is not a function; a product needs its *", name);
}

bool builtin_is_function(const char *name) {
    for (int i = 0; i < COUNT(functions); i++)
        if (strcmp(name, functions[i].name) == 0)
            return true;
    for (int i = 0; i < COUNT(maths); i++)
        if (strcmp(name, maths[i].name) == 0)
            return true;
    return false;
}

static Value clock_value(Machine *m, Op op, ValueKind kind, double now) {
    if (m->program)
        return open_value(m, op, kind, 0);
    m->context->read_clock = true;
    m->context->read_time |= op != OP_DT;
    return known(kind, now);
}

static Value coordinates(Machine *m) {
    int ndim = m->context->ndim;
    Value *x = ARENA_NEW(m->arena, Value, ndim);
    for (int i = 0; i < ndim; i++)
        x[i] = open_value(m, OP_X, VALUE_REAL, i);
    return list_value(m, x, ndim, "x");
}

bool builtin_constant(Machine *m, const char *name, Value *value) {
    const Clock *clock = &m->context->clock;
    if (name_among(name, "t time"))
        *value = clock_value(m, OP_T, VALUE_REAL, clock->t);
    else if (name_among(name, "dt"))
        *value = clock_value(m, OP_DT, VALUE_REAL, clock->dt);
    else if (name_among(name, "it timestep"))
        *value = clock_value(m, OP_IT, VALUE_INT, clock->it);
    else if (name_among(name, "ndim"))
        *value = known(VALUE_INT, m->context->ndim);
    else if (name_among(name, "x") && m->program)
        *value = coordinates(m);
    else if (name_among(name, "on_boundary") && m->program)
        *value = open_value(m, OP_ON_BOUNDARY, VALUE_BOOL, 0);
    else
        *value = known(VALUE_NONE, 0);
    for (int i = 0; i < COUNT(constants); i++)
        if (strcmp(name, constants[i].name) == 0)
            *value = known(VALUE_REAL, constants[i].value);
    return value->kind != VALUE_NONE;
}

void builtin_names(Machine *m, const char ***names, int *count) {
    static const char *const variables[] = {"t", "dt", "it", "ndim", "on_boundary"};
    for (int i = 0; i < COUNT(variables) - !m->program; i++)
        ARENA_APPEND(m->arena, const char *, *names, *count, variables[i]);
    for (int i = 0; i < COUNT(constants); i++)
        ARENA_APPEND(m->arena, const char *, *names, *count, constants[i].name);
    for (int i = 0; i < COUNT(maths); i++)
        ARENA_APPEND(m->arena, const char *, *names, *count, maths[i].name);
    for (int i = 0; i < COUNT(functions); i++)
        ARENA_APPEND(m->arena, const char *, *names, *count, functions[i].name);
}
