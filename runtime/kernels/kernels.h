/* The kernels of a run: the build's own, or those that are compiled for it when it starts. Rank 0
 * compiles them or finds them in the cache, and hands them to the others, which read no file. */
#ifndef TIDEFORM_KERNELS_H
#define TIDEFORM_KERNELS_H

#include "base/fail.h"
#include "kernels/catalogue.h"

typedef struct Kernels Kernels;

/* own_forms are as overlay.h packs them, or null. Fails at `where`, or with formc's message.
 * Collective. */
Kernels *kernels_load(int dim, int degree, const char *own_forms, Where where);
void kernels_unload(Kernels *kernels);

const Variant *kernels_variant(const Kernels *kernels);

#endif
