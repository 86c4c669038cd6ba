/* Runs formc and the C compiler on a set of forms, in a folder that it makes and removes. For one
 * rank. */
#ifndef TIDEFORM_COMPILE_H
#define TIDEFORM_COMPILE_H

#include <stdbool.h>

#include "kernels/catalogue.h"

/* An archive has a record for the elements, named "", and one for each file of forms: its name with
 * a null, a size_t, and so many bytes of a shared library. There are none if the build's will do.
 */
typedef struct {
    char *archive;
    size_t size;
    char *problem; /* null if all went well */
    bool by_formc; /* the problem is formc's message, with its own place */
} Compiled;

/* `files` are as overlay_unpack gives them. The caller frees both texts. */
Compiled compile_forms(const FormText *files, int dim, int degree);

#endif
