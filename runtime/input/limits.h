/* Bounds on a case, far above what real ones need, so that a bad one is refused at once. The
 * manual quotes them. */
#ifndef TIDEFORM_INPUT_LIMITS_H
#define TIDEFORM_INPUT_LIMITS_H

enum {
    MAX_FILE_BYTES = 4 << 20,
    MAX_RECORD_BYTES = 32 << 20,
    MAX_FILES = 64,     /* a case and its bases */
    MAX_NESTING = 32,   /* of lists and mappings */
    MAX_NODES = 200000, /* values, with aliases expanded */
    MAX_KEYS = 1000,    /* in one mapping */
    MAX_CODE_BYTES = 200000,
    MAX_CODE_NESTING = 100,
    MAX_CODE_DEPTH = 400,     /* of operations and calls that wait for one another */
    MAX_CODE_STEPS = 2000000, /* to work out all the expressions of a case */
    MAX_INSTRUCTIONS = 50000, /* in one compiled expression */
    MAX_MEMORY = 256 << 20
};

#endif
