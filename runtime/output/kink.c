#include "output/kink.h"

#include <string.h>

#include "fem/array.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"

/* Along the straight line from the middle of the plane, by Gauss' rule, which is exact for cubics. */
static double head(const Kink *kink, const double *lambda) {
    static const double at[] = {0.21132486540518712, 0.78867513459481288};
    int dim = kink->fem->dim;
    const double *x = mesh_cell_x(kink->fem->mesh, kink->cell);
    double sum = 0;
    for (int q = 0; q < 2; q++) {
        double point[MOST_VERTICES], pull[3];
        for (int v = 0; v <= dim; v++)
            point[v] = kink->middle[v] + at[q] * (lambda[v] - kink->middle[v]);
        fem_evaluate(kink->fem, kink->pull, kink->cell, point, pull);
        for (int v = 0; v <= dim; v++)
            sum += (lambda[v] - kink->middle[v]) * array_dot((size_t)dim, pull, x + v * dim) / 2;
    }
    return sum;
}

/* What the fluid on the side of the level's `sign` adds to the cell mean of p - kink_pressure. */
static double excess(const Kink *kink, const Function *p, double sign) {
    const Fem *fem = kink->fem;
    const TfQuadrature *rule = &fem->elements->cell_rules[fem->degree + 1];
    double level[MOST_VERTICES] = {0}, lambda[MOST_VERTICES], value, sum = 0;
    array_add(MOST_VERTICES, sign, kink->level, level);
    Simplex pieces[MOST_WET_PIECES];
    for (int i = pieces_wet(fem->dim, level, pieces) - 1; i >= 0; i--)
        for (int q = 0; q < rule->count; q++) {
            simplex_point(&pieces[i], fem->dim + 1, rule->points + q * (fem->dim + 1), lambda);
            fem_evaluate(fem, p, kink->cell, lambda, &value);
            sum += pieces[i].share * rule->weights[q] * (value - kink_pressure(kink, lambda));
        }
    return sum;
}

bool kink_find(const Fem *fem, const Function *f, Local cell, Kink *kink) {
    if (!fem->cut || strcmp(f->name, "p") != 0)
        return false;
    *kink = (Kink){fem, fem_find_function(fem, "p_pull"), fem_find_function(fem, "rho"), .cell = cell};
    array_add((size_t)fem->dim + 1, fem->cut_sign, function_at(fem->cut, cell), kink->level);
    Section section = cut_section(fem->dim, kink->level);
    if (!kink->pull || !(section.rate > 0))
        return false;
    memcpy(kink->middle, section.centroid, sizeof kink->middle);
    kink->p_plane = excess(kink, f, 1) + excess(kink, f, -1);
    return true;
}

double kink_pressure(const Kink *kink, const double *lambda) {
    bool heavy = array_dot((size_t)kink->fem->dim + 1, kink->level, lambda) > 0;
    double rho = kink->rho->outside[kink->cell] + (heavy ? kink->rho->jump : 0);
    return kink->p_plane + rho * head(kink, lambda);
}
