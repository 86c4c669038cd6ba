/* BlendedField, MinField and MaxField: the functions that two fields share, combined. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fields/types.h"

typedef struct {
    const Known *a, *b;
    const Known *weight;              /* of b in a blend, or else null */
    double (*choose)(double, double); /* what else makes one of the two */
} Pair;

/* Unlike fmin and fmax, these pass a NaN on, to be reported. */
static double lesser(double a, double b) {
    return a < b || isnan(a) ? a : b;
}

static double greater(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

static double product(double a, double b) {
    return a * b;
}

static void evaluate(const Known *known, const Clock *clock, int count, const double *x,
                     double *values) {
    const Pair *pair = known->data;
    int n = count * known->components;
    double *other = NEW(double, n + count), *weight = other + n;
    pair->a->evaluate(pair->a, clock, count, x, values);
    pair->b->evaluate(pair->b, clock, count, x, other);
    if (pair->weight)
        pair->weight->evaluate(pair->weight, clock, count, x, weight);
    for (int i = 0; i < n; i++)
        values[i] = pair->weight ? values[i] + weight[i % count] * (other[i] - values[i])
                                 : pair->choose(values[i], other[i]);
    free(other);
}

/* Colours know their own means, and a blend's weight varies slowly. */
static double blended_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Pair *pair = known->data;
    double a = known_mean(pair->a, clock, corners, x), b = known_mean(pair->b, clock, corners, x);
    return a == b ? a : a + known_mean(pair->weight, clock, corners, x) * (b - a);
}

/* The union or the intersection of two colours needs sampling only where both are cut. */
static double extreme_mean(const Known *known, const Clock *clock, int corners, const double *x) {
    const Pair *pair = known->data;
    double a = known_mean(pair->a, clock, corners, x), b = known_mean(pair->b, clock, corners, x);
    if (a == 0 || a == 1 || b == 0 || b == 1)
        return pair->choose(a, b);
    return (known->depends_on_time ? known_rough_mean : known_sampled_mean)(known, clock, corners,
                                                                            x);
}

static Known paired(Fields *fields, Pair pair) {
    Pair *kept = fields_allocate(fields, sizeof pair);
    *kept = pair;
    Known known = {pair.a->components, .evaluate = evaluate, .data = kept};
    known.depends_on_time = pair.a->depends_on_time || pair.b->depends_on_time ||
                            (pair.weight && pair.weight->depends_on_time);
    known.is_colour = !pair.weight && pair.a->is_colour && pair.b->is_colour;
    if (known.is_colour)
        known.mean = extreme_mean;
    else if (pair.weight && (pair.a->mean || pair.b->mean))
        known.mean = blended_mean;
    return known;
}

const Known *fields_product(Fields *fields, const Known *a, const Known *b) {
    return fields_keep(fields, paired(fields, (Pair){a, b, .choose = product}), a->where);
}

/* field0 and field1 each name a whole field, or one function as field/function. */
static const Known *function_of(Fields *fields, const Node *node, const char *key, int i,
                                const char **name) {
    const char *text = input_string(node, key), *slash = strrchr(text, '/');
    if (fields_function_of(fields, text, 0, name))
        return fields_function_of(fields, text, i, name);
    const Known *known = fields_find(fields, node, key, 0);
    *name = slash + 1;
    return i == 0 ? known : NULL;
}

static void combine(Fields *fields, const Node *node, Pair pair) {
    const char *name, *other;
    int shared = 0;
    bool lone = !function_of(fields, node, "field0", 1, &name) &&
                !function_of(fields, node, "field1", 1, &name);
    for (int i = 0; (pair.a = function_of(fields, node, "field0", i, &name)); i++)
        for (int j = 0; (pair.b = function_of(fields, node, "field1", j, &other)); j++)
            if ((lone || !strcmp(name, other)) && pair.a->components == pair.b->components) {
                fields_add(fields, node, name, paired(fields, pair));
                shared++;
            }
    if (!shared)
        fail(EXIT_BAD_INPUT, input_where(node, "field1"),
             "'%s' and '%s' have no function in common", input_string(node, "field0"),
             input_string(node, "field1"));
}

void make_blended_field(Fields *fields, const Fem *fem, const Node *node) {
    (void)fem;
    combine(fields, node, (Pair){.weight = fields_find(fields, node, "blending_function", 1)});
}

void make_extreme_field(Fields *fields, const Fem *fem, const Node *node) {
    (void)fem;
    combine(fields, node, (Pair){.choose = input_is(node, "type", "MinField") ? lesser : greater});
}
