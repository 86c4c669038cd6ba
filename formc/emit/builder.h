/* Turns a plan into kernels. Values travel
 *
 *     memory -> nodes of a space -> nodes of an atom -> quadrature points
 *
 * (values.c) and their moments against the test function travel back (moments.c). */
#ifndef FORMC_BUILDER_H
#define FORMC_BUILDER_H

#include "emit/code.h"

/* The coefficients and constants that a form's kernels read, in the order of TfArguments. */
typedef struct {
    LIST(int) constants;
    LIST(int) coefficients;
    unsigned *measures; /* [the module's coefficient] */
} Inputs;

typedef struct {
    Site *site;
    Tables *tables;
    Inputs *inputs;
    Kernel *kernel;
    /* Each of these maps an expression to where the kernel has it. */
    Nodes starts;   /* the first entry of a function, a derivative, the vertices or a constant */
    Nodes in_slots; /* any node, as an expression over slots */
    Nodes on_nodes; /* a nodal or uniform value */
    Nodes moments;  /* the integrals against the nodal basis of a test atom */
} Builder;

/* The kernels of one integral; null where one does not apply. */
typedef struct {
    Kernel *kernel[KERNEL_KINDS];
} Kernels;

Kernels build_kernels(Site *site, Tables *tables, Inputs *inputs, const Plan *plan);

/* values.c */

/* The key in `starts` of a function's derivatives of one order on one side. */
const Scalar *start_key(const Builder *b, int function, int side, int order);
/* The place of a field after the start of its derivatives. */
int field_offset(const Builder *b, Field field);
/* A name for a table on the builder's cell or facet. */
const char *table_name(const Builder *b, const char *what, char from, int i, char to, int j);
/* A transfer of all components of a function on one side. */
Transfer function_transfer(Builder *b, int function, int side, const Scalar *place);
/* An expression of fields of one degree, over the slots of their nodes. */
const Scalar *in_slots(Builder *b, const Scalar *value);
/* The greatest degree among the keys, which are nodal or uniform. */
int highest_degree(Site *site, const Nodes *values);
/* Works out the keys, which are nodal or uniform, and enters them in `on_nodes`. */
void evaluate_on_nodes(Builder *b, const Nodes *values);
/* Assigns each value to its key at the points of a rule. Its atoms must be in `on_nodes`. */
void evaluate_at_points(Builder *b, int rule, const Nodes *assignments);
/* A factor over the cache, with the coordinates of a rule's points looked up. */
const Scalar *with_coordinates(Builder *b, int rule, const Scalar *factor);

/* moments.c */

/* Leaves the integrals against the test function of each side at result[side], and sets
 * written[side] if there are any. */
void integrate_products(Builder *b, const Plan *plan, const Scalar *const result[2],
                        bool written[2]);

/* pieces.c */

/* Leaves the plan's moments in the cache. */
void integrate_pieces(Builder *b, const Plan *plan);

/* block.c */

void build_block(Builder *b, const Plan *plan);
void build_coupling(Builder *b, const Plan *plan);

#endif
