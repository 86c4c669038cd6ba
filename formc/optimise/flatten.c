/* An atom can be worked out as it was written, stage by stage (pull back, transpose, average,
 * multiply by the normal), or as one sum over the fields with factors multiplied out beforehand.
 * The first wins if there are many atoms, the second if there are few. */
#include "optimise/plan.h"
#include "tabulate/tabulate.h"

/* Instructions, with a product and the sum that it feeds as one. */
static int cost_of(const Scalar *node) {
    if (node->op != OP_ADD)
        return node->op == OP_MUL;
    for (int i = 0; i < 2; i++) {
        const Scalar *term = node->operand[i];
        if ((term->op == OP_NEG ? term->operand[0] : term)->op == OP_MUL)
            return 0;
    }
    return 1;
}

static int cost_of_all(Site *site, const Nodes *atoms, bool flat, int node_count) {
    Nodes nodes = {.arena = site->arena};
    for (int i = 0; i < atoms->count; i++)
        collect(&nodes, flat ? atoms->items[i].value : atoms->items[i].key, NULL, NULL);
    int cost = 0;
    for (int i = 0; i < nodes.count; i++)
        cost +=
            cost_of(nodes.items[i].key) * (is_uniform(site, nodes.items[i].key) ? 1 : node_count);
    return cost;
}

static const Scalar *flattened(Site *site, const Scalar *atom) {
    const Nodes fields = expand(site, atom, NULL);
    const Scalar *sum = graph_number(site->graph, 0);
    for (int i = 0; i < fields.count; i++)
        sum = graph_add(site->graph, sum,
                        graph_mul(site->graph, fields.items[i].value, fields.items[i].key));
    return nodal_degree(site, sum) == nodal_degree(site, atom) ? sum : atom;
}

static const Scalar **atom_in(Product *product, int function) {
    return function == FIELD_TEST ? &product->test : &product->source;
}

/* Atoms of one argument and one degree share their stages, so they are decided together. */
static void flatten_degree(Site *site, Plan *plan, int function, int degree) {
    Nodes atoms = {.arena = site->arena};
    for (int i = 0; i < plan->products.count; i++) {
        const Scalar *atom = *atom_in(&plan->products.items[i], function);
        if (nodal_degree(site, atom) == degree && nodes_find(&atoms, atom) < 0)
            nodes_put(&atoms, atom, flattened(site, atom));
    }
    const int count = lagrange_count(site->dim, degree);
    if (cost_of_all(site, &atoms, true, count) >= cost_of_all(site, &atoms, false, count))
        return;
    for (int i = 0; i < plan->products.count; i++) {
        const Scalar **atom = atom_in(&plan->products.items[i], function);
        if (nodes_find(&atoms, *atom) >= 0)
            *atom = nodes_get(&atoms, *atom);
    }
}

void flatten_atoms(Site *site, Plan *plan) {
    for (int degree = 0; degree <= site_space(site, FIELD_TEST).degree; degree++)
        flatten_degree(site, plan, FIELD_TEST, degree);
    for (int degree = 0; site->form->rank == 2 && degree <= site->form->trial.degree; degree++)
        flatten_degree(site, plan, FIELD_TRIAL, degree);
}
