/* The minimum cut of a flow network, by shortest augmenting paths. */
#ifndef FORMC_CUT_H
#define FORMC_CUT_H

#include "optimise/nodes.h"

enum { SOURCE = 0, SINK = 1, UNCUTTABLE = 1 << 29 };

typedef struct {
    int head, capacity;
    int next; /* the next edge with the same tail, or -1 */
} Edge;

typedef struct {
    Arena *arena;
    int vertex_count;
    int *first;       /* [vertex]: its first edge, or -1 */
    LIST(Edge) edges; /* edge e ^ 1 is the reverse of edge e */
} Network;

Network network_create(Arena *arena, int vertex_count);
void network_connect(Network *network, int tail, int head, int capacity);

/* For each vertex, whether it is on the sink's side of the minimum cut nearest to the sink. */
const bool *network_cut(Network *network);

#endif
