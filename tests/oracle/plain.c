#include "plain.h"

#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "simplex.h"
#include "tabulate/tabulate.h"

typedef struct {
    const PlainData *data;
    Entity entity;
    const Simplex *cells; /* on both sides */
    int side;
    int derivatives; /* how many are being taken */
    Dual x[3];
} Point;

static void evaluate(const Expr *e, Point p, Dual *out);

static Simplex facet_at(const Point *p) {
    return simplex_facet(&p->cells[p->side], p->entity.local[p->side]);
}

static void move_to(Point *p, const Simplex *simplex, const Quadrature *rule, int q) {
    for (int i = 0; i < 3; i++) {
        p->x[i] = dual(0);
        for (int v = 0; v < simplex->count; v++)
            p->x[i].value += rule->points[q * simplex->count + v] * simplex->vertex[v][i];
    }
}

/* ---- Leaves */

static Dual function_at(const Symbol *f, const Point *p, int component) {
    const double *values = f->index >= 0 ? p->data->coefficients[f->index]
                                         : p->data->arguments[f->index == FIELD_TRIAL];
    const int owner = f->space.on_facets ? p->entity.facet : p->entity.cell[p->side];
    const Simplex home = f->space.on_facets ? facet_at(p) : p->cells[p->side];
    const int first = (owner * f->space.components + component) * f->space.nodes;
    return simplex_interpolate(&home, f->space.degree, values + first, p->x);
}

static double surface(const Simplex *cell) {
    double sum = 0;
    for (int f = 0; f < cell->count; f++) {
        const Simplex facet = simplex_facet(cell, f);
        sum += simplex_measure(&facet);
    }
    return sum;
}

static double outward(const Simplex *cell, int facet, int component) {
    double h[3] = {0};
    simplex_height(cell, facet, h);
    return -h[component] / hypot(h[0], hypot(h[1], h[2]));
}

static Dual geometry_at(GeometryKind kind, const Point *p, int component) {
    const Simplex *cell = &p->cells[p->side], facet = facet_at(p);
    // clang-format off
    switch (kind) {
    case GEOMETRY_COORDINATE:     return p->x[component];
    case GEOMETRY_VOLUME:         return dual(simplex_measure(cell));
    case GEOMETRY_SURFACE:        return dual(surface(cell));
    case GEOMETRY_CIRCUMRADIUS:   return dual(simplex_circumradius(cell));
    case GEOMETRY_MIN_CELL_EDGE:  return dual(simplex_edge(cell, false));
    case GEOMETRY_MAX_CELL_EDGE:  return dual(simplex_edge(cell, true));
    case GEOMETRY_NORMAL:         return dual(outward(cell, p->entity.local[p->side], component));
    case GEOMETRY_AREA:           return dual(simplex_measure(&facet));
    case GEOMETRY_MIN_FACET_EDGE: return dual(simplex_edge(&facet, false));
    default:                      return dual(simplex_edge(&facet, true));
    }
    // clang-format on
}

static Dual leaf_at(const Expr *e, const Point *p, int i) {
    if (e->kind == EXPR_NUMBER)
        return dual(e->number);
    if (e->kind == EXPR_CONSTANT)
        return dual(p->data->constants[e->symbol->index][i]);
    return e->kind == EXPR_FUNCTION ? function_at(e->symbol, p, i)
                                    : geometry_at((GeometryKind)e->code, p, i);
}

/* ---- Operations that look at other points. Like all below, they add to `out`. */

static void facet_mean(const Expr *e, Point p, Dual *out) {
    const Simplex facet = facet_at(&p);
    const int size = shape_size(e->shape), degree = plain_degree(e->operands[0]);
    Quadrature rule = quadrature_create(facet.count - 1, degree);
    for (int q = 0; q < rule.count; q++) {
        Dual a[size];
        move_to(&p, &facet, &rule, q);
        evaluate(e->operands[0], p, a);
        for (int i = 0; i < size; i++)
            out[i] = dual_add(out[i], rule.weights[q], a[i]);
    }
    quadrature_free(&rule);
}

static void partial(const Expr *e, Point p, int axis, Dual *out) {
    assert(p.derivatives < 2 && "dual numbers carry two derivatives");
    const bool outer = p.derivatives++ == 0;
    *(outer ? &p.x[axis].d1 : &p.x[axis].d2) += 1;
    evaluate(e, p, out);
    for (int i = 0; i < shape_size(e->shape); i++)
        out[i] = outer ? dual(out[i].d1) : (Dual){.value = out[i].d2, .d1 = out[i].d12};
}

/* Adds epsilon_ijk value to component i. In the plane a scalar stands for component 2. */
static void add_rotated(const Expr *e, int j, int k, Dual value, Dual *out) {
    const int i = 3 - j - k, epsilon = (i - j) * (j - k) * (k - i) / 2;
    if (epsilon)
        out[e->shape.rank ? i : 0] = dual_add(out[e->shape.rank ? i : 0], epsilon, value);
}

/* Adds the derivative along axis j of the operand's component k where it belongs. */
static void place_derivative(const Expr *e, int dim, int j, int k, Dual d, Dual *out) {
    const int size = shape_size(e->operands[0]->shape), row = size / dim;
    if (e->kind == EXPR_GRAD)
        out[k * dim + j] = d;
    else if (e->kind == EXPR_NABLA_GRAD)
        out[j * size + k] = d;
    else if (e->kind == EXPR_DIV && k % dim == j)
        out[k / dim] = dual_add(out[k / dim], 1, d);
    else if (e->kind == EXPR_NABLA_DIV && k / row == j)
        out[k % row] = dual_add(out[k % row], 1, d);
    else if (e->kind == EXPR_CURL)
        add_rotated(e, j, size == 1 ? 2 : k, d, out);
}

static void derivative(const Expr *e, Point p, Dual *out) {
    const int dim = p.data->patch->dim, size = shape_size(e->operands[0]->shape);
    for (int j = 0; j < dim; j++) {
        Dual d[size];
        partial(e->operands[0], p, j, d);
        for (int k = 0; k < size; k++)
            place_derivative(e, dim, j, k, d[k], out);
    }
}

/* ---- Algebra */

/* The determinant of the rows from `row` on, in the columns that are not in the set `used`. */
static Dual determinant(const Dual *a, int n, int row, unsigned used) {
    Dual sum = dual(row == n);
    for (int j = 0, sign = 1; j < n; j++)
        if (!(used >> j & 1)) {
            const Dual minor = determinant(a, n, row + 1, used | 1U << j);
            sum = dual_add(sum, sign, dual_mul(a[row * n + j], minor));
            sign = -sign;
        }
    return sum;
}

/* The determinant with row i replaced by the unit vector j. */
static Dual cofactor(const Dual *a, int n, int i, int j) {
    Dual b[9] = {0};
    for (int k = 0; k < n * n; k++)
        b[k] = k / n == i ? dual(k % n == j) : a[k];
    return determinant(b, n, 0, 0);
}

static void matrix_operation(const Expr *e, const Dual *a, Dual *out) {
    const int rows = e->operands[0]->shape.extent[0], n = e->operands[0]->shape.extent[1];
    for (int k = 0; k < rows * n; k++) {
        const int i = k / n, j = k % n;
        if (e->kind == EXPR_TRANSPOSE)
            out[j * rows + i] = a[k];
        else if (e->kind == EXPR_TRACE)
            out[0] = dual_add(out[0], i == j, a[k]);
        else if (e->kind == EXPR_DETERMINANT)
            out[0] = determinant(a, n, 0, 0);
        else if (e->kind == EXPR_COFACTOR)
            out[k] = cofactor(a, n, i, j);
        else
            out[k] = dual_div(cofactor(a, n, j, i), determinant(a, n, 0, 0));
    }
}

/* Where a[i] b[j] goes in a product, or -1. */
static int product_place(const Expr *e, int i, int j) {
    const Shape second = e->operands[1]->shape;
    if (e->kind == EXPR_OUTER)
        return i * shape_size(second) + j;
    if (e->kind != EXPR_DOT)
        return i != j ? -1 : e->kind == EXPR_INNER ? 0 : i;
    const int n = second.extent[0], columns = shape_size(second) / n;
    return i % n == j / columns ? i / n * columns + j % columns : -1;
}

static void product(const Expr *e, const Dual *a, const Dual *b, Dual *out) {
    for (int i = 0; i < shape_size(e->operands[0]->shape); i++)
        for (int j = 0; j < shape_size(e->operands[1]->shape); j++) {
            const int k = product_place(e, i, j);
            if (e->kind == EXPR_CROSS)
                add_rotated(e, i, j, dual_mul(a[i], b[j]), out);
            else if (k >= 0)
                out[k] = dual_add(out[k], 1, dual_mul(a[i], b[j]));
        }
}

static Dual componentwise(const Expr *e, const Dual *a, const Dual *b, int i) {
    // clang-format off
    switch (e->kind) {
    case EXPR_INDEX:  return a[e->code * shape_size(e->shape) + i];
    case EXPR_SUM:    return dual_add(a[i], 1, b[i]);
    case EXPR_NEGATE: return dual_add(dual(0), -1, a[i]);
    case EXPR_DIVIDE: return dual_div(a[i], b[0]);
    case EXPR_MATH:   return dual_function((Op)e->code, a[i], b[i]);
    default:          return a[i];
    }
    // clang-format on
}

static void algebra(const Expr *e, Point p, Dual *out) {
    const Expr *first = e->operands[0], *second = e->operands[e->count - 1];
    Dual a[shape_size(first->shape)], b[shape_size(second->shape)];
    evaluate(first, p, a);
    if (e->count == 2)
        evaluate(second, p, b);
    if (e->kind >= EXPR_OUTER && e->kind <= EXPR_ELEM_MULT)
        product(e, a, b, out);
    else if (e->kind == EXPR_TRANSPOSE || e->kind == EXPR_TRACE ||
             (e->kind >= EXPR_DETERMINANT && e->kind <= EXPR_INVERSE))
        matrix_operation(e, a, out);
    else
        for (int i = 0; i < shape_size(e->shape); i++)
            out[i] = componentwise(e, a, e->count == 2 ? b : a, i);
}

static bool is_derivative(const Expr *e) {
    return e->kind >= EXPR_GRAD && e->kind <= EXPR_CURL;
}

static void work_out(const Expr *e, Point p, Dual *out) {
    const int size = shape_size(e->shape);
    for (int i = 0; i < size; i++)
        out[i] = e->count ? dual(0) : leaf_at(e, &p, i);
    if (e->kind == EXPR_RESTRICT)
        p.side = e->code;
    if (e->kind == EXPR_LIST) {
        for (int i = 0; i < e->count; i++)
            evaluate(e->operands[i], p, &out[i * size / e->count]);
    } else if (e->kind == EXPR_CONDITIONAL) {
        evaluate(e->operands[0], p, out);
        evaluate(e->operands[out->value != 0 ? 1 : 2], p, out);
    } else if (e->kind == EXPR_FACET_MEAN) {
        facet_mean(e, p, out);
    } else if (e->count) {
        (is_derivative(e) ? derivative : algebra)(e, p, out);
    }
}

/* A model uses its named terms many times over, so a tree walk would take minutes. */
enum { MEMOS = 4093, MEMO_SIZE = 9 };
static struct Memo {
    const Expr *e;
    long entity;
    Point p;
    Dual value[MEMO_SIZE];
} memos[MEMOS];
static long entities; /* that have been integrated over */

static bool is_same_point(const Point *p, const Point *q) {
    for (const Dual *a = p->x, *b = q->x; a < p->x + 3; a++, b++)
        if (a->value != b->value || a->d1 != b->d1 || a->d2 != b->d2 || a->d12 != b->d12)
            return false;
    return p->side == q->side && p->derivatives == q->derivatives;
}

static void evaluate(const Expr *e, Point p, Dual *out) {
    const size_t size = (size_t)shape_size(e->shape);
    struct Memo *memo = &memos[((uintptr_t)e + (uintptr_t)p.side) % MEMOS];
    if (memo->e == e && memo->entity == entities && is_same_point(&memo->p, &p)) {
        memcpy(out, memo->value, size * sizeof *out);
        return;
    }
    work_out(e, p, out);
    if (size > MEMO_SIZE)
        return;
    memo->e = e, memo->entity = entities, memo->p = p;
    memcpy(memo->value, out, size * sizeof *out);
}

static Simplex cell_of(const Patch *patch, int cell) {
    const int dim = patch->dim;
    Simplex simplex = {.count = dim + 1};
    for (int i = 0; i < (dim + 1) * dim; i++)
        simplex.vertex[i / dim][i % dim] = patch->vertices[cell * (dim + 1) * dim + i];
    return simplex;
}

void plain_integrate(const PlainData *data, const Integral *integral, int degree, Entity entity,
                     PlainSum *sum) {
    const Simplex cells[] = {cell_of(data->patch, entity.cell[0]),
                             cell_of(data->patch, entity.cell[1])};
    Point p = {data, entity, .cells = cells};
    entities++;
    const Simplex domain = integral->measure == TF_CELL ? cells[0] : facet_at(&p);
    Quadrature rule = quadrature_create(domain.count - 1, degree);
    for (int q = 0; q < rule.count; q++) {
        Dual f = dual(0);
        move_to(&p, &domain, &rule, q);
        evaluate(integral->integrand, p, &f);
        const double term = simplex_measure(&domain) * rule.weights[q] * f.value;
        sum->value += term;
        sum->magnitude += fabs(term);
    }
    quadrature_free(&rule);
}

static bool is_whole_power(const Expr *e) {
    if (e->kind != EXPR_MATH || e->code != OP_POW || e->operands[1]->kind != EXPR_NUMBER)
        return false;
    return e->operands[1]->number == 2 || e->operands[1]->number == 3;
}

int plain_degree(const Expr *e) {
    if (e->kind == EXPR_FUNCTION)
        return e->symbol->space.degree;
    if (e->count == 0 || e->kind == EXPR_FACET_MEAN)
        return e->kind == EXPR_GEOMETRY && e->code == GEOMETRY_COORDINATE;
    int sum = 0, greatest = 0, first = 0;
    for (int i = e->count - 1; i >= 0; i--) {
        first = plain_degree(e->operands[i]);
        sum += first;
        greatest = first > greatest ? first : greatest;
    }
    if (greatest == 0 || greatest >= NOT_POLYNOMIAL)
        return greatest;
    if (is_whole_power(e))
        return first * (int)e->operands[1]->number;
    if (e->kind >= EXPR_DETERMINANT || (e->kind == EXPR_DIVIDE && sum > first) ||
        (e->kind == EXPR_CONDITIONAL && first > 0))
        return NOT_POLYNOMIAL;
    return e->kind >= EXPR_OUTER ? sum : greatest - is_derivative(e);
}
