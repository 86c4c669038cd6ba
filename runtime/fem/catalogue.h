/* What the build compiled: the elements and the form files of each dimension and degree. */
#ifndef TIDEFORM_CATALOGUE_H
#define TIDEFORM_CATALOGUE_H

#include "abi/elements.h"
#include "abi/kernel.h"

typedef struct {
    const TfElements *elements;
    const TfFormFile *const *files; /* ends with null */
} Variant;

extern const Variant catalogue[]; /* ends with null elements */

#endif
