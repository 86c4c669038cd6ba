/* The state of the evaluator, and the operations on values that its files share. */
#ifndef TIDEFORM_INPUT_MACHINE_H
#define TIDEFORM_INPUT_MACHINE_H

#include "input/code/code.h"
#include "input/code/program.h"

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    bool python;
    Program *program; /* null for a `py$` value */
    Variable *locals;
    Value active;   /* true at the points that reach the statement in hand */
    int branch;     /* how many open conditions and calls enclose that statement */
    Value returned; /* by the function in hand, at the points that have left it */
    int at;         /* the place in the source */
} Machine;

#define MACHINE_FAIL(m, ...) source_fail((m)->source, (m)->at, __VA_ARGS__)

/* ---- values.c */

/* Counts work, and ends the run when a case has asked for too much of it. */
void spend(Machine *m, double steps);
void machine_warn(Machine *m, const char *message);

Value known(ValueKind kind, double number);
Value string_value(const char *text);
Value list_value(Machine *m, const Value *items, int count, const char *bracket);
bool is_number(Value value);
bool is_known(Value value, double number);
const char *kind_name(Value value);

/* Each ends the run unless the value is what it says. */
Value need_number(Machine *m, Value value);
int need_integer(Machine *m, Value value);
Value need_list(Machine *m, Value value);
const char *need_string(Machine *m, Value value);

int slot_of(Machine *m, Value number);
Value open_value(Machine *m, Op op, ValueKind kind, double number);
Value compute(Machine *m, Op op, ValueKind kind, Value a, Value b);
Value call_1(Machine *m, double (*function)(double), ValueKind kind, Value a);
Value call_2(Machine *m, double (*function)(double, double), ValueKind kind, Value a, Value b);

/* The kind of a sum of the two. */
ValueKind wider(Value a, Value b);
Value convert(Machine *m, Value value, ValueKind kind);

Value truth(Machine *m, Value value);
Value negation(Machine *m, Value condition);
Value both(Machine *m, Value a, Value b);
Value either(Machine *m, Value a, Value b);
Value choose(Machine *m, Value condition, Value a, Value b);

/* ---- operators.c */

Value operate(Machine *m, const char *symbol, Value a, Value b);
Value power(Machine *m, Value base, Value exponent);
Value item_at(Machine *m, Value list, Value index);
Value with_item(Machine *m, Value list, Value index, Value item);

/* ---- builtins.c */

/* Returns false if there is none of that name. */
bool builtin_constant(Machine *m, const char *name, Value *value);
bool builtin_is_function(const char *name);
Value builtin_call(Machine *m, const char *name, const Value *arguments, int count);

/* Appends the names of them all, for suggestions. */
void builtin_names(Machine *m, const char ***names, int *count);

/* ---- strings.c */

const char *text_of(Machine *m, Value value); /* Python's str() */
Value string_format(Machine *m, const char *format, Value arguments);
Value string_method(Machine *m, const char *name, const Value *arguments, int count);

/* ---- evaluate.c */

Variable *find_variable(Variable *innermost, const char *name);

/* Carries out a statement, or works out an expression. */
Value evaluate(Machine *m, const Ast *ast);

#endif
