/* Divides what does not depend on the trial function between `prepare` and the action.
 *
 * Caching everything would leave the action waiting for memory; caching nothing would repeat all
 * the geometry. Each value is either cached, recomputed from cached ones, or not needed, and the
 * cheapest choice is a minimum cut of the graph. */
#include "optimise/cut.h"
#include "optimise/plan.h"

/* In multiplications. Reading a number from memory takes about as long as ten of them. */
enum { COST_OF_CACHING = 10, COST_OF_DIVIDING = 12, COST_OF_CALLING = 200 };

static int cost_of_computing(Op op) {
    if (op == OP_NUMBER || op == OP_POINT || op == OP_NEG)
        return 0;
    if (op == OP_DIV || op == OP_SQRT)
        return COST_OF_DIVIDING;
    return (op >= OP_EXP && op <= OP_ERF) || op == OP_POW || op == OP_ATAN2 ? COST_OF_CALLING : 1;
}

/* Where the values at quadrature points begin. Uniform ones get a cut of their own. */
static bool starts_points(void *site, const Scalar *node) {
    return is_uniform(site, node) || is_atom(site, node);
}

/* Each node has two vertices. On the sink's side, the first means that the action computes it, and
 * the second that the action has it. */
static int computed(int i) {
    return 2 + 2 * i;
}

static int available(int i) {
    return 3 + 2 * i;
}

static void connect_node(Site *site, Network *network, const Nodes *nodes, int i, bool uniform) {
    const Scalar *node = nodes->items[i].key;
    if (!uniform && is_uniform(site, node))
        return;
    const bool input = uniform ? node->op != OP_NUMBER && !op_arity(node->op) : is_atom(site, node);
    network_connect(network, SOURCE, computed(i), input ? UNCUTTABLE : cost_of_computing(node->op));
    network_connect(network, computed(i), available(i),
                    op_gives_truth(node->op) ? UNCUTTABLE : COST_OF_CACHING);
    for (int j = 0; !input && j < op_arity(node->op); j++)
        network_connect(network, available(nodes_find(nodes, node->operand[j])), computed(i),
                        UNCUTTABLE);
}

/* Caches enough to give the action the values in `needed`, and maps what it cached to its slot. */
static Nodes cut(Site *site, Plan *plan, const Nodes *needed, int rule, int points) {
    const bool uniform = rule == UNIFORM;
    Nodes nodes = {.arena = site->arena}, slots = {.arena = site->arena};
    for (int i = 0; i < needed->count; i++)
        collect(&nodes, needed->items[i].key, uniform ? NULL : starts_points, site);
    Network network = network_create(site->arena, computed(nodes.count));
    for (int i = 0; i < nodes.count; i++) {
        connect_node(site, &network, &nodes, i, uniform);
        if (nodes_find(needed, nodes.items[i].key) >= 0)
            network_connect(&network, available(i), SINK, UNCUTTABLE);
    }
    const bool *in_action = network_cut(&network);
    for (int i = 0; i < nodes.count; i++) {
        const Scalar *node = nodes.items[i].key;
        if (!in_action[available(i)] || in_action[computed(i)] || is_uniform(site, node) != uniform)
            continue;
        APPEND(site->arena, plan->cached, (Cached){node, rule, plan->cache_size});
        nodes_put(&slots, node,
                  graph_slot(site->graph, CACHE_ARRAY, plan->cache_size, uniform ? 0 : ON_POINT));
        plan->cache_size += points;
    }
    return slots;
}

static void cache_points(Site *site, Plan *plan, int rule, int points) {
    Product *products = plan->products.items;
    Nodes needed = {.arena = site->arena};
    for (int i = 0; i < plan->products.count; i++)
        if (products[i].rule == rule && !is_uniform(site, products[i].factor))
            nodes_put(&needed, products[i].factor, NULL);
    Nodes slots = cut(site, plan, &needed, rule, points);
    for (int i = 0; i < plan->products.count; i++)
        if (products[i].rule == rule)
            products[i].factor = substitute(site->graph, &slots, products[i].factor, NULL, NULL);
}

static void cache_uniform(Site *site, Plan *plan) {
    Product *products = plan->products.items;
    Nodes needed = {.arena = site->arena};
    for (int i = 0; i < plan->products.count; i++) {
        collect_outermost(&needed, products[i].factor, is_uniform, site);
        collect_outermost(&needed, products[i].source, is_uniform, site);
        collect_outermost(&needed, products[i].test, is_uniform, site);
    }
    Nodes slots = cut(site, plan, &needed, UNIFORM, 1);
    for (int i = 0; i < plan->products.count; i++) {
        products[i].factor = substitute(site->graph, &slots, products[i].factor, NULL, NULL);
        products[i].source = substitute(site->graph, &slots, products[i].source, NULL, NULL);
        products[i].test = substitute(site->graph, &slots, products[i].test, NULL, NULL);
    }
}

void choose_cache(Site *site, Plan *plan, const int *points) {
    for (int rule = 0; rule < RULE_COUNT; rule++)
        if (points[rule])
            cache_points(site, plan, rule, points[rule]);
    cache_uniform(site, plan);
}
