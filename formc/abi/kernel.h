/* What generated code offers to its caller. formc copies this header into every file it writes,
 * so that file compiles alone; the runtime includes it. Both must be compiled for the same CPU.
 *
 * Conventions
 * - The reference cell has vertex 0 at the origin and vertex i at the unit vector i - 1. Facet f
 *   is opposite vertex f. Cells may have either orientation.
 * - Both cells of a facet list its vertices in the same order, which is the facet's own order.
 * - Bases are Lagrange on equispaced nodes, vertices first; degree 0 has the centroid.
 * - A function is an array [cell or facet][component][node] with no padding and no alignment.
 *   Kernels touch only the entries of the cells and facets that a batch names. */
#ifndef TIDEFORM_KERNEL_H
#define TIDEFORM_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#if defined(__AVX512F__)
#define TF_LANES 8
#elif defined(__AVX__)
#define TF_LANES 4
#else
#define TF_LANES 2
#endif

typedef enum { TF_CELL, TF_INTERIOR_FACET, TF_BOUNDARY_FACET } TfMeasure;

typedef struct {
    int on_facets; /* 0: a polynomial in each cell; 1: one on each facet */
    int degree;
    int components;
    int nodes; /* of one component */
} TfSpace;

/* One cell or facet in each SIMD lane. Lanes from `count` on repeat the last one in use: they may
 * be read, and add nothing to any result. A cell may appear in several lanes of a facet batch. */
typedef struct {
    int32_t cell[2][TF_LANES]; /* the + side, and on interior facets the - side */
    int32_t facet[TF_LANES];   /* where functions on facets are found */
    int16_t local[2];          /* the facet's number in the cells of each side, for all lanes */
    int32_t count;
} TfBatch;

/* An integral is taken over whole cells or facets, or over what a surface cuts from them.
 *
 * A coefficient may have a value for each fluid: the one in its array, and that plus a jump inside
 * the pieces. An integral that holds it then has a second part, over the pieces, which adds the
 * difference that the jump makes. */
typedef enum { TF_WHOLE, TF_PIECES, TF_SURFACE } TfPart;

/* A tetrahedron has up to 3 pieces, and a facet, which the cells on both sides cut, up to 9. */
enum { TF_MOST_PIECES = 9 };

/* A simplex within the cell or facet of each lane; on the surface, one of a dimension less. Lanes
 * that have no more pieces have a share of 0, and valid vertices. */
typedef struct {
    double vertex[4][3][TF_LANES]; /* reference coordinates; on a facet, in its own order */
    double share[TF_LANES];        /* its measure, over that of the cell or facet */
    double inside[2][TF_LANES];    /* 1 if it lies in a piece of the cell on that side, or 0 */
} TfPiece;

typedef struct {
    int count;
    const TfPiece *piece; /* aligned to 64 bytes */
} TfPieces;

typedef struct {
    const double *vertices;            /* [cell][dim + 1][dim] */
    const double *const *coefficients; /* in the order of TfForm.coefficients */
    const double *const *constants;    /* in the order of TfForm.constants */
    double *cache;                     /* [batch][cache_size][TF_LANES], aligned to 64 bytes */
    const double *x;                   /* the function that an action is applied to */
    double *y;                         /* the result */
    const TfPieces *pieces;            /* [batch], unless the part is TF_WHOLE */
    const double *jumps;               /* likewise, in the order of TfForm.coefficients */
} TfArguments;

/* Runs over batches[0 .. count). `cache` and `pieces` start with those of batches[0]. */
typedef void (*TfKernel)(const TfArguments *arguments, const TfBatch *batches, int count);

/* All the terms of a form that share a measure, a label and a part, whatever their quadrature
 * degrees. Kernels that do not apply to the form's rank are null. */
typedef struct {
    TfMeasure measure;
    const char *label; /* "slip" in ds(slip); "" for the whole mesh */

    /* Rank 0: y[0] += the integral. Rank 1: y += the vector, a function in the test space. */
    TfKernel evaluate;

    /* Rank 2. `prepare` fills the cache with all that does not depend on the trial function. The
     * others read it, and no coefficient, constant or vertex. */
    int cache_size;
    TfKernel prepare;
    TfKernel action; /* y += A x */
    /* Element matrices: y[batch][lane][test side][test dof][trial side][trial dof] = A, where only
     * a cell space on an interior facet has two sides. */
    TfKernel matrix;
    /* Diagonal blocks, where test and trial space are one cell space. y[cell][test node][trial
     * node] += the mean over components c of the coupling of c with itself within the cell. */
    TfKernel block;
    /* On interior facets, the same mean for the coupling of each side's test function with the
     * other side's trial function: y[batch][test side][trial node][test node][lane] = it, aligned
     * as the cache. If there is no such coupling y is left alone. */
    TfKernel coupling;

    double flops; /* for one cell or facet, of `action` or `evaluate` */
    TfPart part;
} TfIntegral;

typedef struct {
    const char *name;
    TfSpace space;
    const char *file; /* where it is declared */
    int line;
    unsigned measures; /* bit m is set if an integral with TfMeasure m reads it */
} TfCoefficient;

typedef struct {
    const char *name;
    int size;
    const char *file;
    int line;
} TfConstant;

/* What a form is to the solver, beyond its name. */
typedef enum {
    TF_NAMED,    /* whatever the solver wants of that name */
    TF_ADDITION, /* more terms for the form of that name */
    TF_UNKNOWN,  /* with NAME_rhs, the equation for the function of that name */
    TF_DERIVED   /* the moments of the function of that name */
} TfRole;

/* Coefficients and constants are listed only if the form uses them. */
typedef struct {
    const char *name;
    const char *file;
    int line;
    int rank;
    TfSpace test, trial;
    int coefficient_count, constant_count, integral_count;
    const TfCoefficient *coefficients;
    const TfConstant *constants;
    const TfIntegral *integrals; /* those over whole cells and facets, and then ... */
    int cut_integral_count;      /* ... so many over pieces or the surface */
    TfRole role;
    double lower, upper; /* the bounds of an unknown; they may be infinite */
} TfForm;

/* What a case must have for a file's forms to count: "path/to/key" or "path/to/key=value". */
typedef struct {
    const char *text; /* null if they always do */
    const char *file;
    int line;
} TfCondition;

/* The one symbol of a compiled form file: tf_forms_STEM_2d_p3 for STEM.form, with every character
 * of STEM that is not a letter or a digit turned into an underscore. */
typedef struct {
    int dim, degree;
    uint64_t fingerprint; /* of the text of the file and of what it includes */
    int form_count;
    const TfForm *forms;
    int lanes; /* TF_LANES, as it was compiled */
    TfCondition when;
} TfFormFile;

#endif
