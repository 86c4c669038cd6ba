/* Shorthand for the files that hold the table of keys, and the parts that they hand each other. */
#ifndef TIDEFORM_INPUT_TABLE_H
#define TIDEFORM_INPUT_TABLE_H

#include <math.h>
#include <stddef.h>

#include "input/keys.h"

#define KEY(names_, type_, ...)                                                                    \
    { .names = (names_), .type = KEY_##type_, .doc = __VA_ARGS__ }
#define IGNORED(names_)                                                                            \
    { .names = (names_), .type = KEY_IGNORED }
#define END                                                                                        \
    { 0 }

#define POSITIVE .range = {0, INFINITY, true}
#define AT_LEAST(low) .range = {low, INFINITY, false}
#define BETWEEN(low, high) .range = {low, high, false}

extern const Key field_keys[], initial_keys[], region_keys[], zone_keys[], source_keys[],
    porous_keys[];
extern const Key solver_keys[], multiphase_keys[], convection_keys[], limiter_keys[];
extern const Key output_keys[], probe_keys[], body_keys[];

#endif
