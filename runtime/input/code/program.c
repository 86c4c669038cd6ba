#include "input/code/program.h"

#include <stdint.h>
#include <string.h>

enum { LANES = 64 }; /* points at a time: the rows of a usual expression stay in the first cache */

typedef double Row[LANES];

/* The clock that the rows which do not vary with x were last filled for. */
typedef struct {
    bool filled, on_boundary;
    Clock clock;
} Moment;

struct Expression {
    Instruction *instructions; /* by slot; those that vary with x come last */
    int count, first_varying, result;
    Clock start;
    Row *rows;
    Moment *moment;
};

double instruction_result(const Instruction *instruction, double a, double b, double c) {
#define AS_CASE(op, formula)                                                                       \
    case op:                                                                                       \
        return formula;
    switch (instruction->op) {
        ARITHMETIC(AS_CASE)
    case OP_CALL_1:
        return instruction->unary(a);
    case OP_CALL_2:
        return instruction->binary(a, b);
    default:
        return instruction->number;
    }
}

static uint64_t bits(double number) {
    uint64_t word;
    memcpy(&word, &number, sizeof word);
    return word;
}

static bool same(const Instruction *p, const Instruction *q) {
    return p->op == q->op && memcmp(p->operands, q->operands, sizeof p->operands) == 0 &&
           bits(p->number) == bits(q->number) && p->unary == q->unary && p->binary == q->binary;
}

static int bucket(const Instruction *instruction) {
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = bits(instruction->number) + instruction->op;
    for (int i = 0; i < 3; i++)
        hash = (hash ^ hash >> 32) * odd + (uint64_t)instruction->operands[i];
    return (int)((hash * odd >> 32) % PROGRAM_BUCKETS);
}

int program_add(Program *program, Instruction instruction) {
    if (program->count == 0)
        ARENA_APPEND(program->arena, Instruction, program->instructions, program->count,
                     (Instruction){0});
    int *head = &program->buckets[bucket(&instruction)];
    for (int slot = *head; slot; slot = program->instructions[slot].same_hash)
        if (same(&program->instructions[slot], &instruction))
            return slot;
    Op op = instruction.op;
    instruction.varies = op == OP_X                                 ? VARIES_WITH_X
                         : op == OP_T || op == OP_DT || op == OP_IT ? VARIES_WITH_TIME
                                                                    : 0;
    for (int i = 0; i < 3; i++)
        instruction.varies |= program->instructions[instruction.operands[i]].varies;
    instruction.same_hash = *head;
    ARENA_APPEND(program->arena, Instruction, program->instructions, program->count, instruction);
    return *head = program->count - 1;
}

/* Appends the needed instructions that do, or do not, vary with x, and notes their new slots. */
static void take(Expression *e, const Program *program, int *slots, int varying) {
    for (int old = 1; old < program->count; old++) {
        Instruction instruction = program->instructions[old];
        if (!slots[old] || (instruction.varies & VARIES_WITH_X) != varying)
            continue;
        for (int i = 0; i < 3; i++)
            instruction.operands[i] = slots[instruction.operands[i]];
        slots[old] = e->count;
        e->instructions[e->count++] = instruction;
    }
}

const Expression *program_finish(const Program *program, int result, Clock start) {
    Arena *arena = program->arena;
    int *slots = ARENA_NEW(arena, int, program->count), needed = 1;
    slots[result] = 1;
    for (int slot = result; slot > 0; slot--) {
        needed += slots[slot];
        for (int i = 0; i < 3 && slots[slot]; i++)
            slots[program->instructions[slot].operands[i]] = 1;
    }
    slots[0] = 0;

    Expression *e = ARENA_NEW(arena, Expression, 1);
    *e = (Expression){.instructions = ARENA_NEW(arena, Instruction, needed),
                      .count = 1,
                      .start = start,
                      .rows = ARENA_NEW(arena, Row, needed),
                      .moment = ARENA_NEW(arena, Moment, 1)};
    take(e, program, slots, 0);
    e->first_varying = e->count;
    take(e, program, slots, VARIES_WITH_X);
    e->result = slots[result];
    return e;
}

static double first_lane(const Expression *e, const Instruction *instruction) {
    const int *slots = instruction->operands;
    return instruction_result(instruction, e->rows[slots[0]][0], e->rows[slots[1]][0],
                              e->rows[slots[2]][0]);
}

/* Fills the rows that are the same at all points, unless they are up to date. */
static void set_moment(const Expression *e, const Clock *clock, bool on_boundary) {
    Clock now = clock ? *clock : e->start, then = e->moment->clock;
    if (e->moment->filled && e->moment->on_boundary == on_boundary && now.t == then.t &&
        now.dt == then.dt && now.it == then.it)
        return;
    *e->moment = (Moment){true, on_boundary, now};
    for (int slot = 1; slot < e->first_varying; slot++) {
        Op op = e->instructions[slot].op;
        double value = op == OP_T             ? now.t
                       : op == OP_DT          ? now.dt
                       : op == OP_IT          ? now.it
                       : op == OP_ON_BOUNDARY ? on_boundary
                                              : first_lane(e, &e->instructions[slot]);
        for (int lane = 0; lane < LANES; lane++)
            e->rows[slot][lane] = value;
    }
}

double expression_value(const Expression *e, const double *x, const Clock *clock,
                        bool on_boundary) {
    set_moment(e, clock, on_boundary);
    for (int slot = e->first_varying; slot < e->count; slot++) {
        const Instruction *instruction = &e->instructions[slot];
        e->rows[slot][0] =
            instruction->op == OP_X ? x[(int)instruction->number] : first_lane(e, instruction);
    }
    return e->rows[e->result][0];
}

/* Arithmetic fills the whole row, since loops of a fixed length are vectorised best. */
static void run_row(const Instruction *instruction, int count, const double *restrict row_a,
                    const double *restrict row_b, const double *restrict row_c,
                    double *restrict result) {
#define AS_LOOP(op, formula)                                                                       \
    case op:                                                                                       \
        for (int lane = 0; lane < LANES; lane++) {                                                 \
            double a = row_a[lane], b = row_b[lane], c = row_c[lane];                              \
            (void)b, (void)c;                                                                      \
            result[lane] = formula;                                                                \
        }                                                                                          \
        break;
    switch (instruction->op) {
        ARITHMETIC(AS_LOOP)
    case OP_CALL_1:
        for (int lane = 0; lane < count; lane++)
            result[lane] = instruction->unary(row_a[lane]);
        break;
    default:
        for (int lane = 0; lane < count; lane++)
            result[lane] = instruction->binary(row_a[lane], row_b[lane]);
    }
}

static void run_block(const Expression *e, int count, const double *x, size_t stride) {
    for (int slot = e->first_varying; slot < e->count; slot++) {
        const Instruction *instruction = &e->instructions[slot];
        const int *slots = instruction->operands;
        if (instruction->op == OP_X)
            for (int lane = 0; lane < count; lane++)
                e->rows[slot][lane] = x[(size_t)lane * stride + (size_t)instruction->number];
        else
            run_row(instruction, count, e->rows[slots[0]], e->rows[slots[1]], e->rows[slots[2]],
                    e->rows[slot]);
    }
}

void expression_values(const Expression *e, int count, const double *x, int stride,
                       const Clock *clock, bool on_boundary, double *values) {
    set_moment(e, clock, on_boundary);
    for (int first = 0; first < count; first += LANES) {
        int lanes = count - first < LANES ? count - first : LANES;
        run_block(e, lanes, x + (size_t)first * (size_t)stride, (size_t)stride);
        memcpy(values + first, e->rows[e->result], (size_t)lanes * sizeof(double));
    }
}

bool expression_depends_on_time(const Expression *e) {
    return e->instructions[e->result].varies & VARIES_WITH_TIME;
}
