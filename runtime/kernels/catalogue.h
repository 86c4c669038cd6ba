/* What the build compiled, and all that is needed to compile more of the same kind. */
#ifndef TIDEFORM_CATALOGUE_H
#define TIDEFORM_CATALOGUE_H

#include "abi/elements.h"
#include "abi/kernel.h"

/* The elements and the form files of one dimension and degree. */
typedef struct {
    const TfElements *elements;
    const TfFormFile *const *files; /* ends with null */
    const char *own_forms;          /* what a case has added, as overlay.h packs it, or null */
} Variant;

/* A file of forms. Its path starts with one of the folders that are searched, in their order. */
typedef struct {
    const char *path, *text;
} FormText;

/* Each list ends with null. */
extern const Variant catalogue[];
extern const char *const catalogue_names[]; /* of a variant's files, such as momentum.form */
extern const FormText catalogue_texts[];

extern const char catalogue_compiler[], catalogue_flags[]; /* words, with spaces between */
extern const char catalogue_formc[];                       /* its checksum */

/* Null if it was not built. */
static inline const Variant *catalogue_find(int dim, int degree) {
    for (const Variant *v = catalogue; v->elements; v++)
        if (v->elements->dim == dim && v->elements->degree == degree)
            return v;
    return NULL;
}

#endif
