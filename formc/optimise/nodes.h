/* Sets and maps of graph nodes, and walks over the graph. No walk recurses, however deep the graph
 * is, and none depends on addresses, so the compiler's output is reproducible. */
#ifndef FORMC_NODES_H
#define FORMC_NODES_H

#include "arena.h"
#include "graph.h"

/* A growing array in an arena. Starts as {0}. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        int count;                                                                                 \
    }
#define APPEND(arena, list, ...)                                                                   \
    ((list).items =                                                                                \
         arena_grow(arena, (list).items, (list).count, sizeof(__typeof__(*(list).items))),         \
     (list).items[(list).count] = (__VA_ARGS__), (list).count++)

typedef struct {
    const Scalar *key, *value;
} Entry;

/* A map that keeps the order of insertion; without values, a set. Starts as {.arena = arena}. */
typedef struct {
    Arena *arena;
    Entry *items;
    int count;
    int *slots, capacity;
} Nodes;

/* The key's place in `items`, or -1. */
int nodes_find(const Nodes *nodes, const Scalar *key);
/* Null if the key is absent. */
const Scalar *nodes_get(const Nodes *nodes, const Scalar *key);
void nodes_put(Nodes *nodes, const Scalar *key, const Scalar *value);
/* Adds to the key's value, which starts as zero. */
void nodes_accumulate(Graph *graph, Nodes *nodes, const Scalar *key, const Scalar *value);

typedef bool (*Predicate)(void *context, const Scalar *node);

/* Adds the root and all that it uses to `seen`, operands first. A node for which `stop` holds is
 * added without its operands. `stop` may be null. */
void collect(Nodes *seen, const Scalar *root, Predicate stop, void *context);

/* Adds to `found` the outermost nodes under the root for which `wanted` holds. */
void collect_outermost(Nodes *found, const Scalar *root, Predicate wanted, void *context);

/* A node's replacement, or null to keep it. */
typedef const Scalar *(*Replacer)(void *context, const Scalar *node);

/* The root with the keys of `memo` replaced by their values, and other nodes by what `replace`
 * makes of them, outermost first. `replace` may be null. All results are added to `memo`. */
const Scalar *substitute(Graph *graph, Nodes *memo, const Scalar *root, Replacer replace,
                         void *context);

/* The node on the operands' values in `memo`; a leaf as it is. */
const Scalar *rebuild(Graph *graph, const Nodes *memo, const Scalar *node);

#endif
