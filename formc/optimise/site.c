#include "optimise/site.h"

Site site_create(Arena *arena, const Module *module, const Form *form, TfMeasure measure) {
    return (Site){.arena = arena,
                  .graph = module->graph,
                  .module = module,
                  .form = form,
                  .measure = measure,
                  .dim = module->dim - (measure != TF_CELL)};
}

TfSpace site_space(const Site *site, int function) {
    if (function == FIELD_TEST)
        return site->form->rank ? site->form->test : (TfSpace){.components = 1, .nodes = 1};
    return function == FIELD_TRIAL ? site->form->trial : site->module->coefficients[function].space;
}

int site_sides(const Site *site, int function) {
    return site->measure == TF_INTERIOR_FACET && !site_space(site, function).on_facets ? 2 : 1;
}

int derivative_order(Field field) {
    return field.facet_mean ? FACET_MEAN
                            : field.derivative[0] + field.derivative[1] + field.derivative[2];
}

int derivative_degree(TfSpace space, int order) {
    return order == FACET_MEAN ? 0 : space.degree - order;
}

int field_degree(const Site *site, Field field) {
    return derivative_degree(site_space(site, field.function), derivative_order(field));
}

static int sum_degree(const Scalar *sum, int a, int b) {
    if ((sum->operand[0]->depends ^ sum->operand[1]->depends) & ON_ARGUMENT)
        return GENERAL;
    /* Adding a uniform value to a function adds it to each node. */
    return a == b || b == UNIFORM ? a : a == UNIFORM ? b : GENERAL;
}

static int classify(const Site *site, const Scalar *node) {
    int of[3] = {UNIFORM, UNIFORM, UNIFORM};
    for (int i = 0; i < op_arity(node->op); i++)
        of[i] = site->degrees.items[node->operand[i]->id];
    switch (node->op) {
    case OP_FIELD: {
        const int degree = field_degree(site, node->field);
        return degree > 0 ? degree : node->depends & ON_ARGUMENT ? 0 : UNIFORM;
    }
    case OP_POINT:
    case OP_SLOT:
        return node->depends & ON_POINT ? GENERAL : UNIFORM;
    case OP_NEG:
        return of[0];
    case OP_ADD:
        return sum_degree(node, of[0], of[1]);
    case OP_MUL:
        return of[0] == UNIFORM ? of[1] : of[1] == UNIFORM ? of[0] : GENERAL;
    default:
        return of[0] == UNIFORM && of[1] == UNIFORM && of[2] == UNIFORM ? UNIFORM : GENERAL;
    }
}

int nodal_degree(Site *site, const Scalar *node) {
    while (site->degrees.count <= node->id) {
        const int degree = classify(site, graph_node(site->graph, site->degrees.count));
        APPEND(site->arena, site->degrees, degree);
    }
    return site->degrees.items[node->id];
}

bool is_uniform(void *site, const Scalar *node) {
    return nodal_degree(site, node) == UNIFORM;
}

bool is_atom(void *site, const Scalar *node) {
    return (node->op == OP_FIELD || node->op == OP_ADD) && nodal_degree(site, node) >= 0;
}

/* Takes off one sign or uniform factor. The core is null if there is none. */
static Scaled peel(Site *site, const Scalar *node) {
    if (node->op == OP_NEG)
        return (Scaled){graph_number(site->graph, -1), node->operand[0]};
    for (int i = 0; i < 2 && node->op == OP_MUL; i++)
        if (is_uniform(site, node->operand[i]))
            return (Scaled){node->operand[i], node->operand[1 - i]};
    return (Scaled){0};
}

Scaled split_scale(Site *site, const Scalar *node) {
    const Scalar *one = graph_number(site->graph, 1);
    if (is_uniform(site, node))
        return (Scaled){node, one};
    Scaled result = {one, node};
    for (Scaled layer = peel(site, node); layer.core; layer = peel(site, layer.core))
        result = (Scaled){graph_mul(site->graph, result.scale, layer.scale), layer.core};
    return result;
}

const Scalar *scaled_product(Site *site, const Scalar *a, const Scalar *b) {
    Graph *g = site->graph;
    const Scaled x = split_scale(site, a), y = split_scale(site, b);
    const Scalar *scale = graph_mul(g, x.scale, y.scale);
    return graph_mul(g, scale, graph_mul(g, x.core, y.core));
}

const Scalar *scaled_sum(Site *site, const Scalar *a, const Scalar *b) {
    Graph *g = site->graph;
    const Scaled x = split_scale(site, a), y = split_scale(site, b);
    if (x.core == y.core)
        return graph_mul(g, graph_add(g, x.scale, y.scale), x.core);
    if (x.scale == y.scale)
        return graph_mul(g, x.scale, graph_add(g, x.core, y.core));
    if (x.scale == graph_neg(g, y.scale))
        return graph_mul(g, x.scale, graph_sub(g, x.core, y.core));
    return graph_add(g, a, b);
}

static const Scalar *tidy(Site *site, const Scalar *node) {
    if ((node->op == OP_FIELD && field_degree(site, node->field) < 0) ||
        (node->op == OP_POINT && node->component >= site->dim && node->component < AXIS_INSIDE))
        return graph_number(site->graph, 0);
    if (nodal_degree(site, node) < 0)
        return node;
    const Scaled x = split_scale(site, node);
    const Scalar *core = x.core;
    if (core->op == OP_ADD)
        core = scaled_sum(site, core->operand[0], core->operand[1]);
    return scaled_product(site, x.scale, core);
}

const Scalar *normalise(Site *site, const Scalar *root) {
    Nodes nodes = {.arena = site->arena};
    collect(&nodes, root, NULL, NULL);
    for (int i = 0; i < nodes.count; i++)
        nodes.items[i].value = tidy(site, rebuild(site->graph, &nodes, nodes.items[i].key));
    return nodes_get(&nodes, root);
}

typedef struct {
    Site *site;
    Predicate stop;
} Expansion;

static bool ends_expansion(void *context, const Scalar *node) {
    const Expansion *e = context;
    return is_uniform(e->site, node) || (e->stop && e->stop(e->site, node)) ||
           (node->op != OP_ADD && !peel(e->site, node).core);
}

Nodes expand_sum(Site *site, const Nodes *sum, Predicate stop) {
    Graph *g = site->graph;
    Expansion expansion = {site, stop};
    Nodes nodes = {.arena = site->arena}, result = {.arena = site->arena};
    for (int i = 0; i < sum->count; i++) {
        collect(&nodes, sum->items[i].key, ends_expansion, &expansion);
        nodes_accumulate(g, &nodes, sum->items[i].key, sum->items[i].value);
    }
    for (int i = nodes.count - 1; i >= 0; i--) {
        const Scalar *node = nodes.items[i].key, *weight = nodes.items[i].value;
        if (!weight || ends_expansion(&expansion, node))
            continue;
        if (node->op == OP_ADD) {
            nodes_accumulate(g, &nodes, node->operand[0], weight);
            nodes_accumulate(g, &nodes, node->operand[1], weight);
        } else {
            const Scaled layer = peel(site, node);
            nodes_accumulate(g, &nodes, layer.core, graph_mul(g, weight, layer.scale));
        }
    }
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i].value && ends_expansion(&expansion, nodes.items[i].key))
            nodes_accumulate(g, &result, nodes.items[i].key, nodes.items[i].value);
    return result;
}

Nodes expand(Site *site, const Scalar *node, Predicate stop) {
    Nodes sum = {.arena = site->arena};
    nodes_put(&sum, node, graph_number(site->graph, 1));
    return expand_sum(site, &sum, stop);
}
