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

typedef struct {
    const double *vertices;            /* [cell][dim + 1][dim] */
    const double *const *coefficients; /* in the order of TfForm.coefficients */
    const double *const *constants;    /* in the order of TfForm.constants */
    double *cache;                     /* [batch][cache_size][TF_LANES], aligned to 64 bytes */
    const double *x;                   /* the function that an action is applied to */
    double *y;                         /* the result */
} TfArguments;

/* Runs over batches[0 .. count). `cache` is that of batches[0]. */
typedef void (*TfKernel)(const TfArguments *arguments, const TfBatch *batches, int count);

/* All the terms of a form that share a measure and a label, whatever their quadrature degrees.
 * Kernels that do not apply to the form's rank are null. */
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
    const TfIntegral *integrals;
} TfForm;

/* The one symbol of a compiled form file: tf_forms_STEM_2d_p3 for STEM.form, with every character
 * of STEM that is not a letter or a digit turned into an underscore. */
typedef struct {
    int dim, degree;
    uint64_t fingerprint; /* of the text of the file and of what it includes */
    int form_count;
    const TfForm *forms;
} TfFormFile;

#endif
