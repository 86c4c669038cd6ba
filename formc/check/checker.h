/* What the files of the check stage share. The checker runs a form file as a small program whose
 * values are tensor expressions, measures and forms, and refuses what makes no sense. */
#ifndef FORMC_CHECKER_H
#define FORMC_CHECKER_H

#include "front.h"
#include "syntax.h"

typedef struct Checker Checker;
typedef struct Builtin Builtin;

typedef enum {
    VALUE_NONE, /* an argument that was left out */
    VALUE_TENSOR,
    VALUE_INDEXED, /* a tensor for each choice of its free indices */
    VALUE_INDEX,
    VALUE_SLICE,
    VALUE_MEASURE,
    VALUE_FORM,
    VALUE_LIST,
    VALUE_STRING,
    VALUE_SPACE,
    VALUE_MESH,
    VALUE_FUNCTION,
    VALUE_BUILTIN
} ValueKind;

typedef struct {
    Shape range;
    int ids[MAX_RANK];
    Expr **entries; /* row by row over the range */
} Indexed;

/* A form, or a sum of measures. */
typedef struct {
    int count;
    Integral *items;
    const Symbol *arguments[2];
} Integrals;

typedef struct Value {
    ValueKind kind;
    int count; /* LIST */
    Span span; /* of the text that gave it */
    union {
        Expr *expr;
        const Indexed *indexed;
        int index;
        const Integrals *integrals; /* MEASURE, FORM */
        const struct Value *items;
        const char *string;
        const Symbol *space;
        const Node *definition;
        const Builtin *builtin;
    };
} Value;

/* The arguments of a builtin or an operator, in the order of its parameters. */
typedef struct {
    const Builtin *builtin;
    Span span;
    int count;
    const Value *arguments;
} Call;

/* What a builtin does with free indices. */
typedef enum {
    INDICES_KEPT,
    INDICES_MATCHED, /* all arguments must have the same */
    INDICES_SUMMED,  /* over those that are repeated */
    INDICES_OWN      /* it sees them itself */
} IndexRule;

struct Builtin {
    const char *name;
    const char *parameters; /* such as "a, b?", where b may be left out; "..." for any number */
    Value (*apply)(Checker *checker, const Call *call);
    int code; /* tells apart the builtins that share a function */
    IndexRule indices;
};

typedef struct Binding {
    const char *name;
    Value value;
    struct Binding *next;
} Binding;

enum { NAME_BUCKETS = 1024 };

typedef struct {
    Binding *buckets[NAME_BUCKETS];
} Names;

struct Checker {
    Context *context;
    Arena *arena;
    const FrontOptions *options;
    Program *program;
    Names variables, forms, symbols;
    Binding *locals;
    struct File *files, *file; /* all, and the one being read */
    int steps, depth, index_count;
    int unnamed_count; /* the symbols that this statement has declared */
    Symbol **unnamed;
};

#define FAIL(checker, ...) fail((checker)->context, __VA_ARGS__)
#define FORMAT(checker, ...) arena_format((checker)->arena, __VA_ARGS__)

/* files.c */

typedef struct File {
    const Source *source;
    uint64_t device, inode;
    bool emits;            /* whether its forms are compiled */
    struct File *includer; /* while it is being read */
    struct File *next;
} File;

File *file_open_main(Checker *checker);
/* Null if it has been read before. */
File *file_open_included(Checker *checker, const Node *name);

/* names.c */

void names_define_builtins(Checker *checker);
void names_set(Checker *checker, Names *names, const char *name, Value value);
const Value *names_get(const Names *names, const char *name);
Binding *binding_create(Checker *checker, const char *name, Value value, Binding *next);
Value look_up(Checker *checker, const Node *name);

/* evaluate.c */

Value evaluate(Checker *checker, const Node *node);
/* Counts work against MAX_STEPS. */
void spend(Checker *checker, Span span, int steps);

/* value.c: each as_ function fails unless the value is of that kind. */

Value tensor_value(Expr *expr);
Value list_value(int count, const Value *items);
const char *value_description(Checker *checker, Value value);
_Noreturn void wrong_value(Checker *checker, Value value, const char *expected, const char *hint);
bool is_number(Value value);
bool is_zero(Value value);
Expr *as_tensor(Checker *checker, Value value);
Expr *as_scalar(Checker *checker, Value value);
Expr *as_condition(Checker *checker, Value value);
int as_integer(Checker *checker, Value value, const char *what, int least, int greatest);
Shape as_shape(Checker *checker, Value value);
/* A list as it is, or a tensor as the list of its rows. */
Value as_list(Checker *checker, Value value);

/* expr.c: expressions, their linearity and their traits. The caller has checked the shapes. */

Expr *expr_create(Checker *checker, Expr model);
Expr *expr_operation(Checker *checker, Span span, ExprKind kind, Shape shape, Expr *a, Expr *b);
Expr *expr_number(Checker *checker, Span span, double number);
Expr *expr_zero(Checker *checker, Span span, Shape shape);
/* The sum of the products that hold exactly this set of arguments. */
Expr *expr_part(Checker *checker, Expr *expr, unsigned set);
/* Where in the source a trait comes from, and the name of what has it. */
const Expr *expr_blame(Checker *checker, const Expr *expr, unsigned trait, const char **what);
void merge_arguments(Checker *checker, Span span, const Symbol *into[2],
                     const Symbol *const from[2]);
const char *argument_name(Checker *checker, const Symbol *argument);

/* shape.c */

bool shape_equal(Shape a, Shape b);
Shape shape_vector(int extent);
/* The axes [begin, end). */
Shape shape_axes(Shape shape, int begin, int end);
Shape shape_join(Checker *checker, Span span, Shape a, Shape b);
/* Such as "a vector of 3". */
const char *shape_description(Checker *checker, Shape shape);
_Noreturn void shapes_differ(Checker *checker, Span span, const char *operation, Shape a, Shape b,
                             const char *hint);

/* algebra.c: these check shapes, and fold numbers. */

Expr *tensor_add(Checker *checker, Span span, Expr *a, Expr *b);
Expr *tensor_negate(Checker *checker, Span span, Expr *a);
Expr *tensor_outer(Checker *checker, Span span, Expr *a, Expr *b);
Expr *tensor_scale(Checker *checker, Span span, double factor, Expr *a);
Expr *tensor_dot(Checker *checker, Span span, Expr *a, Expr *b);
Expr *tensor_inner(Checker *checker, Span span, Expr *a, Expr *b);
Expr *tensor_divide(Checker *checker, Span span, Expr *a, Expr *b);
Expr *tensor_math(Checker *checker, Span span, Op op, Expr *a, Expr *b);
Expr *tensor_index(Checker *checker, Span span, Expr *a, int index);
Expr *tensor_list(Checker *checker, Span span, int count, Expr **items);

/* indices.c */

Value index_create(Checker *checker);
/* Applies a builtin, once for each choice of the free indices of its arguments. */
Value apply(Checker *checker, const Call *call);

/* operators.c */

Value apply_operator(Checker *checker, Span span, const char *spelling, int count,
                     const Value *operands);

/* calculus.c */

Expr *tensor_restrict(Checker *checker, Span span, Expr *a, int side);
Expr *tensor_partial(Checker *checker, Span span, Value f, int axis);

/* declarations.c */

/* `index` is FIELD_TEST, FIELD_TRIAL, or 0 for a coefficient, which gets `name` unless that is
 * null. A space with no nodes makes a constant. */
Expr *function_create(Checker *checker, Span span, Symbol space, int index, const char *name);
const Symbol *as_space(Checker *checker, Value value);
Symbol space_create(const Checker *checker, bool on_facets, int degree, Shape shape);
Expr *geometry_create(Checker *checker, Span span, GeometryKind kind);
/* Gives a symbol that has no name yet the one that it is being assigned to. */
void symbol_name(Checker *checker, Symbol *symbol, const Node *name);

/* unknowns.c */

/* The symbol of an Unknown, or null if the value is none. */
const Symbol *unknown_of(Value value);
Value unknown_attribute(Checker *checker, const Symbol *unknown, const Node *attribute);
/* Fails unless the form can be the unknown's equation. */
void unknown_check_equation(Checker *checker, const Symbol *unknown, const CheckedForm *form);

/* integrals.c */

Value measure_create(Checker *checker, TfMeasure measure, bool on_surface);
/* measure(label, degree), where either may be left out. */
Value measure_refine(Checker *checker, Value measure, Value label, Value degree);
Value integrals_add(Checker *checker, Span span, Value a, Value b);
/* A measure or a form, times or divided by a scalar. */
Value integrals_scale(Checker *checker, Span span, Value integrals, Value factor, bool divide);
/* Returns the number of forms: an equation gives NAME and NAME_rhs. Unless the role is TF_NAMED,
 * its terms may have the trial function in some of their summands only. */
int form_finish(Checker *checker, const Node *name, Value value, TfRole role, CheckedForm forms[2]);

/* The builtins of each file, ending with one that has no name. */
extern const Builtin calculus_builtins[], declaration_builtins[], form_builtins[], index_builtins[],
    scalar_builtins[], tensor_builtins[], unknown_builtins[];

#endif
