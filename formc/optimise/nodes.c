#include "optimise/nodes.h"

/* Slots hold a place in `items` plus one, so that zero is empty. */
static int *slot_of(const Nodes *nodes, const Scalar *key) {
    const unsigned mask = (unsigned)nodes->capacity - 1;
    unsigned i = ((unsigned)key->id * 2654435761U >> 7) & mask;
    while (nodes->slots[i] && nodes->items[nodes->slots[i] - 1].key != key)
        i = (i + 1) & mask;
    return &nodes->slots[i];
}

static void grow(Nodes *nodes) {
    nodes->capacity = nodes->capacity ? 2 * nodes->capacity : 8;
    nodes->slots = ARENA_NEW(nodes->arena, int, nodes->capacity);
    for (int i = 0; i < nodes->count; i++)
        *slot_of(nodes, nodes->items[i].key) = i + 1;
}

int nodes_find(const Nodes *nodes, const Scalar *key) {
    return nodes->count ? *slot_of(nodes, key) - 1 : -1;
}

const Scalar *nodes_get(const Nodes *nodes, const Scalar *key) {
    const int i = nodes_find(nodes, key);
    return i < 0 ? NULL : nodes->items[i].value;
}

void nodes_put(Nodes *nodes, const Scalar *key, const Scalar *value) {
    if (2 * nodes->count >= nodes->capacity)
        grow(nodes);
    int *slot = slot_of(nodes, key);
    if (*slot && nodes->items)
        nodes->items[*slot - 1].value = value;
    else
        *slot = 1 + APPEND(nodes->arena, *nodes, (Entry){key, value});
}

void nodes_accumulate(Graph *graph, Nodes *nodes, const Scalar *key, const Scalar *value) {
    const Scalar *old = nodes_get(nodes, key);
    if (old || !scalar_is(value, 0))
        nodes_put(nodes, key, old ? graph_add(graph, old, value) : value);
}

typedef struct {
    const Scalar *node;
    int next, arity;
} Frame;

static Frame enter(const Scalar *node, Predicate stop, void *context) {
    return (Frame){node, 0, stop && stop(context, node) ? 0 : op_arity(node->op)};
}

void collect(Nodes *seen, const Scalar *root, Predicate stop, void *context) {
    if (nodes_find(seen, root) >= 0)
        return;
    LIST(Frame) stack = {0};
    APPEND(seen->arena, stack, enter(root, stop, context));
    for (int top = 0; top >= 0;) {
        Frame *frame = &stack.items[top];
        if (frame->next == frame->arity) {
            nodes_put(seen, frame->node, NULL);
            top--;
            continue;
        }
        const Scalar *operand = frame->node->operand[frame->next++];
        if (nodes_find(seen, operand) >= 0)
            continue;
        if (++top == stack.count)
            APPEND(seen->arena, stack, (Frame){0});
        stack.items[top] = enter(operand, stop, context);
    }
}

void collect_outermost(Nodes *found, const Scalar *root, Predicate wanted, void *context) {
    Nodes seen = {.arena = found->arena};
    collect(&seen, root, wanted, context);
    for (int i = 0; i < seen.count; i++)
        if (wanted(context, seen.items[i].key))
            nodes_put(found, seen.items[i].key, NULL);
}

const Scalar *rebuild(Graph *graph, const Nodes *memo, const Scalar *node) {
    const Scalar *operand[3] = {0};
    for (int i = 0; i < op_arity(node->op); i++)
        operand[i] = nodes_get(memo, node->operand[i]);
    return operand[0] ? graph_rebuild(graph, node, operand) : node;
}

typedef struct {
    Nodes *memo;
    Replacer replace;
    void *context;
} Substitution;

static bool is_replaced(void *context, const Scalar *node) {
    const Substitution *s = context;
    if (nodes_get(s->memo, node))
        return true;
    const Scalar *replacement = s->replace ? s->replace(s->context, node) : NULL;
    if (replacement)
        nodes_put(s->memo, node, replacement);
    return replacement != NULL;
}

const Scalar *substitute(Graph *graph, Nodes *memo, const Scalar *root, Replacer replace,
                         void *context) {
    Nodes order = {.arena = memo->arena};
    collect(&order, root, is_replaced, &(Substitution){memo, replace, context});
    for (int i = 0; i < order.count; i++)
        if (!nodes_get(memo, order.items[i].key))
            nodes_put(memo, order.items[i].key, rebuild(graph, memo, order.items[i].key));
    return nodes_get(memo, root);
}
