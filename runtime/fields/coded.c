/* Known functions from numbers and from the user's code. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fields/types.h"

static void evaluate_code(const Known *known, const Clock *clock, int count, const double *x,
                          double *values) {
    const Expression *const *code = known->data;
    for (int c = 0; c < known->components; c++, values += count)
        expression_values(code[c], count, x, known->fem->dim, clock, true, values);
}

/* `code` is one expression, or a list of them. */
static Known coded(Fields *fields, const Node *code, int components) {
    const Expression **expressions = fields_allocate(fields, (size_t)components * sizeof(void *));
    Known known = {components, .evaluate = evaluate_code, .data = (void *)expressions};
    for (int c = 0; c < components; c++) {
        expressions[c] = input_expression(input_item(code, c), "");
        known.depends_on_time |= expression_depends_on_time(expressions[c]);
    }
    return known;
}

const Known *fields_code(Fields *fields, const Node *code) {
    return fields_keep(fields, coded(fields, code, 1), input_where(code, ""));
}

void make_coded_field(Fields *fields, const Fem *fem, const Node *node) {
    int components = input_is(node, "type", "VectorField") ? fem->dim : 1;
    fields_add(fields, node, input_string(node, "variable_name"),
               coded(fields, input_at(node, "cpp_code"), components));
}

static void evaluate_number(const Known *known, const Clock *clock, int count, const double *x,
                            double *values) {
    (void)clock, (void)x;
    for (int i = 0; i < count; i++)
        values[i] = *(const double *)known->data;
}

static double mean_of_number(const Known *known, const Clock *clock, int corners, const double *x) {
    (void)clock, (void)corners, (void)x;
    return *(const double *)known->data;
}

const Known *fields_number(Fields *fields, double value, Where where) {
    double *number = fields_allocate(fields, sizeof value);
    *number = value;
    Known known = {1, .evaluate = evaluate_number, .mean = mean_of_number, .data = number};
    return fields_keep(fields, known, where);
}

static void evaluate_component(const Known *known, const Clock *clock, int count, const double *x,
                               double *values) {
    const Known *vector = known->data;
    double *all = NEW(double, count * vector->components);
    vector->evaluate(vector, clock, count, x, all);
    memcpy(values, all + (size_t)count * (size_t)known->part, (size_t)count * sizeof *values);
    free(all);
}

const Known *fields_component(Fields *fields, const Known *vector, int component) {
    Known known = {1, vector->depends_on_time, .evaluate = evaluate_component,
                   .data = (void *)vector, .part = component};
    return fields_keep(fields, known, vector->where);
}

const Known *known_whole(const Known *known) {
    return known->evaluate == evaluate_component ? known->data : known;
}

const Known *fields_quick(Fields *fields, const Known *known) {
    if (known->mean || !known->depends_on_time)
        return known;
    Known quick = *known;
    quick.mean = known_rough_mean;
    return fields_keep(fields, quick, known->where);
}
