/* Prints assignments. What is the same at all points moves out of the loop, and what is used twice
 * or is too long for a line gets a name. */
#include <stdarg.h>
#include <string.h>

#include "emit/print.h"

enum { LONGEST_OPERAND = 44 };

typedef enum { BINDS_LOOSELY, BINDS_AS_SUM, BINDS_AS_PRODUCT, BINDS_TIGHTLY } Binding;

struct Spelling {
    const char *text;
    Binding binding;
    int uses;
};

static Spelling *spelling_of(const Printer *p, const Scalar *node) {
    return &p->spellings[nodes_find(&p->nodes, node)];
}

/* A sign is never named, so its uses are its operand's. */
static void count_use(const Printer *p, const Scalar *node, bool repeated) {
    node = node->op == OP_NEG ? node->operand[0] : node;
    spelling_of(p, node)->uses += repeated && !(node->depends & ON_POINT) ? 2 : 1;
}

Printer printer_create(FILE *out, const Kernel *kernel) {
    Printer p = {.out = out, .kernel = kernel, .nodes = {.arena = kernel->site->arena}};
    LIST(Entry) roots = {0};
    for (int s = 0; s < kernel->steps.count; s++)
        for (int i = 0; i < kernel->steps.items[s].loop.assignments.count; i++)
            APPEND(p.nodes.arena, roots, kernel->steps.items[s].loop.assignments.items[i]);
    for (int i = 0; i < roots.count; i++)
        collect(&p.nodes, roots.items[i].value, NULL, NULL);
    p.spellings = ARENA_NEW(p.nodes.arena, Spelling, p.nodes.count);
    for (int i = 0; i < roots.count; i++)
        count_use(&p, roots.items[i].value, roots.items[i].key->depends & ON_POINT);
    for (int i = 0; i < p.nodes.count; i++) {
        const Scalar *node = p.nodes.items[i].key;
        for (int j = 0; node->op != OP_NEG && j < op_arity(node->op); j++)
            count_use(&p, node->operand[j], node->depends & ON_POINT);
    }
    return p;
}

void print_line(const Printer *p, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(p->out, "%*s", 4 * p->depth, "");
    vfprintf(p->out, format, arguments);
    fputc('\n', p->out);
    va_end(arguments);
}

static const char *slot_text(const Printer *p, const Scalar *slot) {
    Arena *arena = p->nodes.arena;
    const Array *array = &p->kernel->arrays.items[slot->index];
    const char *index = slot->depends & ON_ROW ? "j + i" : slot->depends & ON_POINT ? "i" : NULL;
    const char *entry =
        !index            ? arena_format(arena, "%s[%d]", array->name, slot->component)
        : slot->component ? arena_format(arena, "%s[%d + %s]", array->name, slot->component, index)
                          : arena_format(arena, "%s[%s]", array->name, index);
    return array->kind == ARRAY_NUMBERS ? arena_format(arena, "tf_splat(%s)", entry) : entry;
}

/* An operand of an operator, where a number can stand for a vector. */
static const char *operand_text(const Printer *p, const Scalar *node, Binding least) {
    const Spelling *s = spelling_of(p, node);
    if (node->op == OP_NUMBER)
        return c_number(p->nodes.arena, node->number);
    return s->binding < least ? arena_format(p->nodes.arena, "(%s)", s->text) : s->text;
}

static Spelling infix(const Printer *p, const Scalar *a, const char *sign, const Scalar *b,
                      Binding binding) {
    const Binding left = binding == BINDS_LOOSELY ? BINDS_AS_SUM : binding;
    return (Spelling){.text = arena_format(p->nodes.arena, "%s %s %s", operand_text(p, a, left),
                                           sign, operand_text(p, b, (Binding)(binding + 1))),
                      .binding = binding};
}

static Spelling sum_text(const Printer *p, const Scalar *a, const Scalar *b) {
    if (b->op == OP_NEG)
        return infix(p, a, "-", b->operand[0], BINDS_AS_SUM);
    const bool swap = spelling_of(p, b)->binding == BINDS_AS_SUM;
    return infix(p, swap ? b : a, "+", swap ? a : b, BINDS_AS_SUM);
}

static const char *call_text(const Printer *p, const Scalar *node) {
    static const char *const openings[] = {
        [OP_ABS] = "tf_abs(",         [OP_SIGN] = "tf_sign(",
        [OP_SQRT] = "tf_sqrt(",       [OP_EXP] = "tf_each(exp, ",
        [OP_LN] = "tf_each(log, ",    [OP_SIN] = "tf_each(sin, ",
        [OP_COS] = "tf_each(cos, ",   [OP_TAN] = "tf_each(tan, ",
        [OP_ASIN] = "tf_each(asin, ", [OP_ACOS] = "tf_each(acos, ",
        [OP_ATAN] = "tf_each(atan, ", [OP_SINH] = "tf_each(sinh, ",
        [OP_COSH] = "tf_each(cosh, ", [OP_TANH] = "tf_each(tanh, ",
        [OP_ERF] = "tf_each(erf, ",   [OP_NOT] = "~(",
        [OP_POW] = "tf_each2(pow, ",  [OP_ATAN2] = "tf_each2(atan2, ",
        [OP_MIN] = "tf_min(",         [OP_MAX] = "tf_max(",
        [OP_SELECT] = "tf_select("};
    const char *text = openings[node->op];
    for (int i = 0; i < op_arity(node->op); i++)
        text = arena_format(p->nodes.arena, "%s%s%s", text, spelling_of(p, node->operand[i])->text,
                            i + 1 < op_arity(node->op) ? ", " : ")");
    return text;
}

static Spelling spell(const Printer *p, const Scalar *node) {
    static const char *const signs[] = {
        [OP_MUL] = "*", [OP_DIV] = "/", [OP_LT] = "<", [OP_LE] = "<=",    [OP_EQ] = "==",
        [OP_NE] = "!=", [OP_AND] = "&", [OP_OR] = "|", [OP_SELECT] = NULL};
    Arena *arena = p->nodes.arena;
    const Scalar *a = node->operand[0], *b = node->operand[1];
    if (node->op == OP_ADD)
        return sum_text(p, a, b);
    if (signs[node->op])
        return infix(p, a, signs[node->op], b,
                     node->op <= OP_DIV ? BINDS_AS_PRODUCT : BINDS_LOOSELY);
    Spelling s = {.binding = BINDS_TIGHTLY};
    if (node->op == OP_NUMBER)
        s.text = arena_format(arena, "tf_splat(%s)", c_number(arena, node->number));
    else if (node->op == OP_SLOT)
        s.text = slot_text(p, node);
    else if (node->op == OP_NEG)
        s.text = arena_format(arena, "-%s", operand_text(p, a, BINDS_TIGHTLY));
    else
        s.text = call_text(p, node);
    return s;
}

static void define(Printer *p, const Scalar *node, bool assigned) {
    Spelling *s = spelling_of(p, node);
    const Spelling whole = spell(p, node);
    s->text = whole.text;
    s->binding = whole.binding;
    if (op_arity(node->op) == 0 || node->op == OP_NEG ||
        (s->uses == 1 && (assigned || strlen(s->text) <= LONGEST_OPERAND)))
        return;
    s->text = arena_format(p->nodes.arena, "%c%d", node->depends & ON_POINT ? 't' : 's',
                           p->temporaries++);
    s->binding = BINDS_TIGHTLY;
    print_line(p, "const %s %s = %s;", op_gives_truth(node->op) ? "TfMask" : "TfVector", s->text,
               whole.text);
}

/* Defines the nodes under `root` that vary from point to point, or those that do not. */
static void define_all(Printer *p, Nodes *seen, const Scalar *root, bool varying) {
    const int first = seen->count;
    collect(seen, root, NULL, NULL);
    for (int i = first; i < seen->count; i++) {
        const Scalar *node = seen->items[i].key;
        if (node->depends & ON_POINT ? varying : !spelling_of(p, node)->text)
            define(p, node, node == root);
    }
}

static void print_assignments(Printer *p, const Loop *loop) {
    Nodes seen = {.arena = p->nodes.arena};
    for (int i = 0; i < loop->assignments.count; i++) {
        const Entry a = loop->assignments.items[i];
        define_all(p, &seen, a.value, true);
        print_line(p, "%s %s %s;", slot_text(p, a.key), loop->add ? "+=" : "=",
                   spelling_of(p, a.value)->text);
    }
}

void print_loop(Printer *p, const Loop *loop) {
    const int depth = p->depth;
    if (loop->assignments.items[0].key->depends & ON_POINT) {
        Nodes seen = {.arena = p->nodes.arena};
        for (int i = 0; i < loop->assignments.count; i++)
            define_all(p, &seen, loop->assignments.items[i].value, false);
        if (loop->on_pieces)
            print_line(p, "TF_ROLLED for (int i = 0; i < at.count; i++) {");
        else
            print_line(p, "TF_ROLLED for (int i = 0; i < %d; i++) {", loop->points);
        p->depth++;
    }
    if (loop->rows) {
        print_line(p, "for (int j = 0; j < %d * %d; j += %d) {", loop->rows, loop->points,
                   loop->points);
        p->depth++;
    }
    print_assignments(p, loop);
    while (p->depth > depth) {
        p->depth--;
        print_line(p, "}");
    }
}
