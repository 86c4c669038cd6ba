/* Estimates the polynomial degree of an integrand, by the rules of UFL. */
#include "backend.h"
#include "optimise/site.h"

/* Estimates stop growing here, so that nested powers cannot overflow. */
enum { HUGE_DEGREE = 1000, LEAST_CAP = 12 };

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int degree_of(const Site *site, const Scalar *node, const int of[3]) {
    switch (node->op) {
    case OP_POINT:
        return 1;
    case OP_FIELD:
        return field_degree(site, node->field);
    case OP_SIGN:
        return 0;
    case OP_NEG:
    case OP_ABS:
    case OP_ADD:
    case OP_MIN:
    case OP_MAX:
        return larger(of[0], of[1]);
    case OP_MUL:
    case OP_DIV:
        return of[0] + of[1];
    case OP_SELECT:
        return larger(of[1], of[2]);
    default:
        return of[0] || of[1] ? larger(of[0], of[1]) + 2 : 0;
    }
}

static int estimate(Site *site, const Scalar *integrand) {
    Nodes nodes = {.arena = site->arena};
    collect(&nodes, normalise(site, integrand), NULL, NULL);
    int *degrees = ARENA_NEW(site->arena, int, nodes.count);
    for (int i = 0; i < nodes.count; i++) {
        const Scalar *node = nodes.items[i].key;
        int of[3] = {0};
        for (int j = 0; j < op_arity(node->op); j++)
            of[j] = degrees[nodes_find(&nodes, node->operand[j])];
        const int degree = degree_of(site, node, of);
        degrees[i] = degree < HUGE_DEGREE ? degree : HUGE_DEGREE;
    }
    return degrees[nodes.count - 1];
}

static void choose_degree(const Module *module, const Form *form, Term *term, FILE *notices) {
    Arena arena = {0};
    Site site = site_create(&arena, module, form, term->measure);
    const int estimated = estimate(&site, term->integrand);
    arena_free(&arena);

    /* A product of four functions of the velocity's degree is still integrated exactly. */
    int cap = larger(LEAST_CAP, 4 * module->degree);
    cap = cap < MAX_QUADRATURE_DEGREE ? cap : MAX_QUADRATURE_DEGREE;
    term->degree = estimated < cap ? estimated : cap;
    if (estimated > cap && notices)
        fprintf(notices,
                "%s:%d: notice: the estimated quadrature degree, %d%s, is capped at %d; "
                "choose one as in dx(degree=%d)\n",
                term->file, term->line, estimated, estimated == HUGE_DEGREE ? " or more" : "", cap,
                cap);
}

void choose_degrees(Module *module, FILE *notices) {
    for (int f = 0; f < module->form_count; f++)
        for (int t = 0; t < module->forms[f].term_count; t++)
            if (module->forms[f].terms[t].degree == DEGREE_UNSET)
                choose_degree(module, &module->forms[f], &module->forms[f].terms[t], notices);
}
