/* Working out users' code. One evaluator serves both uses: a `py$` value is evaluated with
 * everything known, and a function of place and time with x, t, dt and it left open, so that what
 * depends on them is recorded as a program (program.h) while all else is folded to numbers.
 * Any error ends the run, with a message that points into the code. */
#ifndef TIDEFORM_INPUT_CODE_H
#define TIDEFORM_INPUT_CODE_H

#include "input/code/syntax.h"
#include "input/expression.h"

typedef struct Variable Variable;

/* Values are never changed, so lists share their items freely. */
typedef struct Value Value;
struct Value {
    ValueKind kind;
    int slot; /* of a number that is left open; 0 if `number` is known */
    double number;
    const char *text; /* a string; of a list, its opening bracket */
    int count, depth;
    const Value *items;
    const Ast *lambda;
    Variable *closure;
};

struct Variable {
    const char *name;
    Value value;
    int branch;      /* the machine's, when it was defined */
    Variable *outer; /* the one defined before it */
};

/* What code can see, and what is shared by all the code of a case. */
typedef struct Context Context;
struct Context {
    Arena *arena;
    Variable *constants;
    int ndim;
    Clock clock;
    long steps;            /* taken so far */
    bool read_clock;       /* set when a value has used t, dt or it */
    bool read_time;        /* and when that was t or it */
    int depth, references; /* of the evaluator's recursion, and of that through `look_up` */

    /* Either may be null. `look_up` returns false if the case has nothing at that path. */
    void (*warn)(void *owner, Where where, const char *message);
    bool (*look_up)(Context *context, const char *path, Value *value);
    void *owner;
};

Variable *variable_new(Arena *arena, const char *name, Value value, Variable *outer);

/* As Python writes it: the fewest digits that give the same number back, and never a bare whole. */
const char *real_text(Arena *arena, double number);

/* The value of a `py$` expression, at the context's clock. */
Value code_value(Context *context, const Code *code);

/* A function of place and time. Python statements give their result to `inside` or `value[0]`. */
const Expression *code_compile(Context *context, const Code *code);

#endif
