/* Subscripts, and UFL's index notation. An expression with free indices is kept written out, as a
 * tensor for each choice of them, so no later stage has to know about it. */
#include "checker.h"

Value index_create(Checker *checker) {
    return (Value){.kind = VALUE_INDEX, .index = checker->index_count++};
}

static Value indexed_value(Indexed *indexed, Span span) {
    return indexed->range.rank ? (Value){VALUE_INDEXED, .span = span, .indexed = indexed}
                               : tensor_value(indexed->entries[0]);
}

static Indexed *indexed_create(Checker *checker, Indexed model) {
    Indexed *indexed = ARENA_NEW(checker->arena, Indexed, 1);
    *indexed = model;
    indexed->entries = ARENA_NEW(checker->arena, Expr *, shape_size(model.range));
    return indexed;
}

static int position_of(const Indexed *indexed, int id) {
    for (int i = 0; i < indexed->range.rank; i++)
        if (indexed->ids[i] == id)
            return i;
    return -1;
}

/* ---- Applying a builtin for each choice of the free indices */

enum { MAX_INDICES = 2 * MAX_RANK };

/* The indices of all arguments of a call, and one choice of their values. */
typedef struct {
    int count;
    struct {
        int id, extent, uses, value;
    } index[MAX_INDICES];
} Choice;

static int choice_find(const Choice *choice, int id) {
    int i = 0;
    while (i < choice->count && choice->index[i].id != id)
        i++;
    return i;
}

static void choice_add(Checker *checker, Span span, Choice *choice, int id, int extent) {
    const int i = choice_find(choice, id);
    if (i == MAX_INDICES)
        FAIL(checker, span, "sum over some of them first", "more than %d indices", MAX_INDICES);
    if (i < choice->count && choice->index[i].extent != extent)
        FAIL(checker, span, "use different indices for axes of different lengths",
             "shapes differ: an index runs over both %d and %d values", choice->index[i].extent,
             extent);
    choice->count += i == choice->count;
    choice->index[i].id = id;
    choice->index[i].extent = extent;
    choice->index[i].uses++;
}

static bool choice_next(Choice *choice) {
    for (int i = choice->count - 1; i >= 0; i--) {
        if (++choice->index[i].value < choice->index[i].extent)
            return true;
        choice->index[i].value = 0;
    }
    return false;
}

static Expr **chosen_entry(const Indexed *indexed, const Choice *choice) {
    int entry = 0;
    for (int i = 0; i < indexed->range.rank; i++)
        entry = entry * indexed->range.extent[i] +
                choice->index[choice_find(choice, indexed->ids[i])].value;
    return &indexed->entries[entry];
}

/* The indices that stay free in the result. */
static Indexed *result_for(Checker *checker, const Call *call, const Choice *choice) {
    Indexed model = {0};
    for (int i = 0; i < choice->count; i++) {
        const int uses = choice->index[i].uses;
        if (call->builtin->indices == INDICES_MATCHED && uses != call->count)
            FAIL(checker, call->span, "each term of a sum must have the same free indices",
                 "the free indices of the terms differ");
        if (call->builtin->indices == INDICES_SUMMED && uses > 1)
            continue;
        model.range =
            shape_join(checker, call->span, model.range, shape_vector(choice->index[i].extent));
        model.ids[model.range.rank - 1] = choice->index[i].id;
    }
    return indexed_create(checker, model);
}

static Value apply_to_entries(Checker *checker, const Call *call, Choice *choice) {
    Indexed *result = result_for(checker, call, choice);
    Value *arguments = ARENA_NEW(checker->arena, Value, call->count);
    do {
        spend(checker, call->span, call->count);
        for (int i = 0; i < call->count; i++) {
            const Value given = arguments[i] = call->arguments[i];
            if (given.kind == VALUE_MEASURE || given.kind == VALUE_FORM)
                FAIL(checker, call->span, "repeat each index in a product, to sum over it",
                     "an integral cannot have free indices");
            if (given.kind == VALUE_INDEXED)
                arguments[i] = (Value){VALUE_TENSOR, .span = given.span,
                                       .expr = *chosen_entry(given.indexed, choice)};
        }
        const Call one = {call->builtin, call->span, call->count, arguments};
        Expr *term = call->builtin->apply(checker, &one).expr, **sum = chosen_entry(result, choice);
        *sum = *sum ? tensor_add(checker, call->span, *sum, term) : term;
    } while (choice_next(choice));
    return indexed_value(result, call->span);
}

Value apply(Checker *checker, const Call *call) {
    Choice choice = {0};
    for (int i = 0; i < call->count && call->builtin->indices != INDICES_OWN; i++) {
        const Value *argument = &call->arguments[i];
        for (int j = 0; argument->kind == VALUE_INDEXED && j < argument->indexed->range.rank; j++)
            choice_add(checker, call->span, &choice, argument->indexed->ids[j],
                       argument->indexed->range.extent[j]);
    }
    return choice.count ? apply_to_entries(checker, call, &choice)
                        : call->builtin->apply(checker, call);
}

/* ---- A[i, j] and f.dx(i) */

/* A free index as the numbers that it runs over; any other value as it is. */
static Value counter(Checker *checker, Value value, int extent) {
    if (value.kind != VALUE_INDEX)
        return value;
    Indexed *numbers =
        indexed_create(checker, (Indexed){shape_vector(extent), .ids = {value.index}});
    for (int i = 0; i < extent; i++)
        numbers->entries[i] = expr_number(checker, value.span, i);
    return indexed_value(numbers, value.span);
}

static Expr *select_from(Checker *checker, Span span, Expr *a, int count, const Value *subscripts) {
    if (count == 0)
        return a;
    const int n = a->shape.extent[0];
    if (subscripts->kind != VALUE_SLICE) {
        const int i = as_integer(checker, *subscripts, "the index", 0, n - 1);
        return select_from(checker, span, tensor_index(checker, span, a, i), count - 1,
                           subscripts + 1);
    }
    Expr **rows = ARENA_NEW(checker->arena, Expr *, n);
    for (int i = 0; i < n; i++)
        rows[i] = select_from(checker, span, tensor_index(checker, span, a, i), count - 1,
                              subscripts + 1);
    return tensor_list(checker, span, n, rows);
}

static Value fixed_subscript(Checker *checker, const Call *call) {
    return tensor_value(select_from(checker, call->span, call->arguments[0].expr, call->count - 1,
                                    call->arguments + 1));
}

static Value fixed_partial(Checker *checker, const Call *call) {
    Value f = call->arguments[0];
    for (int i = 1; i < call->count; i++) {
        const int axis =
            as_integer(checker, call->arguments[i], "the axis", 0, checker->program->dim - 1);
        f = tensor_value(tensor_partial(checker, call->span, f, axis));
    }
    return f;
}

static Shape entry_shape(Checker *checker, Value value) {
    if (value.kind == VALUE_INDEXED)
        value = (Value){VALUE_TENSOR, .span = value.span, .expr = value.indexed->entries[0]};
    return as_tensor(checker, value)->shape;
}

static Value subscript(Checker *checker, const Call *call) {
    static const Builtin fixed = {"[]", "", fixed_subscript, 0, INDICES_SUMMED};
    const Value a = call->arguments[0];
    if (a.kind == VALUE_LIST && a.count > 0 && call->count == 2)
        return a.items[as_integer(checker, call->arguments[1], "the index", 0, a.count - 1)];
    const Shape shape = entry_shape(checker, a);
    if (call->count - 1 > shape.rank)
        FAIL(checker, call->arguments[shape.rank + 1].span, "give at most one index for each axis",
             "too many indices for %s", shape_description(checker, shape));
    Value arguments[1 + MAX_RANK] = {a};
    for (int i = 1; i < call->count; i++)
        arguments[i] = counter(checker, call->arguments[i], shape.extent[i - 1]);
    return apply(checker, &(Call){&fixed, call->span, call->count, arguments});
}

static Value partial(Checker *checker, const Call *call) {
    static const Builtin fixed = {"Dx", "", fixed_partial, 0, INDICES_SUMMED};
    if (call->count < 2)
        FAIL(checker, call->span, "write f.dx(0), or Dx(f, 0)", "the derivative lacks its axis");
    Value *arguments = ARENA_NEW(checker->arena, Value, call->count);
    arguments[0] = call->arguments[0];
    for (int i = 1; i < call->count; i++)
        arguments[i] = counter(checker, call->arguments[i], checker->program->dim);
    return apply(checker, &(Call){&fixed, call->span, call->count, arguments});
}

/* ---- as_tensor */

static Expr *from_lists(Checker *checker, Value value, int depth) {
    if (value.kind != VALUE_LIST || depth > MAX_RANK)
        return as_tensor(checker, value);
    spend(checker, value.span, value.count);
    Expr **rows = ARENA_NEW(checker->arena, Expr *, value.count);
    for (int i = 0; i < value.count; i++)
        rows[i] = from_lists(checker, value.items[i], depth + 1);
    return tensor_list(checker, value.span, value.count, rows);
}

/* Turns one free index into a new first axis. */
static Value bind_index(Checker *checker, Span span, Value value, Value index) {
    if (index.kind != VALUE_INDEX)
        wrong_value(checker, index, "a free index", "declare one with m = Index()");
    const int axis = value.kind == VALUE_INDEXED ? position_of(value.indexed, index.index) : -1;
    if (axis < 0)
        FAIL(checker, index.span, "an index that is repeated in a product is summed over",
             "this index is not free in the expression");
    const Indexed *from = value.indexed;
    Indexed model = *from;
    model.range.rank--;
    for (int i = axis; i < model.range.rank; i++) {
        model.ids[i] = model.ids[i + 1];
        model.range.extent[i] = model.range.extent[i + 1];
    }
    Indexed *to = indexed_create(checker, model);
    const int n = from->range.extent[axis];
    const int stride = shape_size(shape_axes(from->range, axis + 1, from->range.rank));
    Expr **rows = ARENA_NEW(checker->arena, Expr *, n);
    for (int entry = 0; entry < shape_size(to->range); entry++) {
        for (int i = 0; i < n; i++)
            rows[i] = from->entries[(entry / stride * n + i) * stride + entry % stride];
        to->entries[entry] = tensor_list(checker, span, n, rows);
    }
    return indexed_value(to, span);
}

/* The code is the least rank of the result. */
static Value make_tensor(Checker *checker, const Call *call) {
    Value value = call->arguments[0];
    const Value *given = &call->arguments[1];
    const Value indices = given->kind == VALUE_LIST ? *given : list_value(1, given);
    if (given->kind == VALUE_NONE)
        value = tensor_value(from_lists(checker, value, 0));
    else
        for (int i = indices.count - 1; i >= 0; i--)
            value = bind_index(checker, call->span, value, indices.items[i]);
    const Shape shape = entry_shape(checker, value);
    if (shape.rank < call->builtin->code)
        FAIL(checker, call->span, "write as_vector([a, b]) or as_matrix([[a, b], [c, d]])",
             "%s would give %s", call->builtin->name, shape_description(checker, shape));
    return value;
}

/* ---- Indices and lists */

static Value new_index(Checker *checker, const Call *call) {
    (void)call;
    return index_create(checker);
}

/* range(n), or indices(n) if the code is 1 */
static Value sequence(Checker *checker, const Call *call) {
    const int count = as_integer(checker, call->arguments[0], "the length", 0, MAX_TENSOR_SIZE);
    spend(checker, call->span, count);
    Value *items = ARENA_NEW(checker->arena, Value, count);
    for (int i = 0; i < count; i++) {
        items[i] = call->builtin->code ? index_create(checker)
                                       : tensor_value(expr_number(checker, call->span, i));
        items[i].span = call->span;
    }
    return list_value(count, items);
}

static Value length(Checker *checker, const Call *call) {
    const int count = as_list(checker, call->arguments[0]).count;
    return tensor_value(expr_number(checker, call->span, count));
}

const Builtin index_builtins[] = {
    {"[]", "...", subscript, 0, INDICES_OWN},
    {"Dx", "...", partial, 0, INDICES_OWN},
    {"as_tensor", "components, indices?", make_tensor, 0, INDICES_OWN},
    {"as_vector", "components, index?", make_tensor, 1, INDICES_OWN},
    {"as_matrix", "rows, indices?", make_tensor, 2, INDICES_OWN},
    {"Index", "", new_index, 0, INDICES_OWN},
    {"indices", "n", sequence, 1, INDICES_OWN},
    {"range", "n", sequence, 0, INDICES_OWN},
    {"len", "v", length, 0, INDICES_OWN},
    {0}};
