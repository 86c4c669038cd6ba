/* The back of the compiler, in the order in which the driver calls it. None of it can fail on a
 * module that the checker has accepted. */
#ifndef FORMC_BACKEND_H
#define FORMC_BACKEND_H

#include <stdio.h>

#include "module.h"

/* Gives each term that has no quadrature degree an estimate. One that has to be capped gets a line
 * in `notices`, unless that is null. */
void choose_degrees(Module *module, FILE *notices);

/* Writes the C file to `code`, and a table of each kernel's points, flops and table bytes to
 * `stats`. Either may be null. */
void emit_module(const Module *module, FILE *code, FILE *stats);

#endif
