/* Binary operators and indexing, by the rules of the language in hand. */
#include <string.h>

#include "input/code/machine.h"
#include "input/names.h"

/* Python's %, which takes the sign of the divisor, and the // that goes with it. */
static double modulo(double a, double b) {
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static double floor_quotient(double a, double b) {
    return round((a - modulo(a, b)) / b);
}

static double whole_quotient(double a, double b) {
    return (a - fmod(a, b)) / b;
}

static Value divide(Machine *m, const char *symbol, Value a, Value b) {
    ValueKind kind = wider(need_number(m, a), need_number(m, b));
    if (is_known(b, 0) && (m->python || kind == VALUE_INT) && !m->active.slot)
        MACHINE_FAIL(m, "division by zero");
    if (*symbol == '%')
        return call_2(m, m->python ? modulo : fmod, kind, a, b);
    if (symbol[1] == '/')
        return call_2(m, floor_quotient, kind, a, b);
    if (m->python || kind == VALUE_REAL)
        return compute(m, OP_DIVIDE, VALUE_REAL, a, b);
    Value quotient = call_2(m, whole_quotient, VALUE_INT, a, b);
    if (!quotient.slot && quotient.number * b.number != a.number)
        machine_warn(m, arena_format(m->arena,
                                     "the integer division %g/%g drops its remainder and gives %g, "
                                     "as in C++; write %g.0/%g for the fraction",
                                     a.number, b.number, quotient.number, a.number, b.number));
    return quotient;
}

Value power(Machine *m, Value base, Value exponent) {
    bool whole = m->python && wider(base, exponent) == VALUE_INT && !(exponent.number < 0);
    ValueKind kind = whole ? VALUE_INT : VALUE_REAL;
    /* Small powers are the usual ones, and much quicker as products. */
    for (int n = 2; n <= 4 && base.slot; n++)
        if (is_known(exponent, n)) {
            Value square = compute(m, OP_MULTIPLY, kind, base, base);
            return n == 2 ? square : compute(m, OP_MULTIPLY, kind, square, n == 3 ? base : square);
        }
    return call_2(m, pow, kind, base, exponent);
}

static Value equal(Machine *m, Value a, Value b) {
    if (!m->python || (is_number(a) && is_number(b)))
        return compute(m, OP_EQUAL, VALUE_BOOL, a, b);
    if (a.kind == VALUE_STRING && b.kind == VALUE_STRING)
        return known(VALUE_BOOL, strcmp(need_string(m, a), b.text) == 0);
    if (m->program && is_number(a) != is_number(b) && a.count + b.count > 0)
        need_number(m, is_number(a) ? b : a); /* x == 0 is a slip for x[0] == 0 */
    Value all = known(VALUE_BOOL, a.kind == b.kind && a.count == b.count);
    for (int i = 0; i < a.count && !is_known(all, 0); i++) {
        spend(m, 1);
        all = both(m, all, equal(m, a.items[i], b.items[i]));
    }
    return all;
}

static Value contains(Machine *m, Value whole, Value part) {
    if (whole.kind == VALUE_STRING)
        return known(VALUE_BOOL, strstr(need_string(m, whole), need_string(m, part)) != NULL);
    Value any = known(VALUE_BOOL, 0);
    need_list(m, whole);
    for (int i = 0; i < whole.count; i++)
        any = either(m, any, equal(m, part, whole.items[i]));
    return any;
}

static Value compare(Machine *m, const char *symbol, Value a, Value b) {
    if (name_among(symbol, "== is"))
        return equal(m, a, b);
    if (*symbol == '!')
        return negation(m, equal(m, a, b));
    if (*symbol == 'i')
        return contains(m, b, a);
    Op op = symbol[1] == '=' ? OP_AT_MOST : OP_LESS;
    return *symbol == '<' ? compute(m, op, VALUE_BOOL, a, b) : compute(m, op, VALUE_BOOL, b, a);
}

/* `times` copies of the string or list a, and then b. */
static Value concatenate(Machine *m, Value a, int times, Value b) {
    spend(m, times);
    if (a.kind == VALUE_STRING) {
        Buffer text = {.arena = m->arena};
        for (int i = 0; i <= times; i++)
            buffer_add_text(&text, need_string(m, i < times ? a : b));
        return string_value(buffer_text(&text));
    }
    spend(m, (double)a.count * times);
    int count = a.count * times;
    Value *items = ARENA_NEW(m->arena, Value, count + need_list(m, b).count);
    for (int i = 0; i < count + b.count; i++)
        items[i] = i < count ? a.items[i % a.count] : b.items[i - count];
    return list_value(m, items, count + b.count, a.text);
}

static bool is_sequence(Value value) {
    return value.kind == VALUE_STRING || value.kind == VALUE_LIST;
}

static Value repeat(Machine *m, Value sequence, Value times) {
    int count = need_integer(m, times);
    return concatenate(m, sequence, count < 0 ? 0 : count,
                       (Value){.kind = sequence.kind, .text = ""});
}

Value operate(Machine *m, const char *symbol, Value a, Value b) {
    if (strchr("<>=!i", *symbol))
        return compare(m, symbol, a, b);
    if (strchr("&|", *symbol)) {
        if (a.kind != VALUE_BOOL || b.kind != VALUE_BOOL)
            MACHINE_FAIL(m, "%s can only join comparisons, each in parentheses", symbol);
        return *symbol == '&' ? both(m, a, b) : either(m, a, b);
    }
    if (strcmp(symbol, "**") == 0)
        return power(m, a, b);
    if (m->python && *symbol == '%' && a.kind == VALUE_STRING)
        return string_format(m, need_string(m, a), b);
    if (m->python && *symbol == '+' && is_sequence(a))
        return concatenate(m, a, 1, b);
    if (m->python && *symbol == '*' && (is_sequence(a) || is_sequence(b)))
        return is_sequence(a) ? repeat(m, a, b) : repeat(m, b, a);
    if (*symbol == '/' || *symbol == '%')
        return divide(m, symbol, a, b);
    Op op = *symbol == '+' ? OP_ADD : *symbol == '-' ? OP_SUBTRACT : OP_MULTIPLY;
    return compute(m, op, wider(a, b), a, b);
}

static int position(Machine *m, Value list, Value index) {
    int i = need_integer(m, index), wrapped = i < 0 && m->python ? i + list.count : i;
    if (wrapped >= 0 && wrapped < list.count)
        return wrapped;
    if (*list.text == 'x')
        MACHINE_FAIL(m, "there is no x[%d] on a %dD mesh", i, list.count);
    MACHINE_FAIL(m, "index %d is outside a list of %d", i, list.count);
}

Value item_at(Machine *m, Value list, Value index) {
    if (list.kind != VALUE_LIST)
        need_list(m, list);
    if (!index.slot)
        return list.items[position(m, list, index)];
    Value item = known(VALUE_INT, NAN);
    spend(m, list.count);
    for (int i = m->python ? -list.count : 0; i < list.count; i++)
        item = choose(m, equal(m, index, known(VALUE_INT, i)),
                      list.items[i < 0 ? i + list.count : i], item);
    return item;
}

Value with_item(Machine *m, Value list, Value index, Value item) {
    Value *items = ARENA_NEW(m->arena, Value, need_list(m, list).count);
    int changed = position(m, list, index);
    for (int i = 0; i < list.count; i++)
        items[i] = i == changed ? item : list.items[i];
    return list_value(m, items, list.count, list.text);
}
