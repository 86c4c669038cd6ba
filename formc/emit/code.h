/* The code tree. A kernel is a list of steps on arrays of vectors, one cell or facet to a lane.
 *
 * Its expressions are graph nodes over slots. A slot is array[offset], moved on by the index of the
 * loop over points if it depends ON_POINT, and by that of the loop over rows too if ON_ROW. */
#ifndef FORMC_CODE_H
#define FORMC_CODE_H

#include "emit/tables.h"

/* Slots hold no arguments, which frees those two bits. ON_DATA is on all but the cache. */
enum { ON_ROW = ON_TEST, ON_DATA = ON_TRIAL };

typedef enum {
    ARRAY_LOCAL,
    ARRAY_GIVEN,  /* a parameter */
    ARRAY_NUMBERS /* doubles, the same for all lanes */
} ArrayKind;

typedef struct {
    const char *name;
    ArrayKind kind;
    int size;
    const Table *table; /* that holds its numbers, if any */
} Array;

/* Between a kernel's array and a function in memory. */
typedef struct {
    const Scalar *place;
    int size;
    const char *memory; /* C for the function's address */
    bool on_facets;
    int side;
    const Table *order; /* or null */
} Transfer;

/* out + c out_stride = table (in + c in_stride) for c < count */
typedef struct {
    const Table *table;
    const Scalar *out, *in;
    int out_stride, in_stride, count;
    bool add;
} Contraction;

/* The assignments target = value, for each point and row. */
typedef struct {
    int points, rows;
    Nodes assignments;
    bool add;
    bool on_pieces; /* the points are those of the last STEP_PLACE, and `points` those of one piece
                     */
} Loop;

/* Between `count` functions on the nodes of a basis, and their values at the points on the pieces.
 */
typedef struct {
    const Table *basis; /* its node_indices */
    const Scalar *out, *in;
    int count;
    int points; /* of one piece */
} Tabulation;

typedef enum {
    STEP_GATHER,   /* transfer */
    STEP_SCATTER,  /* transfer; adds */
    STEP_COUPLING, /* transfer, of one side's block; its size is that of a row */
    STEP_SUM,      /* transfer; adds all lanes to one number */
    STEP_ZERO,     /* transfer's place and size */
    STEP_PREFETCH, /* the same, of the cache; it lies in the next batch's */
    STEP_CONTRACT, /* contraction */
    STEP_LOOP,     /* loop */
    STEP_PLACE,  /* transfer: its order is the rule to map into each piece, its size their number */
    STEP_VALUES, /* tabulation, from the nodes to the points */
    STEP_MOMENTS, /* tabulation, the other way */
    STEP_CALL     /* the integral's KERNEL_LOCAL, on the cache and the next two arrays */
} StepKind;

typedef struct {
    StepKind kind;
    const char *comment; /* or null */
    Transfer transfer;
    Contraction contraction;
    Loop loop;
    Tabulation tabulation;
} Step;

/* Those of abi/kernel.h, and the arithmetic y = A x on one batch, which `action` and `matrix`
 * share. */
typedef enum {
    KERNEL_EVALUATE,
    KERNEL_PREPARE,
    KERNEL_LOCAL,
    KERNEL_ACTION,
    KERNEL_BLOCK,
    KERNEL_COUPLING,
    KERNEL_KINDS
} KernelKind;

typedef struct {
    Site *site;
    KernelKind kind;
    LIST(Array) arrays;
    LIST(Step) steps;
    const char *comment; /* for the next step */
    int points;          /* of all its quadrature rules */
} Kernel;

Kernel *kernel_create(Site *site, KernelKind kind);
void kernel_add(Kernel *kernel, Step step);

/* Returns the array's number. A local array's name gets that as a suffix. */
int kernel_array(Kernel *kernel, Array array);
const Scalar *kernel_slot(const Kernel *kernel, int array, int offset, unsigned depends);
/* The first slot of `size` more entries at the end of a local array. */
const Scalar *kernel_extend(Kernel *kernel, int array, int size, unsigned depends);
/* The first number of a table of values. */
const Scalar *kernel_lookup(Kernel *kernel, const Table *table, unsigned depends);
const Scalar *slot_after(const Kernel *kernel, const Scalar *slot, int offset, unsigned depends);

/* out = table in, or out += table in. Joins the step before it if it can, so that the components
 * of a vector share each load from the table. */
void kernel_contract(Kernel *kernel, const Table *table, const Scalar *out, const Scalar *in,
                     bool add);
/* Does nothing if there are no assignments. */
void kernel_loop(Kernel *kernel, Loop loop);

/* Asks for the next batch's cache a little before each step: all at once would stall the loads. */
void kernel_prefetch(Kernel *kernel, int cache_size);

/* For one cell or facet. Those on pieces count for one piece. Zeros of tables do not count, nor
 * does arithmetic on the cache alone. */
double kernel_flops(const Kernel *kernel);
size_t kernel_table_bytes(const Kernel *kernel);

#endif
