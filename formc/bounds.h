/* The limits of the language, which docs/forms.md states. They are far beyond any real form, and
 * are there so that a runaway one is refused at once and cannot exhaust the stack or the memory. */
#ifndef FORMC_BOUNDS_H
#define FORMC_BOUNDS_H

enum {
    MAX_FILE_BYTES = 1 << 20,
    MAX_FILES = 100,
    MAX_WORD_BYTES = 200, /* of a name or a string */
    MAX_BRACKETS = 100,   /* open at once */
    MAX_DEPTH = 1000,     /* of operations within operations, through names and calls */
    MAX_STEPS = 200000,   /* operations in a file, with each call written out */
    MAX_SCALARS = 200000, /* distinct scalar operations, with tensors and derivatives written out */
    MAX_COMPONENTS = 4000000, /* of all the tensors of a file together */
    MAX_RANK = 4,             /* axes of a tensor, and also free indices */
    MAX_TENSOR_SIZE = 256,
    MAX_SPACE_DEGREE = 12,
    MAX_UNKNOWNS = 512 /* of a test or trial function in one cell */
};

#endif
