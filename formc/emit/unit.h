/* A module with all its kernels built: what is printed as one C file. */
#ifndef FORMC_UNIT_H
#define FORMC_UNIT_H

#include <stdio.h>

#include "emit/builder.h"

/* The terms of a form that share a measure, a label and a part. */
typedef struct {
    Site *site;
    const char *label;
    const char *name; /* that its kernels' names begin with */
    int cache_size;
    Kernels kernels;
    const Table *test_order, *trial_order;
} Integral;

typedef struct {
    const Form *form;
    Inputs inputs;
    LIST(Integral) integrals; /* without those that vanish */
    int whole_count;          /* of them, which come first, are TF_WHOLE */
} CompiledForm;

typedef struct {
    Arena *arena;
    const Module *module;
    Tables tables;
    CompiledForm *forms; /* [module->form_count] */
} Unit;

bool integral_has(const Integral *integral, const Term *term);
/* As in a form: dx, or ds(slip); with " cut" if it is over pieces. */
const char *integral_measure(const Integral *integral);
/* For one cell or facet, of the action or of `evaluate`. */
double integral_flops(const Integral *integral);

void print_unit(FILE *out, const Unit *unit);
void print_stats(FILE *out, const Unit *unit);

#endif
