/* Expressions grow from patterns with holes. A hole is a sign and a rank: 0, 1, 2, or r for that of
 * the result.
 *
 *   $  has all the arguments (test and trial function) that the result must have
 *   %  a factor: the arguments are shared out between the two
 *   #  has none
 *
 * `@` is a random number, which also keeps comparisons away from ties, and `?` an axis. */
#include "random_forms.h"

#include <stdbool.h>
#include <string.h>

enum { ANY = -1, DEPTH = 3, TEST = 1, TRIAL = 2 };
enum { PLAIN, DERIVES, RESTRICTS };

typedef struct {
    int rank, kind;
    const char *text;
} Pattern;

// clang-format off
static const Pattern patterns[] = {
    {ANY, PLAIN, "($r + $r)"}, {ANY, PLAIN, "($r - @ * $r)"}, {ANY, PLAIN, "(-$r)"},
    {ANY, PLAIN, "(%0 * %r)"}, {ANY, PLAIN, "(%r * %0)"}, {ANY, PLAIN, "elem_mult(%r, %r)"},
    {ANY, PLAIN, "($r / (2 + sin(#0)))"}, {ANY, PLAIN, "abs(#r)"},
    {ANY, PLAIN, "conditional(#0 < #0 + @, $r, $r)"}, {ANY, PLAIN, "conditional(ge(#0, @), 0, $r)"},
    {ANY, PLAIN, "conditional(Or(#0 > @, Not(And(#0 <= @, ne(#0, @)))), $r, 0)"},
    {ANY, DERIVES, "$r.dx(?)"},
    {ANY, RESTRICTS, "avg($r)"}, {ANY, RESTRICTS, "jump($r)"}, {ANY, RESTRICTS, "$r('+')"},
    {ANY, RESTRICTS, "$r('-')"},

    {0, PLAIN, "dot(%1, %1)"}, {0, PLAIN, "inner(%1, %1)"}, {0, PLAIN, "inner(%2, %2)"},
    {0, PLAIN, "(%2[i, j] * %2[j, i])"}, {0, PLAIN, "$1[?]"}, {0, PLAIN, "$2[?, ?]"},
    {0, PLAIN, "tr($2)"}, {0, PLAIN, "det(#2)"}, {0, DERIVES, "div($1)"},
    {0, RESTRICTS, "jump($1, n)"},
    {0, PLAIN, "(#0**2)"}, {0, PLAIN, "(#0**3)"}, {0, PLAIN, "sqrt(1 + #1**2)"},
    {0, PLAIN, "((2 + cos(#0))**sin(#0))"}, {0, PLAIN, "((1 + #0**2)**-1.5)"},
    {0, PLAIN, "exp(tanh(#0))"}, {0, PLAIN, "ln(2 + erf(#0))"}, {0, PLAIN, "tan(sin(#0))"},
    {0, PLAIN, "asin(sin(#0) / 2)"}, {0, PLAIN, "acos(cos(#0) / 2)"}, {0, PLAIN, "sinh(atan(#0))"},
    {0, PLAIN, "cosh(atan(#0))"}, {0, PLAIN, "atan2(#0 + @, #0 + @)"}, {0, PLAIN, "sign(#0 + @)"},
    {0, PLAIN, "min_value(#0, #0 + @)"}, {0, PLAIN, "max_value(#0, @)"},

    {1, PLAIN, "(%2 * %1)"}, {1, PLAIN, "dot(%1, %2)"}, {1, PLAIN, "$2[:, ?]"},
    {1, PLAIN, "as_vector([$0, 0] if dim == 2 else [0, $0, $0])"},
    {1, PLAIN, "(perp($1) if dim == 2 else cross(%1, %1))"},
    {1, DERIVES, "grad($0)"}, {1, DERIVES, "div($2)"}, {1, DERIVES, "nabla_div($2)"},
    {1, DERIVES, "(curl($0) if dim == 2 else curl($1))"}, {1, RESTRICTS, "jump($0, n)"},
    {0, DERIVES, "(curl($1) if dim == 2 else curl($1)[2])"},
    {0, PLAIN, "(cross(%1, %1) if dim == 2 else $1[2])"},

    {2, PLAIN, "outer(%1, %1)"}, {2, PLAIN, "(%2 * %2)"}, {2, PLAIN, "$2.T"},
    {2, PLAIN, "sym($2)"}, {2, PLAIN, "skew($2)"}, {2, PLAIN, "dev($2)"}, {2, PLAIN, "diag($1)"},
    {2, PLAIN, "cofac(#2)"}, {2, PLAIN, "inv(2 * Identity(dim) + sin(#0) * B / 3)"},
    {2, DERIVES, "grad($1)"}, {2, DERIVES, "nabla_grad($1)"}, {2, DERIVES, "dot(grad(%2), %1)"},
};
// clang-format on

static const char DECLARATIONS[] = "n, x = FacetNormal(), SpatialCoordinate()\n"
                                   "c, b, B = Constant(), VectorConstant(), TensorConstant()\n"
                                   "f0 = Coefficient(FunctionSpace('DG', 0))\n"
                                   "f = Coefficient(FunctionSpace('DG', degree))\n"
                                   "w = Coefficient(VectorFunctionSpace('DG', degree))\n"
                                   "w1 = Coefficient(VectorFunctionSpace('DG', 1))\n"
                                   "S = Coefficient(TensorFunctionSpace('DG', degree - 1))\n"
                                   "z = Coefficient(FunctionSpace('Facet', degree))\n"
                                   "z0 = Coefficient(VectorFunctionSpace('Facet', 0))\n";

/* By rank. Those of the second table exist only on facets, and are never differentiated. */
enum { LEAF_CHOICES = 10, FACET_LEAF_CHOICES = 5 };
static const char *const leaves[3][LEAF_CHOICES] = {
    {"f", "f", "f0", "f0", "c", "CellVolume()", "CellDiameter()", "CellSurface()", "Circumradius()",
     "MinCellEdgeLength()"},
    {"w", "w", "w", "w", "w1", "w1", "w1", "x", "x", "b"},
    {"S", "S", "S", "S", "S", "B", "B", "B", "Identity(dim)", "Identity(dim)"}};
static const char *const facet_leaves[3][FACET_LEAF_CHOICES] = {
    {"z", "FacetArea()", "MinFacetEdgeLength()", "MaxFacetEdgeLength()", "facet_avg(f + x[0])"},
    {"n", "n", "n", "z0", "facet_avg(f0 * w)"},
    {"outer(n, n)", "outer(n, z0)", "outer(w, n)", "z * B", "facet_avg(S)"}};

/* [rank of an argument][rank wanted]: what comes before its name, and what after. */
static const char *const conversions[3][3][2] = {{{"", ""}, {"w1 * ", ""}, {"B * ", ""}},
                                                 {{"dot(b, ", ")"}, {"", ""}, {"outer(w1, ", ")"}},
                                                 {{"tr(", ")"}, {"dot(b, ", ")"}, {"", ""}}};

typedef struct {
    FILE *out;
    Random *random;
    TfMeasure measure;
    int ranks[3]; /* of the TEST and TRIAL function */
    bool test_on_facets;
} Writer;

/* What an expression must be, and what surrounds it. */
typedef struct {
    int rank, arguments, depth, derivatives;
    bool restricted;
} Hole;

static void write_expression(const Writer *w, Hole hole);

static bool one_in(const Writer *w, int n) {
    return random_below(w->random, n) == 0;
}

static void write_pattern(const Writer *w, const char *text, Hole hole) {
    int share = hole.arguments & random_below(w->random, 4);
    if (hole.depth <= 0 && hole.arguments == (TEST | TRIAL))
        share = one_in(w, 2) ? TEST : TRIAL;
    for (; *text; text++) {
        if (*text == '@') {
            fprintf(w->out, "%.4f", 0.6 + random_real(w->random) / 2);
        } else if (*text == '?') {
            fputs((const char *[]){"0", "1", "dim - 1"}[random_below(w->random, 3)], w->out);
        } else if (!strchr("$%#", *text)) {
            fputc(*text, w->out);
        } else {
            Hole inner = hole;
            inner.depth--;
            inner.arguments = *text == '$' ? hole.arguments : *text == '%' ? share : 0;
            share ^= *text == '%' ? hole.arguments : 0;
            inner.rank = *++text == 'r' ? hole.rank : *text - '0';
            write_expression(w, inner);
        }
    }
}

static bool may_derive(const Writer *w, Hole hole) {
    return hole.derivatives < 2 && !(w->test_on_facets && hole.arguments & TEST);
}

static void write_argument(const Writer *w, Hole hole, bool on_facet) {
    int rank = w->ranks[hole.arguments];
    const char *around = "";
    if (rank < 2 && may_derive(w, hole) && one_in(w, rank < hole.rank ? 2 : 5)) {
        around = "grad";
        rank++;
    } else if (on_facet && one_in(w, 6)) {
        around = "facet_avg";
    }
    const char *const *conversion = conversions[rank][hole.rank];
    fprintf(w->out, "%s%s(%c)%s", conversion[0], around, hole.arguments == TEST ? 'v' : 'u',
            conversion[1]);
}

static void write_leaf(const Writer *w, Hole hole) {
    const bool on_facet = w->measure != TF_CELL && hole.derivatives == 0;
    fputc('(', w->out);
    if (hole.arguments)
        write_argument(w, hole, on_facet);
    else if (on_facet && one_in(w, 3))
        fputs(facet_leaves[hole.rank][random_below(w->random, FACET_LEAF_CHOICES)], w->out);
    else
        fputs(leaves[hole.rank][random_below(w->random, LEAF_CHOICES)], w->out);
    fputc(')', w->out);
    if (w->measure == TF_INTERIOR_FACET && !hole.restricted)
        fputs(one_in(w, 2) ? "('+')" : "('-')", w->out);
}

static bool fits(const Writer *w, const Pattern *pattern, Hole hole) {
    return (pattern->rank == ANY || pattern->rank == hole.rank) &&
           (!hole.arguments || strpbrk(pattern->text, "$%")) &&
           (pattern->kind != DERIVES || may_derive(w, hole)) &&
           (pattern->kind != RESTRICTS || (w->measure == TF_INTERIOR_FACET && !hole.restricted));
}

static void write_expression(const Writer *w, Hole hole) {
    if (hole.depth <= 0 && hole.arguments == (TEST | TRIAL)) {
        write_pattern(w,
                      hole.rank      ? "(%0 * %r)"
                      : one_in(w, 2) ? "dot(%1, %1)"
                                     : "(%0 * %0)",
                      hole);
        return;
    }
    if (hole.arguments != (TEST | TRIAL) && (hole.depth <= 0 || one_in(w, 8))) {
        write_leaf(w, hole);
        return;
    }
    const Pattern *pattern;
    do
        pattern = &patterns[random_below(w->random, sizeof patterns / sizeof *patterns)];
    while (!fits(w, pattern, hole));
    hole.derivatives += pattern->kind == DERIVES;
    hole.restricted |= pattern->kind == RESTRICTS;
    write_pattern(w, pattern->text, hole);
}

static void write_term(Writer *w, int arguments) {
    static const char *const measures[] = {"dx", "dS", "ds"};
    w->measure = (TfMeasure)(w->test_on_facets ? 1 + random_below(w->random, 2)
                                               : random_below(w->random, 3));
    fputs("    + ", w->out);
    write_expression(w,
                     (Hole){.arguments = arguments, .depth = 1 + random_below(w->random, DEPTH)});
    fprintf(w->out, " * %s(%s", measures[w->measure], one_in(w, 5) ? "part, " : "");
    if (!one_in(w, 3))
        fprintf(w->out, "degree=%d", random_below(w->random, 6));
    fputs(")\n", w->out);
}

static void write_spaces(Writer *w) {
    static const char *const kinds[] = {"", "Vector", "Tensor"};
    static const char *const degrees[] = {"degree", "degree", "degree - 1", "1"};
    w->test_on_facets = one_in(w, 6);
    const char *degree = NULL;
    for (int argument = TEST; argument <= TRIAL; argument++) {
        const bool same = argument == TRIAL && !one_in(w, 3);
        const int rank = same ? w->ranks[TEST] : one_in(w, 12) ? 2 : random_below(w->random, 2);
        degree = rank == 2 ? "degree // 3" : same ? degree : degrees[random_below(w->random, 4)];
        w->ranks[argument] = rank;
        fprintf(w->out, "%sFunction(%sFunctionSpace('%s', %s))\n",
                argument == TEST ? "v = Test" : "u = Trial", kinds[rank],
                argument == TEST && w->test_on_facets ? "Facet" : "DG", degree);
    }
}

void write_random_forms(FILE *out, int count, Random *random) {
    Writer w = {out, .random = random};
    fputs(DECLARATIONS, out);
    for (int i = 0; i < count; i++) {
        static const int arguments[] = {TEST | TRIAL, TEST, TEST | TRIAL, 0};
        write_spaces(&w);
        fprintf(out, "form a%d =\n", i);
        for (int terms = 2 + random_below(random, 3); terms > 0; terms--)
            write_term(&w, arguments[i % 4]);
    }
}
