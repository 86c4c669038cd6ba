/* Factors an integrand by its arguments. Their atoms stay whole, so stress(v) * n is worked out
 * once, on a few nodes, and not multiplied into every term that uses it. */
#include "optimise/plan.h"

/* A node as a sum of factor * key, where a key is 1, an atom of one argument, or the product of an
 * atom of each. Uniform factors are kept apart from the others, as they need no quadrature. */
typedef struct {
    Nodes part[2];
    int users; /* operations that read it */
} Factored;

static Factored nothing(const Site *site) {
    return (Factored){.part = {{.arena = site->arena}, {.arena = site->arena}}};
}

static void add_piece(Site *site, Factored *sum, const Scalar *key, const Scalar *factor) {
    if (scalar_is(factor, 0))
        return;
    Nodes *part = &sum->part[!is_uniform(site, factor)];
    const Scalar *old = nodes_get(part, key);
    nodes_put(part, key, old ? scaled_sum(site, old, factor) : factor);
}

static int piece_count(const Factored *f) {
    return f->part[0].count + f->part[1].count;
}

static Entry piece(const Factored *f, int i) {
    return i < f->part[0].count ? f->part[0].items[i] : f->part[1].items[i - f->part[0].count];
}

/* sum += a * factor * key */
static void add_multiple(Site *site, Factored *sum, const Factored *a, Entry by) {
    for (int i = 0; i < piece_count(a); i++) {
        const Entry p = piece(a, i);
        const Scalar *key = graph_mul(site->graph, p.key, by.key);
        add_piece(site, sum, key, scaled_product(site, p.value, by.value));
    }
}

/* A term that nothing else reads is added to in place, or a long sum would take quadratic time. */
static Factored add_factored(Site *site, const Factored *a, const Factored *b) {
    const Entry once = {graph_number(site->graph, 1), graph_number(site->graph, 1)};
    const bool swap = piece_count(b) > piece_count(a);
    const Factored *longer = swap ? b : a, *shorter = swap ? a : b;
    Factored sum = longer->users == 1 ? *longer : nothing(site);
    if (longer->users != 1)
        add_multiple(site, &sum, longer, once);
    add_multiple(site, &sum, shorter, once);
    return sum;
}

/* The part of a key that holds one argument, or 1. */
static const Scalar *atom_of(const Site *site, const Scalar *key, unsigned argument) {
    if (key->op == OP_MUL)
        return key->operand[key->operand[0]->depends & argument ? 0 : 1];
    return key->depends & argument ? key : graph_number(site->graph, 1);
}

/* A condition may be guarding a division, so it has to cover every factor of its branch, also
 * those inside atoms. */
static void add_branch(Site *site, Factored *sum, const Factored *branch, const Scalar *condition,
                       bool holds) {
    Graph *g = site->graph;
    const Scalar *zero = graph_number(g, 0);
    for (int i = 0; i < piece_count(branch); i++) {
        const Entry p = piece(branch, i);
        const Nodes tests = expand(site, atom_of(site, p.key, ON_TEST), NULL);
        const Nodes trials = expand(site, atom_of(site, p.key, ON_TRIAL), NULL);
        for (int j = 0; j < tests.count * trials.count; j++) {
            const Entry v = tests.items[j / trials.count], u = trials.items[j % trials.count];
            const Scalar *key = graph_mul(g, v.key, u.key);
            const Scalar *factor = scaled_product(site, p.value, graph_mul(g, v.value, u.value));
            add_piece(site, sum, key,
                      graph_select(g, condition, holds ? factor : zero, holds ? zero : factor));
        }
    }
}

static bool ends_factoring(void *site, const Scalar *node) {
    return !(node->depends & ON_ARGUMENT) || is_atom(site, node);
}

static Factored factor_node(Site *site, const Scalar *node, const Nodes *nodes,
                            const Factored *done) {
    const Scalar *one = graph_number(site->graph, 1);
    Factored sum = nothing(site);
    if (ends_factoring(site, node)) {
        const bool argument = node->depends & ON_ARGUMENT;
        add_piece(site, &sum, argument ? node : one, argument ? one : node);
        return sum;
    }
    const Factored *of[3] = {&sum, &sum, &sum};
    for (int i = 0; i < op_arity(node->op); i++)
        of[i] = &done[nodes_find(nodes, node->operand[i])];
    if (node->op == OP_NEG) {
        add_multiple(site, &sum, of[0], (Entry){one, graph_neg(site->graph, one)});
    } else if (node->op == OP_ADD) {
        sum = add_factored(site, of[0], of[1]);
    } else if (node->op == OP_MUL) {
        for (int i = 0; i < piece_count(of[1]); i++)
            add_multiple(site, &sum, of[0], piece(of[1], i));
    } else if (node->op == OP_SELECT) {
        add_branch(site, &sum, of[1], node->operand[0], true);
        add_branch(site, &sum, of[2], node->operand[0], false);
    }
    return sum;
}

static void add_product(const Site *site, Plan *plan, Product product) {
    if (!scalar_is(product.factor, 0))
        APPEND(site->arena, plan->products, product);
}

/* With no trial function, the nodal parts of the factor serve as sources. */
static void add_linear(Site *site, Plan *plan, Product product) {
    Graph *g = site->graph;
    const Scaled whole = split_scale(site, product.factor);
    const Nodes parts = expand(site, whole.core, is_atom);
    const Scalar *rest = graph_number(g, 0);
    for (int i = 0; i < parts.count; i++) {
        const Entry part = parts.items[i];
        if (nodal_degree(site, part.key) == GENERAL) {
            rest = graph_add(g, rest, graph_mul(g, part.value, part.key));
            continue;
        }
        const Scaled source = split_scale(site, part.key);
        const Scalar *factor = graph_mul(g, whole.scale, graph_mul(g, part.value, source.scale));
        add_product(site, plan, (Product){factor, source.core, product.test, product.rule});
    }
    product.factor = graph_mul(g, whole.scale, rest);
    add_product(site, plan, product);
}

void factor_integrand(Site *site, Plan *plan, const Scalar *integrand, int rule) {
    const int rank = site->form->rank;
    if (rank == 0)
        integrand = graph_mul(site->graph, integrand,
                              graph_field(site->graph, (Field){.function = FIELD_TEST}));
    Nodes nodes = {.arena = site->arena};
    collect(&nodes, normalise(site, integrand), ends_factoring, site);
    Factored *done = ARENA_NEW(site->arena, Factored, nodes.count);
    for (int i = 0; i < nodes.count; i++) {
        const Scalar *node = nodes.items[i].key;
        for (int j = 0; !ends_factoring(site, node) && j < op_arity(node->op); j++)
            done[nodes_find(&nodes, node->operand[j])].users++;
    }
    for (int i = 0; i < nodes.count; i++) {
        const int users = done[i].users;
        done[i] = factor_node(site, nodes.items[i].key, &nodes, done);
        done[i].users = users;
    }

    const Factored *whole = &done[nodes.count - 1];
    for (int i = 0; i < piece_count(whole); i++) {
        const Entry p = piece(whole, i);
        if ((p.key->depends & ON_ARGUMENT) != (rank == 2 ? ON_ARGUMENT : ON_TEST))
            continue;
        const Product product = {p.value, atom_of(site, p.key, ON_TRIAL),
                                 atom_of(site, p.key, ON_TEST), rule};
        if (rank == 2)
            add_product(site, plan, product);
        else
            add_linear(site, plan, product);
    }
}
