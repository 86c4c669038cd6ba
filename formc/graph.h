/* The scalar graph that lowering builds and the optimiser reads.
 *
 * Nodes are immutable and shared: equal expressions are one pointer. The constructors fold numbers
 * and drop zeros and ones, so they may return a node of another kind than the one asked for. The
 * graph owns its nodes. An operand always has a lower id than its user, so a pass is a loop.
 *
 * The facet view. In a facet integral each side's cell is seen with its vertices reordered: those
 * of the facet, in order, are 0 .. dim - 1, and the opposite one is vertex dim. Vertices, reference
 * coordinates and reference derivatives all refer to that view. The facet is then X[dim - 1] = 0
 * on both sides, and one kernel serves every pair of local facets. */
#ifndef FORMC_GRAPH_H
#define FORMC_GRAPH_H

#include <stdbool.h>

typedef enum {
    /* Leaves */
    OP_NUMBER,
    OP_CONSTANT,
    OP_VERTEX,
    OP_POINT,
    OP_FIELD,
    OP_SLOT, /* an entry of a kernel's array; only the back of the compiler makes these */
    /* One operand */
    OP_NEG,
    OP_ABS,
    OP_SIGN,
    OP_SQRT,
    OP_EXP,
    OP_LN,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ERF,
    OP_NOT,
    /* Two operands */
    OP_ADD,
    OP_SUB, /* the constructors turn a - b into a + (-b), */
    OP_MUL,
    OP_DIV, /* and a / b into a * (1 / b) */
    OP_POW,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_LT, /* truth values feed only NOT, AND, OR and the first operand of SELECT */
    OP_LE,
    OP_EQ,
    OP_NE,
    OP_AND,
    OP_OR,
    /* Three operands */
    OP_SELECT
} Op;

/* Field.function is one of these, or the index of a coefficient. */
enum { FIELD_TEST = -1, FIELD_TRIAL = -2 };

/* In the pieces that a surface cuts off, a point has two more coordinates: axis AXIS_INSIDE + side
 * is 1 in a piece of the cell on that side, or 0. And component f of the constant CONSTANT_JUMPS is
 * what coefficient f gains there. */
enum { AXIS_INSIDE = 3, CONSTANT_JUMPS = -1 };

/* One component of a function, or a derivative of it with respect to the reference coordinates. */
typedef struct {
    int function;
    int component;
    int side;          /* 1 on the - side of an interior facet; 0 for a function on facets */
    int derivative[3]; /* how often along each reference axis */
    int facet_mean;    /* 1: the mean of its value over the facet, with no derivative */
} Field;

/* Bits of Scalar.depends. */
enum {
    ON_CONSTANT = 1,
    ON_VERTEX = 2,
    ON_POINT = 4,
    ON_COEFFICIENT = 8,
    ON_TRIAL = 16,
    ON_TEST = 32
};

typedef struct Scalar Scalar;
struct Scalar {
    Op op;
    int id;
    unsigned depends;
    const Scalar *operand[3];
    double number; /* NUMBER */
    int index;     /* CONSTANT: which; VERTEX: which of the cell; SLOT: the array */
    int component; /* CONSTANT; VERTEX and POINT: the axis; SLOT: the offset */
    int side;      /* VERTEX */
    Field field;   /* FIELD */
};

typedef struct Graph Graph;

Graph *graph_create(void);
void graph_destroy(Graph *graph);
int graph_size(const Graph *graph);
const Scalar *graph_node(const Graph *graph, int id);

const Scalar *graph_number(Graph *graph, double value);
const Scalar *graph_constant(Graph *graph, int index, int component);
const Scalar *graph_vertex(Graph *graph, int side, int vertex, int axis);
/* A reference coordinate of the quadrature point, the same on both sides of a facet. */
const Scalar *graph_point(Graph *graph, int axis);
/* The optimiser drops derivatives beyond a space's degree, so the caller need not. */
const Scalar *graph_field(Graph *graph, Field field);
const Scalar *graph_slot(Graph *graph, int array, int offset, unsigned depends);

const Scalar *graph_unary(Graph *graph, Op op, const Scalar *a);
const Scalar *graph_binary(Graph *graph, Op op, const Scalar *a, const Scalar *b);
const Scalar *graph_select(Graph *graph, const Scalar *condition, const Scalar *then,
                           const Scalar *otherwise);
const Scalar *graph_neg(Graph *graph, const Scalar *a);
const Scalar *graph_add(Graph *graph, const Scalar *a, const Scalar *b);
const Scalar *graph_sub(Graph *graph, const Scalar *a, const Scalar *b);
const Scalar *graph_mul(Graph *graph, const Scalar *a, const Scalar *b);
const Scalar *graph_div(Graph *graph, const Scalar *a, const Scalar *b);
/* The operation of `model`, which is not a leaf, on other operands. */
const Scalar *graph_rebuild(Graph *graph, const Scalar *model, const Scalar *const operand[3]);

int op_arity(Op op);
bool op_gives_truth(Op op);
/* What an operation makes of numbers. Truth values are 0 and 1. */
double op_apply(Op op, double a, double b, double c);
bool scalar_is(const Scalar *scalar, double number);

#endif
