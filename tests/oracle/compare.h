/* Compiles a form file, runs every kernel in it, and compares each with the plain evaluator. */
#ifndef ORACLE_COMPARE_H
#define ORACLE_COMPARE_H

#include "front.h"
#include "plain.h"

typedef enum {
    KERNEL_NUMBER,
    KERNEL_VECTOR,
    KERNEL_ACTION,
    KERNEL_MATRIX,
    KERNEL_BLOCK
} KernelKind;
enum { KERNEL_KINDS = KERNEL_BLOCK + 1 };

/* Starts as {0}, and adds up over calls. */
typedef struct {
    int compared[3][KERNEL_KINDS]; /* by TfMeasure and KernelKind */
    int failures;                  /* each is told on stderr */
    double worst;                  /* of the relative errors */
} Comparison;

/* `compiler` is a command with its flags. The test must run in the root of the source tree. */
void compare_kernels(const FrontOptions *options, const char *compiler, Random *random,
                     Comparison *comparison);

/* Random values, in the arena, for all that the program declares. */
PlainData random_data(Arena *arena, const Program *program, const Patch *patch, Random *random);
double *random_array(Arena *arena, int count, Random *random);

#endif
