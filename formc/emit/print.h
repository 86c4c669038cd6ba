/* Prints the code tree as C. */
#ifndef FORMC_PRINT_H
#define FORMC_PRINT_H

#include <stdio.h>

#include "emit/code.h"

/* text.c: whatever the text holds, it stays text. */

const char *c_number(Arena *arena, double value);
const char *c_string(Arena *arena, const char *text);
/* With an underscore for each character that is not a letter or a digit. */
const char *c_identifier(Arena *arena, const char *text);
/* The lines of a block comment, each after " * " and `indent`. */
void print_comment_lines(FILE *out, const char *indent, const char *text);

/* print_tables.c */

void print_table(FILE *out, Arena *arena, const Table *table);
/* The functions that multiply with tables or evaluate bases, by name, once printed. */
typedef LIST(const char *) Multipliers;
void print_multipliers(FILE *out, const Kernel *kernel, Multipliers *printed);
const char *multiplier_name(Arena *arena, const Contraction *contraction);
const char *tabulator_name(Arena *arena, const Step *step);

/* print_loops.c */

typedef struct Spelling Spelling;
typedef struct {
    FILE *out;
    const Kernel *kernel;
    int depth; /* of indentation */
    Nodes nodes;
    Spelling *spellings; /* [node] */
    int temporaries;
} Printer;

Printer printer_create(FILE *out, const Kernel *kernel);
void print_line(const Printer *printer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void print_loop(Printer *printer, const Loop *loop);

/* print_kernels.c. A kernel is called `name`, an underscore and its kind. */

extern const char *const kernel_kind_names[KERNEL_KINDS];
void print_kernel(FILE *out, const Kernel *kernel, const char *name, int cache_size);
void print_matrix_kernel(FILE *out, const Site *site, const char *name, int cache_size,
                         const Table *test_order, const Table *trial_order);

#endif
