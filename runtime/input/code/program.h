/* Straight-line code on doubles, which is what an expression is compiled to. It has no branches:
 * both sides of a condition are computed and one is selected, so that each instruction is a plain
 * loop over many points. An instruction's result is named by its slot, from 1 on. */
#ifndef TIDEFORM_INPUT_PROGRAM_H
#define TIDEFORM_INPUT_PROGRAM_H

#include <math.h>

#include "input/arena.h"
#include "input/expression.h"

/* The operations on a, b and c that are done in line. Truth values are 1 and 0. */
#define ARITHMETIC(X)                                                                              \
    X(OP_NEGATE, -a)                                                                               \
    X(OP_ADD, a + b)                                                                               \
    X(OP_SUBTRACT, a - b)                                                                          \
    X(OP_MULTIPLY, a *b)                                                                           \
    X(OP_DIVIDE, a / b)                                                                            \
    X(OP_SQRT, sqrt(a))                                                                            \
    X(OP_ABS, fabs(a))                                                                             \
    X(OP_MIN, b < a ? b : a)                                                                       \
    X(OP_MAX, a < b ? b : a)                                                                       \
    X(OP_LESS, a < b ? 1.0 : 0.0)                                                                  \
    X(OP_AT_MOST, a <= b ? 1.0 : 0.0)                                                              \
    X(OP_EQUAL, a == b ? 1.0 : 0.0)                                                                \
    X(OP_UNEQUAL, a != b ? 1.0 : 0.0)                                                              \
    X(OP_SELECT, a != 0 ? b : c)

#define AS_ENUMERATOR(op, formula) op,
typedef enum {
    OP_NUMBER,
    OP_X, /* the coordinate `number` */
    OP_T,
    OP_DT,
    OP_IT,
    OP_ON_BOUNDARY,
    OP_CALL_1,
    OP_CALL_2,
    ARITHMETIC(AS_ENUMERATOR)
} Op;

enum { VARIES_WITH_X = 1, VARIES_WITH_TIME = 2 };

typedef struct {
    Op op;
    int operands[3]; /* slots, or 0 */
    double number;
    double (*unary)(double);
    double (*binary)(double, double);
    int varies;
    int same_hash; /* the slot before it in its bucket */
} Instruction;

enum { PROGRAM_BUCKETS = 1024 };

typedef struct {
    Arena *arena;
    Instruction *instructions; /* by slot */
    int count;
    int buckets[PROGRAM_BUCKETS];
} Program;

/* The result of an operation or a call. */
double instruction_result(const Instruction *instruction, double a, double b, double c);

/* Returns its slot, which is that of an equal instruction if there is one. */
int program_add(Program *program, Instruction instruction);

/* What `result` needs of the program, ready to run. `start` stands in for a null clock. */
const Expression *program_finish(const Program *program, int result, Clock start);

#endif
