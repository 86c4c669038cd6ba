/* Spaces, the functions in them, constants and geometry. */
#include <string.h>

#include "checker.h"
#include "tabulate/tabulate.h"

/* The shape that was given, or else one of that rank in the dimension of the mesh. */
static Shape shape_or_default(Checker *checker, Value given, int rank) {
    const int dim = checker->program->dim;
    return given.kind == VALUE_NONE ? shape_axes((Shape){2, {dim, dim}}, 0, rank)
                                    : as_shape(checker, given);
}

static bool is_facet_family(Checker *checker, Value family) {
    const char *hint = "the families are \"DG\", in each cell, and \"Facet\", on each facet";
    if (family.kind != VALUE_STRING)
        wrong_value(checker, family, "the name of a family", hint);
    if (strcmp(family.string, "DG") == 0 || strcmp(family.string, "Discontinuous Lagrange") == 0)
        return false;
    if (strcmp(family.string, "Facet") != 0)
        FAIL(checker, family.span, hint, "unknown family '%s'", family.string);
    return true;
}

Symbol space_create(const Checker *checker, bool on_facets, int degree, Shape shape) {
    return (Symbol){.shape = shape,
                    .space = {on_facets, degree, shape_size(shape),
                              lagrange_count(checker->program->dim - on_facets, degree)}};
}

/* The code is the rank. */
static Value space(Checker *checker, const Call *call) {
    const bool on_facets = is_facet_family(checker, call->arguments[0]);
    const int degree =
        as_integer(checker, call->arguments[1], "the degree of a space", 0, MAX_SPACE_DEGREE);
    Symbol *model = ARENA_NEW(checker->arena, Symbol, 1);
    *model = space_create(checker, on_facets, degree,
                          shape_or_default(checker, call->arguments[2], call->builtin->code));
    return (Value){.kind = VALUE_SPACE, .space = model};
}

static Symbol *symbol_create(Checker *checker, Span span, Symbol model, int index) {
    Symbol *symbol = ARENA_NEW(checker->arena, Symbol, 1);
    *symbol = (Symbol){.span = span, .shape = model.shape, .space = model.space, .index = index};
    if (index >= 0) {
        checker->unnamed =
            arena_grow(checker->arena, checker->unnamed, checker->unnamed_count, sizeof(Symbol *));
        checker->unnamed[checker->unnamed_count++] = symbol;
    }
    return symbol;
}

Expr *function_create(Checker *checker, Span span, Symbol space, int index, const char *name) {
    Symbol *symbol = symbol_create(checker, span, space, index);
    Expr model = {symbol->space.nodes ? EXPR_FUNCTION : EXPR_CONSTANT, span, symbol->shape,
                  .symbol = symbol};
    if (symbol->space.nodes)
        model.traits = symbol->space.on_facets ? NEEDS_FACET | HAS_FACET_FUNCTION : NEEDS_SIDE;
    if (index < 0)
        model.arguments[index == FIELD_TEST ? TEST : TRIAL] = symbol;
    if (name)
        symbol_name(checker, symbol, &(Node){.span = span, .text = name});
    return expr_create(checker, model);
}

const Symbol *as_space(Checker *checker, Value value) {
    if (value.kind != VALUE_SPACE)
        wrong_value(checker, value, "a function space", "make one with FunctionSpace(\"DG\", 1)");
    return value.space;
}

/* The slash keeps it apart from every name that a variable can have. */
static const char *as_key(Checker *checker, Value key) {
    if (key.kind == VALUE_NONE)
        return NULL;
    if (key.kind != VALUE_STRING || !strchr(key.string, '/'))
        wrong_value(checker, key, "a path with a slash", "write key=\"porous_zones/d50\"");
    return key.string;
}

/* The code is FIELD_TEST, FIELD_TRIAL, or 0 for a coefficient. */
static Value function(Checker *checker, const Call *call) {
    const Value given = call->arguments[0];
    const TfSpace space = as_space(checker, given)->space;
    const int index = call->builtin->code;
    if (index == FIELD_TRIAL && space.on_facets)
        FAIL(checker, given.span, "a \"Facet\" space holds coefficients and test functions",
             "a trial function cannot live on facets");
    if (index < 0 && space.components * space.nodes > MAX_UNKNOWNS)
        FAIL(checker, given.span, "use a lower degree, or fewer components",
             "a test or trial function may have at most %d unknowns in a cell", MAX_UNKNOWNS);
    return tensor_value(function_create(checker, call->span, *given.space, index,
                                        index < 0 ? NULL : as_key(checker, call->arguments[1])));
}

/* The code is the rank. */
static Value constant(Checker *checker, const Call *call) {
    const Value given = call->arguments[0];
    if (call->builtin->code == 0 && given.kind == VALUE_TENSOR)
        FAIL(checker, given.span,
             "write name = Constant() and set it in form_inputs, or name = 1.5 for a fixed number",
             "a Constant gets its value when the solver runs");
    const Shape shape = shape_or_default(checker, given, call->builtin->code);
    const char *key = call->builtin->code == 0 ? as_key(checker, call->arguments[1]) : NULL;
    return tensor_value(function_create(checker, call->span, (Symbol){.shape = shape}, 0, key));
}

/* The solver binds by name, so a name that is declared again is the same symbol. */
static void redeclare(Checker *checker, Symbol *symbol, const Symbol *first, const Node *name) {
    if (memcmp(&symbol->space, &first->space, sizeof(TfSpace)) != 0 ||
        !shape_equal(symbol->shape, first->shape)) {
        note_push(checker->context, first->span, "the first declaration is here");
        FAIL(checker, name->span, "the solver knows it by its name, so choose another",
             "'%s' is already declared, with another space or shape", name->text);
    }
    symbol->index = first->index;
}

void symbol_name(Checker *checker, Symbol *symbol, const Node *name) {
    symbol->name = name->text;
    if (symbol->index < 0)
        return;
    const Value *first = names_get(&checker->symbols, name->text);
    if (first) {
        redeclare(checker, symbol, first->space, name);
        return;
    }
    names_set(checker, &checker->symbols, name->text, (Value){VALUE_SPACE, .space = symbol});
    Program *program = checker->program;
    const Symbol ***list = symbol->space.nodes ? &program->coefficients : &program->constants;
    int *count = symbol->space.nodes ? &program->coefficient_count : &program->constant_count;
    *list = arena_grow(checker->arena, *list, *count, sizeof(Symbol *));
    symbol->index = (*count)++;
    (*list)[symbol->index] = symbol;
}

Expr *geometry_create(Checker *checker, Span span, GeometryKind kind) {
    Expr model = {EXPR_GEOMETRY, span, .code = (int)kind};
    if (kind == GEOMETRY_COORDINATE || kind == GEOMETRY_NORMAL)
        model.shape = shape_vector(checker->program->dim);
    if (kind != GEOMETRY_COORDINATE && kind <= GEOMETRY_NORMAL)
        model.traits |= NEEDS_SIDE;
    if (kind >= GEOMETRY_NORMAL)
        model.traits |= NEEDS_FACET;
    return expr_create(checker, model);
}

static Value geometry(Checker *checker, const Call *call) {
    return tensor_value(geometry_create(checker, call->span, (GeometryKind)call->builtin->code));
}

const Builtin declaration_builtins[] = {
    {"FunctionSpace", "family, degree, shape?", space, 0, INDICES_OWN},
    {"VectorFunctionSpace", "family, degree, dim?", space, 1, INDICES_OWN},
    {"TensorFunctionSpace", "family, degree, shape?", space, 2, INDICES_OWN},
    {"TestFunction", "space", function, FIELD_TEST, INDICES_OWN},
    {"TrialFunction", "space", function, FIELD_TRIAL, INDICES_OWN},
    {"Coefficient", "space, key?", function, 0, INDICES_OWN},
    {"Constant", "shape?, key?", constant, 0, INDICES_OWN},
    {"VectorConstant", "dim?", constant, 1, INDICES_OWN},
    {"TensorConstant", "shape?", constant, 2, INDICES_OWN},
    {"SpatialCoordinate", "", geometry, GEOMETRY_COORDINATE, INDICES_OWN},
    {"FacetNormal", "", geometry, GEOMETRY_NORMAL, INDICES_OWN},
    {"CellVolume", "", geometry, GEOMETRY_VOLUME, INDICES_OWN},
    {"CellSurface", "", geometry, GEOMETRY_SURFACE, INDICES_OWN},
    {"CellDiameter", "", geometry, GEOMETRY_MAX_CELL_EDGE, INDICES_OWN},
    {"Circumradius", "", geometry, GEOMETRY_CIRCUMRADIUS, INDICES_OWN},
    {"MinCellEdgeLength", "", geometry, GEOMETRY_MIN_CELL_EDGE, INDICES_OWN},
    {"MaxCellEdgeLength", "", geometry, GEOMETRY_MAX_CELL_EDGE, INDICES_OWN},
    {"FacetArea", "", geometry, GEOMETRY_AREA, INDICES_OWN},
    {"MinFacetEdgeLength", "", geometry, GEOMETRY_MIN_FACET_EDGE, INDICES_OWN},
    {"MaxFacetEdgeLength", "", geometry, GEOMETRY_MAX_FACET_EDGE, INDICES_OWN},
    {0}};
