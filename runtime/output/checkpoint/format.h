/* What the writer and the reader of checkpoints share. */
#ifndef TIDEFORM_CHECKPOINT_FORMAT_H
#define TIDEFORM_CHECKPOINT_FORMAT_H

#include "fem/fem.h"

/* An attribute of the file. The version rises when an older reader would misread a newer file, and
 * the reader keeps opening all earlier versions. */
#define CHECKPOINT_MARK "tideform_checkpoint"
enum { CHECKPOINT_VERSION = 1 };

/* A function has a row for each cell. One on facets has all the cell's facets in it. */
static inline int checkpoint_columns(const Fem *fem, const Function *f) {
    return f->space.on_facets ? (fem->dim + 1) * f->size : f->size;
}

#endif
