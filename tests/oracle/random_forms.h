/* Random well-typed forms. */
#ifndef ORACLE_RANDOM_FORMS_H
#define ORACLE_RANDOM_FORMS_H

#include <stdio.h>

#include "patch.h"

/* Writes a form file, valid in both dimensions and for any degree. */
void write_random_forms(FILE *out, int count, Random *random);

#endif
