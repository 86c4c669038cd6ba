/* `formc --elements`: prints the tables of abi/elements.h as a C file that compiles alone. */
#include "tabulate/tabulate.h"

#include "tabulate/dense.h"
#include "tabulate/matrices.h"

#include <stdlib.h>

extern const char *const abi_elements_h[];

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* Each prints the array `name_number`, a row to a line where that fits, and frees it. */
static void write_doubles(FILE *out, const char *name, int number, int rows, int columns,
                          double *values) {
    (void)fprintf(out, "static const double %s_%d[%d * %d] = {", name, number, rows, columns);
    for (int i = 0; i < rows * columns; i++)
        (void)fprintf(out, "%s%.17g,", i % columns % 4 ? " " : "\n    ", values[i] + 0.0);
    (void)fputs("\n};\n", out);
    free(values);
}

static void write_integers(FILE *out, const char *name, int number, int rows, int columns,
                           int *values) {
    (void)fprintf(out, "static const int %s_%d[%d * %d] = {", name, number, rows, columns);
    for (int i = 0; i < rows * columns; i++)
        (void)fprintf(out, "%s%d,", i % columns ? " " : "\n    ", values[i]);
    (void)fputs("\n};\n", out);
    free(values);
}

static void write_evaluate(FILE *out, const char *shape, int dim, int degree) {
    int n = lagrange_count(dim, degree);
    int(*index)[dim + 1] = dense_allocate(n, dim + 1, sizeof(int));
    lagrange_indices(dim, degree, *index);
    (void)fprintf(out,
                  "static void %s_evaluate_%d(const double *lambda, double *phi) {\n"
                  "    double s[%d][%d];\n"
                  "    for (int v = 0; v < %d; v++)\n"
                  "        silvester(%d, lambda[v], s[v]);\n",
                  shape, degree, dim + 1, degree + 1, dim + 1, degree);
    for (int node = 0; node < n; node++) {
        (void)fprintf(out, "    phi[%d] =", node);
        for (int v = 0; v <= dim; v++)
            (void)fprintf(out, " s[%d][%d]%s", v, index[node][v], v < dim ? " *" : ";\n");
    }
    (void)fputs("}\n", out);
    free(index);
}

/* The name of one of a shape's tables. */
typedef struct {
    char text[32];
} TableName;

static TableName table(const char *shape, const char *what) {
    TableName name;
    (void)snprintf(name.text, sizeof name.text, "%s_%s", shape, what);
    return name;
}

static void write_lagrange(FILE *out, const char *shape, int dim, int degree, bool with_mass) {
    int n = lagrange_count(dim, degree);
    double *points = dense_allocate(n, dim + 1, sizeof *points);
    double *means = dense_allocate(n, 1, sizeof *means);
    lagrange_points(dim, degree, points);
    lagrange_means(dim, degree, means);
    (void)fprintf(out, "\n/* P%d on the %s */\n", degree, shape);
    write_doubles(out, table(shape, "nodes").text, degree, n, dim + 1, points);
    write_doubles(out, table(shape, "means").text, degree, 1, n, means);
    if (with_mass)
        write_doubles(out, table(shape, "inverse_mass").text, degree, n, n,
                      reference_inverse_mass(dim, degree));
    write_evaluate(out, shape, dim, degree);
}

static void write_elements(FILE *out, const char *shape, int dim, int max_degree, int max_mass) {
    for (int k = 0; k <= max_degree; k++)
        write_lagrange(out, shape, dim, k, k <= max_mass);
    (void)fprintf(out, "\nstatic const TfLagrange %s_elements[] = {\n", shape);
    for (int k = 0; k <= max_degree; k++) {
        (void)fprintf(out, "    {%d, %d, %d, %s_nodes_%d, %s_means_%d, ", dim, k,
                      lagrange_count(dim, k), shape, k, shape, k);
        if (k <= max_mass)
            (void)fprintf(out, "%s_inverse_mass_%d", shape, k);
        else
            (void)fputs("0", out);
        (void)fprintf(out, ", %s_evaluate_%d},\n", shape, k);
    }
    (void)fputs("};\n", out);
}

static void write_rules(FILE *out, const char *shape, int dim, int max_rule) {
    int degrees[max_rule + 1];
    int counts[max_rule + 1];
    (void)fprintf(out, "\n/* Quadrature on the %s */\n", shape);
    for (int k = 0; k <= max_rule;) {
        Quadrature rule = quadrature_create(dim, k);
        write_doubles(out, table(shape, "points").text, rule.degree, rule.count, dim + 1,
                      rule.points);
        write_doubles(out, table(shape, "weights").text, rule.degree, 1, rule.count, rule.weights);
        do {
            degrees[k] = rule.degree;
            counts[k++] = rule.count;
        } while (k <= rule.degree && k <= max_rule);
    }
    (void)fprintf(out, "static const TfQuadrature %s_rules[] = {\n", shape);
    for (int k = 0; k <= max_rule; k++)
        (void)fprintf(out, "    {%d, %d, %s_points_%d, %s_weights_%d},\n", degrees[k], counts[k],
                      shape, degrees[k], shape, degrees[k]);
    (void)fputs("};\n", out);
}

static void write_velocity_tables(FILE *out, int dim, int k) {
    int n = lagrange_count(dim, k);
    int m = lagrange_count(dim - 1, k);
    int(*facet_nodes)[m] = dense_allocate(dim + 1, m, sizeof(int));
    for (int f = 0; f <= dim; f++)
        lagrange_facet_nodes(dim, k, f, facet_nodes[f]);
    (void)fputs("\n/* The velocity's space */\n", out);
    write_integers(out, "nodes_of_facets", k, dim + 1, m, *facet_nodes);
    write_integers(out, "taylor_powers", k, n, dim, reference_taylor_powers(dim, k));
    write_doubles(out, "taylor_means", k, 1, n, reference_taylor_means(dim, k));
    write_doubles(out, "taylor_from_nodes", k, n, n, reference_taylor_from_nodes(dim, k));
    write_doubles(out, "taylor_to_nodes", k, n, n, reference_taylor_to_nodes(dim, k));
    write_doubles(out, "bdm_trace", k, (dim + 1) * m, dim * n, reference_bdm_trace(dim, k));
    write_doubles(out, "bdm_lift", k, dim * n, (dim + 1) * m, reference_bdm_lift(dim, k));
    write_doubles(out, "bdm_top", k, m, m, reference_bdm_top(dim, k));
    write_doubles(out, "bdm_facet_mass", k, m, m, reference_mass(dim - 1, k));
    write_doubles(out, "bdm_divergence", k, lagrange_count(dim, k - 1), dim * n,
                  reference_divergence(dim, k));
}

static void write_preamble(FILE *out, int dim, int degree) {
    (void)fprintf(out, "/* Written by formc --elements --dim %d --degree %d. Do not edit. */\n\n",
                  dim, degree);
    for (const char *const *line = abi_elements_h; *line; line++)
        (void)fprintf(out, "%s\n", *line);
    (void)fputs("\n/* s[m] = prod_(j < m) (degree lambda - j) / (j + 1) */\n"
                "static inline void silvester(int degree, double lambda, double *s) {\n"
                "    s[0] = 1;\n"
                "    for (int j = 0; j < degree; j++)\n"
                "        s[j + 1] = s[j] * (degree * lambda - j) / (j + 1);\n"
                "}\n",
                out);
}

void elements_write(FILE *out, int dim, int degree) {
    int max_degree = larger(degree + 3, 6);
    int max_rule = 2 * degree + 6;
    write_preamble(out, dim, degree);
    write_elements(out, "cell", dim, max_degree, larger(degree, 4));
    write_elements(out, "facet", dim - 1, max_degree, larger(degree, 4));
    write_rules(out, "cell", dim, max_rule);
    write_rules(out, "facet", dim - 1, max_rule);
    write_velocity_tables(out, dim, degree);
    (void)fprintf(out,
                  "\nconst TfElements tf_elements_%dd_p%d = {\n"
                  "    .dim = %d, .degree = %d,\n"
                  "    .max_degree = %d, .cell = cell_elements, .facet = facet_elements,\n"
                  "    .max_rule = %d, .cell_rules = cell_rules, .facet_rules = facet_rules,\n",
                  dim, degree, dim, degree, max_degree, max_rule);
    (void)fprintf(out,
                  "    .facet_nodes = nodes_of_facets_%d,\n"
                  "    .taylor = {taylor_powers_%d, taylor_means_%d, taylor_from_nodes_%d, "
                  "taylor_to_nodes_%d},\n"
                  "    .bdm = {bdm_trace_%d, bdm_lift_%d, bdm_top_%d, bdm_facet_mass_%d, "
                  "bdm_divergence_%d},\n"
                  "};\n",
                  degree, degree, degree, degree, degree, degree, degree, degree, degree, degree);
}
