/* Numbers that are known or left open, and the logic on them. */
#include <string.h>

#include "input/code/machine.h"
#include "input/limits.h"

void spend(Machine *m, double steps) {
    if (!((double)m->context->steps + steps <= MAX_CODE_STEPS) || m->arena->size > MAX_MEMORY)
        MACHINE_FAIL(m, "too much to work out: the expressions of a case may take %d steps",
                     MAX_CODE_STEPS);
    m->context->steps += (long)steps;
}

void machine_warn(Machine *m, const char *message) {
    if (m->context->warn)
        m->context->warn(m->context->owner, source_where(m->source, m->at),
                         arena_format(m->arena, "%s: %s", m->source->label, message));
}

Value known(ValueKind kind, double number) {
    return (Value){.kind = kind, .number = kind == VALUE_INT && number == 0 ? 0 : number};
}

Value string_value(const char *text) {
    return (Value){.kind = VALUE_STRING, .text = text};
}

Value list_value(Machine *m, const Value *items, int count, const char *bracket) {
    Value list = {.kind = VALUE_LIST, .text = bracket, .count = count, .depth = 1, .items = items};
    for (int i = 0; i < count; i++)
        if (items[i].depth >= list.depth)
            list.depth = items[i].depth + 1;
    if (list.depth > MAX_NESTING)
        MACHINE_FAIL(m, "lists are nested more than %d deep", MAX_NESTING);
    return list;
}

bool is_number(Value value) {
    return value.kind == VALUE_BOOL || value.kind == VALUE_INT || value.kind == VALUE_REAL;
}

bool is_known(Value value, double number) {
    return is_number(value) && !value.slot && value.number == number;
}

const char *kind_name(Value value) {
    static const char *const names[] = {"nothing",  "a truth value", "a whole number", "a number",
                                        "a string", "a list",        "a function"};
    return names[value.kind];
}

Value need_number(Machine *m, Value value) {
    if (is_number(value))
        return value;
    const char *hint = value.kind == VALUE_LIST     ? "; pick an item, as in x[0]"
                       : value.kind == VALUE_LAMBDA ? "; call it by adding ()"
                       : value.kind == VALUE_STRING && m->program
                           ? "; to use a string as code, start the value with py$"
                           : "";
    MACHINE_FAIL(m, "expected a number, found %s%s", kind_name(value), hint);
}

int need_integer(Machine *m, Value value) {
    if (need_number(m, value).slot)
        MACHINE_FAIL(m, "this number cannot depend on place or time");
    if (value.number != floor(value.number) || fabs(value.number) > 1e9)
        MACHINE_FAIL(m, "expected a whole number of moderate size, found %g", value.number);
    return (int)value.number;
}

Value need_list(Machine *m, Value value) {
    if (value.kind != VALUE_LIST)
        MACHINE_FAIL(m, "expected a list, found %s", kind_name(value));
    spend(m, value.count);
    return value;
}

const char *need_string(Machine *m, Value value) {
    if (value.kind != VALUE_STRING)
        MACHINE_FAIL(m, "expected a string, found %s", kind_name(value));
    spend(m, (double)strlen(value.text) / 8);
    return value.text;
}

static int record(Machine *m, Instruction instruction) {
    if (m->program->count > MAX_INSTRUCTIONS)
        MACHINE_FAIL(m, "more than %d operations at each point", MAX_INSTRUCTIONS);
    return program_add(m->program, instruction);
}

int slot_of(Machine *m, Value number) {
    return number.slot ? number.slot
                       : record(m, (Instruction){.op = OP_NUMBER, .number = number.number});
}

Value open_value(Machine *m, Op op, ValueKind kind, double number) {
    return (Value){.kind = kind, .slot = record(m, (Instruction){.op = op, .number = number})};
}

/* Carries the instruction out now if its operands are known, and records it if not. */
static Value apply(Machine *m, Instruction instruction, ValueKind kind, Value a, Value b, Value c) {
    const Value operands[] = {need_number(m, a), need_number(m, b), need_number(m, c)};
    if (!a.slot && !b.slot && !c.slot)
        return known(kind, instruction_result(&instruction, a.number, b.number, c.number));
    for (int i = 0; i < 3; i++)
        instruction.operands[i] = slot_of(m, operands[i]);
    return (Value){.kind = kind, .slot = record(m, instruction)};
}

Value compute(Machine *m, Op op, ValueKind kind, Value a, Value b) {
    return apply(m, (Instruction){.op = op}, kind, a, b, b);
}

Value call_1(Machine *m, double (*function)(double), ValueKind kind, Value a) {
    return apply(m, (Instruction){.op = OP_CALL_1, .unary = function}, kind, a, a, a);
}

Value call_2(Machine *m, double (*function)(double, double), ValueKind kind, Value a, Value b) {
    return apply(m, (Instruction){.op = OP_CALL_2, .binary = function}, kind, a, b, b);
}

ValueKind wider(Value a, Value b) {
    return a.kind == VALUE_REAL || b.kind == VALUE_REAL ? VALUE_REAL : VALUE_INT;
}

Value convert(Machine *m, Value value, ValueKind kind) {
    if (kind == VALUE_NONE || kind == value.kind)
        return value;
    if (kind == VALUE_BOOL)
        return truth(m, value);
    if (need_number(m, value).kind == VALUE_REAL)
        return call_1(m, trunc, VALUE_INT, value);
    value.kind = kind;
    return value;
}

Value truth(Machine *m, Value value) {
    if (value.kind == VALUE_BOOL)
        return value;
    if (is_number(value) || !m->python)
        return compute(m, OP_UNEQUAL, VALUE_BOOL, value, known(VALUE_INT, 0));
    return known(VALUE_BOOL, value.kind == VALUE_STRING ? *value.text != '\0' : value.count > 0);
}

Value negation(Machine *m, Value condition) {
    return compute(m, OP_EQUAL, VALUE_BOOL, condition, known(VALUE_INT, 0));
}

Value both(Machine *m, Value a, Value b) {
    if (is_known(a, 1) || is_known(b, 0))
        return b;
    return is_known(b, 1) || is_known(a, 0) ? a : compute(m, OP_MIN, VALUE_BOOL, a, b);
}

Value either(Machine *m, Value a, Value b) {
    if (is_known(a, 0) || is_known(b, 1))
        return b;
    return is_known(b, 0) || is_known(a, 1) ? a : compute(m, OP_MAX, VALUE_BOOL, a, b);
}

/* Where one side has no value, as a variable that only one branch sets, the result is NaN. */
Value choose(Machine *m, Value condition, Value a, Value b) {
    if (!condition.slot)
        return condition.number != 0 ? a : b;
    if (b.kind == VALUE_NONE && !is_number(a))
        return a;
    if (a.kind == VALUE_LIST && b.kind == VALUE_LIST && a.count == b.count) {
        Value *items = ARENA_NEW(m->arena, Value, need_list(m, a).count);
        for (int i = 0; i < a.count; i++)
            items[i] = choose(m, condition, a.items[i], b.items[i]);
        return list_value(m, items, a.count, a.text);
    }
    if (b.kind == VALUE_NONE)
        b = known(a.kind, NAN);
    ValueKind kind = a.kind == b.kind ? a.kind : wider(a, b);
    if (is_number(a) && is_number(b) && a.slot == b.slot && a.number == b.number)
        return convert(m, a, kind);
    return apply(m, (Instruction){.op = OP_SELECT}, kind, condition, a, b);
}
