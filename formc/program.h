/* A form file after checking: integrals of tensor expressions whose shapes, linearity and
 * restrictions are known to be right. Names, functions and free indices are gone. */
#ifndef FORMC_PROGRAM_H
#define FORMC_PROGRAM_H

#include <stdint.h>

#include "abi/kernel.h"
#include "bounds.h"
#include "diagnostics.h"
#include "graph.h"

/* Components are stored row by row. */
typedef struct {
    int rank;
    int extent[MAX_RANK];
} Shape;

static inline int shape_size(Shape shape) {
    int size = 1;
    for (int i = 0; i < shape.rank; i++)
        size *= shape.extent[i];
    return size;
}

/* A constant, a coefficient, or a test or trial function. */
typedef struct {
    const char *name; /* null until it is assigned */
    Span span;
    Shape shape;
    TfSpace space; /* no nodes for a constant */
    int index;     /* among the constants or the coefficients, or FIELD_TEST or FIELD_TRIAL */
    TfRole role;   /* of the form that gives its values, if it is an Unknown or Derived */
    double lower, upper;
    struct Value *definition; /* the moments of a Derived, or of an Unknown's start */
} Symbol;

typedef enum {
    GEOMETRY_COORDINATE,
    GEOMETRY_VOLUME,
    GEOMETRY_SURFACE,
    GEOMETRY_CIRCUMRADIUS,
    GEOMETRY_MIN_CELL_EDGE,
    GEOMETRY_MAX_CELL_EDGE,
    /* Those that exist only on facets */
    GEOMETRY_NORMAL,
    GEOMETRY_AREA,
    GEOMETRY_MIN_FACET_EDGE,
    GEOMETRY_MAX_FACET_EDGE
} GeometryKind;

typedef enum {
    /* Leaves */
    EXPR_NUMBER, /* only zero has a shape */
    EXPR_CONSTANT,
    EXPR_FUNCTION,
    EXPR_GEOMETRY,
    /* Linear in all operands together */
    EXPR_NAMED, /* its operand, where the source uses it by a name */
    EXPR_RESTRICT,
    EXPR_FACET_MEAN,
    EXPR_LIST,  /* the operands along a new first axis */
    EXPR_INDEX, /* along the first axis */
    EXPR_SUM,
    EXPR_NEGATE,
    EXPR_TRANSPOSE,
    EXPR_TRACE,
    EXPR_GRAD,
    EXPR_DIV,
    EXPR_NABLA_GRAD,
    EXPR_NABLA_DIV,
    EXPR_CURL,
    EXPR_DIVIDE,      /* but for the scalar divisor */
    EXPR_CONDITIONAL, /* but for the condition, which comes first */
    /* Linear in each of two operands */
    EXPR_OUTER, /* also the product with a scalar */
    EXPR_DOT,
    EXPR_INNER,
    EXPR_CROSS,
    EXPR_ELEM_MULT,
    /* Not linear */
    EXPR_DETERMINANT,
    EXPR_COFACTOR,
    EXPR_INVERSE,
    EXPR_MATH /* an Op, component by component */
} ExprKind;

/* The arguments of a form. A product holds a set of them, written with these bits. */
enum { TEST, TRIAL };
enum { WITH_TEST = 1 << TEST, WITH_TRIAL = 1 << TRIAL, ARGUMENT_SETS = 4 };

/* What limits the measures with which an expression can be integrated. */
enum { NEEDS_SIDE = 1, HAS_SIDE = 2, NEEDS_FACET = 4, HAS_FACET_FUNCTION = 8 };

/* How an expression varies within a cell or a facet. */
typedef enum {
    VARIES_NOT,
    VARIES_AS_VALUES /* linear in functions' values */,
    VARIES_OTHERWISE
} Variation;

/* Expressions are shared, so they form a graph without cycles. */
typedef struct Expr {
    ExprKind kind;
    Span span;
    Shape shape;
    int count;
    struct Expr **operands;
    double number;  /* NUMBER */
    Symbol *symbol; /* CONSTANT, FUNCTION */
    int code;       /* GEOMETRY: its kind; RESTRICT: the side; INDEX: the index; MATH: the Op */
    bool truth;     /* a condition, not a quantity */

    /* What follows from the above */
    int id, depth;
    unsigned traits;
    Variation variation;
    /* Multiplied out, it is a sum of products. Bit s says that one may hold the set s of arguments,
     * so an expression with no bit is zero. */
    unsigned products;
    const Symbol *arguments[2];
    struct Expr *parts[ARGUMENT_SETS]; /* remembered by expr_part */
} Expr;

typedef struct {
    TfMeasure measure;
    const char *label;
    int degree;      /* or DEGREE_UNSET */
    Expr *integrand; /* null in a bare measure */
    Span span;
    bool on_surface; /* dI: over the surface within each cell */
} Integral;

typedef struct {
    const char *name;
    Span span;
    int rank;
    const Symbol *arguments[2];
    int count;
    const Integral *integrals;
    bool implied; /* the right-hand side of an equation */
    TfRole role;
    double lower, upper;
} CheckedForm;

typedef struct {
    int dim, degree;
    int source_count;
    const Source **sources; /* the main file, then what it includes */
    int expr_count;
    int coefficient_count, constant_count, form_count;
    const Symbol **coefficients, **constants;
    CheckedForm *forms;
    const char *when; /* as in TfFormFile */
    Span when_span;
} Program;

#endif
