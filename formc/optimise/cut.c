#include "optimise/cut.h"

Network network_create(Arena *arena, int vertex_count) {
    Network network = {
        .arena = arena, .vertex_count = vertex_count, .first = ARENA_NEW(arena, int, vertex_count)};
    for (int v = 0; v < vertex_count; v++)
        network.first[v] = -1;
    return network;
}

void network_connect(Network *n, int tail, int head, int capacity) {
    n->first[tail] = APPEND(n->arena, n->edges, (Edge){head, capacity, n->first[tail]});
    n->first[head] = APPEND(n->arena, n->edges, (Edge){tail, 0, n->first[head]});
}

typedef struct {
    bool *reached;
    int *onward; /* [vertex]: its edge towards the sink */
    int *queue, count;
} Search;

/* Goes backwards from the sink, along edges with room left. */
static bool find_path(const Network *n, Search *s) {
    while (s->count)
        s->reached[s->queue[--s->count]] = false;
    s->queue[s->count++] = SINK;
    s->reached[SINK] = true;
    for (int i = 0; i < s->count && !s->reached[SOURCE]; i++)
        for (int e = n->first[s->queue[i]]; e >= 0; e = n->edges.items[e].next) {
            const int tail = n->edges.items[e].head;
            if (s->reached[tail] || n->edges.items[e ^ 1].capacity == 0)
                continue;
            s->reached[tail] = true;
            s->onward[tail] = e ^ 1;
            s->queue[s->count++] = tail;
        }
    return s->reached[SOURCE];
}

static void augment(Edge *edges, const int *onward) {
    int flow = UNCUTTABLE;
    for (int v = SOURCE; v != SINK; v = edges[onward[v]].head)
        flow = edges[onward[v]].capacity < flow ? edges[onward[v]].capacity : flow;
    for (int v = SOURCE; v != SINK; v = edges[onward[v]].head) {
        edges[onward[v]].capacity -= flow;
        edges[onward[v] ^ 1].capacity += flow;
    }
}

const bool *network_cut(Network *n) {
    Search search = {.reached = ARENA_NEW(n->arena, bool, n->vertex_count),
                     .onward = ARENA_NEW(n->arena, int, n->vertex_count),
                     .queue = ARENA_NEW(n->arena, int, n->vertex_count)};
    while (find_path(n, &search))
        augment(n->edges.items, search.onward);
    return search.reached;
}
