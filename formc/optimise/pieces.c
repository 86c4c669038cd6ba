/* Integrals over the pieces that a surface cuts from a cell or facet.
 *
 * Their quadrature points differ from cell to cell, which no table can serve. But source * test is
 * a polynomial of some degree d, so with the Lagrange basis psi of P_d and its nodes x_m,
 *
 *     integral of factor * source * test = sum_m (integral of factor * psi_m) source(x_m)
 * test(x_m).
 *
 * Only those moments of the factor need the pieces, once. What is left is a quadrature at fixed
 * points, for which the usual kernels are built, and which costs the same for any number of pieces.
 */
#include <string.h>

#include "optimise/plan.h"
#include "tabulate/tabulate.h"

/* They are known by name, so that a form gains the pieces without a change to its text. */
static bool has_value_for_each_fluid(const Site *site, const Scalar *node) {
    if (node->op != OP_FIELD || node->field.function < 0)
        return false;
    const TfCoefficient *c = &site->module->coefficients[node->field.function];
    return !c->space.on_facets && c->space.degree == 0 && c->space.components == 1 &&
           (strcmp(c->name, "rho") == 0 || strcmp(c->name, "in_fluid0") == 0);
}

/* Maps each node to its value inside the pieces, and to that less its value outside. */
typedef struct {
    Nodes inside, gain;
} Split;

/* The rules for sums and products keep what does not jump out of the difference. */
static const Scalar *gain_of(Graph *g, const Split *split, const Scalar *node) {
    const Scalar *inside = nodes_get(&split->inside, node), *const *a = node->operand;
    const Scalar *gain[3] = {0};
    if (inside == node)
        return graph_number(g, 0);
    for (int i = 0; i < op_arity(node->op); i++)
        gain[i] = nodes_get(&split->gain, a[i]);
    if (op_gives_truth(node->op))
        return graph_number(g, 1); /* any number but 0 will do */
    if (node->op == OP_NEG || node->op == OP_ADD)
        return graph_rebuild(g, node, gain);
    if (node->op == OP_SELECT && scalar_is(gain[0], 0))
        return graph_select(g, a[0], gain[1], gain[2]);
    if (node->op != OP_MUL)
        return graph_sub(g, inside, node);
    const Scalar *first = graph_mul(g, gain[0], nodes_get(&split->inside, a[1]));
    return graph_add(g, first, graph_mul(g, a[0], gain[1]));
}

static const Scalar *gain_in_pieces(Site *site, const Scalar *integrand) {
    Graph *g = site->graph;
    Nodes nodes = {.arena = site->arena};
    Split split = {nodes, nodes};
    collect(&nodes, integrand, NULL, NULL);
    for (int i = 0; i < nodes.count; i++) {
        const Scalar *node = nodes.items[i].key;
        if (has_value_for_each_fluid(site, node)) {
            const Scalar *jump = graph_constant(g, CONSTANT_JUMPS, node->field.function);
            const Scalar *gain = graph_mul(g, jump, graph_point(g, AXIS_INSIDE + node->field.side));
            nodes_put(&split.inside, node, graph_add(g, node, gain));
            nodes_put(&split.gain, node, gain);
        } else {
            nodes_put(&split.inside, node, rebuild(g, &split.inside, node));
            nodes_put(&split.gain, node, gain_of(g, &split, node));
        }
    }
    return nodes_get(&split.gain, integrand);
}

const Scalar *part_of_term(Site *site, const Term *term) {
    return site->part == TF_PIECES ? gain_in_pieces(site, term->integrand) : term->integrand;
}

static int degree_of_atom(Site *site, const Scalar *atom) {
    return is_uniform(site, atom) ? 0 : nodal_degree(site, atom);
}

static int place_of(const Site *site, Plan *plan, Moments wanted) {
    for (int i = 0; i < plan->moments.count; i++) {
        const Moments *m = &plan->moments.items[i];
        if (m->value == wanted.value && m->rule == wanted.rule && m->degree == wanted.degree)
            return m->offset;
    }
    wanted.offset = plan->cache_size;
    plan->cache_size += lagrange_count(site->dim, wanted.degree);
    APPEND(site->arena, plan->moments, wanted);
    return wanted.offset;
}

static int lattice_degree(Site *site, const Product *p) {
    return degree_of_atom(site, p->source) + degree_of_atom(site, p->test);
}

/* Moments of one rule and degree come to lie side by side, and are then taken together. */
void take_moments(Site *site, Plan *plan) {
    Product *products = plan->products.items;
    for (int i = 0; i < plan->products.count; i++) {
        const int rule = products[i].rule, degree = lattice_degree(site, &products[i]);
        for (int j = i; rule < LATTICE && j < plan->products.count; j++) {
            if (products[j].rule != rule || lattice_degree(site, &products[j]) != degree)
                continue;
            const Scaled factor = split_scale(site, products[j].factor);
            const int offset = place_of(site, plan, (Moments){factor.core, rule, degree, 0});
            products[j].factor = graph_mul(site->graph, factor.scale,
                                           graph_slot(site->graph, CACHE_ARRAY, offset, ON_POINT));
            products[j].rule = LATTICE + degree;
        }
    }
}
