#include "output/kink.h"

#include <math.h>
#include <string.h>

#include "fem/array.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"

/* The integral of the pull along a straight line, by Gauss' rule, which is exact for cubics. */
static double head(const Kink *kink, const double *from, const double *to) {
    static const double at[] = {0.21132486540518712, 0.78867513459481288};
    int dim = kink->fem->dim;
    const double *x = mesh_cell_x(kink->fem->mesh, kink->cell);
    double sum = 0;
    for (int q = 0; q < 2; q++) {
        double point[MOST_VERTICES], pull[3];
        for (int v = 0; v <= dim; v++)
            point[v] = from[v] + at[q] * (to[v] - from[v]);
        fem_evaluate(kink->fem, kink->pull, kink->cell, point, pull);
        for (int v = 0; v <= dim; v++)
            sum += (to[v] - from[v]) * array_dot((size_t)dim, pull, x + v * dim) / 2;
    }
    return sum;
}

/* The barycentric step along the plane's normal that raises the level by 1. */
static void find_climb(Kink *kink) {
    size_t dim = (size_t)kink->fem->dim;
    double gradients[MOST_VERTICES * 3], rise[3] = {0};
    mesh_barycentric_gradients(kink->fem->mesh, kink->cell, gradients);
    for (size_t v = 0; v <= dim; v++)
        array_add(dim, kink->level[v], gradients + v * dim, rise);
    for (size_t v = 0; v <= dim; v++)
        kink->climb[v] = array_dot(dim, gradients + v * dim, rise) / array_dot(dim, rise, rise);
}

/* From the middle of the plane towards the foot of the point's perpendicular, as far as the cell
 * goes. */
static void find_foot(const Kink *kink, const double *lambda, double level, double *foot) {
    double way[MOST_VERTICES], share = 1;
    for (int v = 0; v <= kink->fem->dim; v++) {
        way[v] = lambda[v] - level * kink->climb[v] - kink->middle[v];
        if (way[v] < 0)
            share = fmin(share, kink->middle[v] / -way[v]);
    }
    for (int v = 0; v <= kink->fem->dim; v++)
        foot[v] = kink->middle[v] + share * way[v];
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
    *kink = (Kink){fem, fem_find_function(fem, "p_pull"), fem_find_function(fem, "rho"),
                   fem_find_function(fem, "pressure_jump"), .cell = cell};
    array_add((size_t)fem->dim + 1, fem->cut_sign, function_at(fem->cut, cell), kink->level);
    Section section = cut_section(fem->dim, kink->level);
    if (!kink->pull || !(section.rate > 0))
        return false;
    memcpy(kink->middle, section.centroid, sizeof kink->middle);
    find_climb(kink);
    kink->p_plane = excess(kink, f, 1) + excess(kink, f, -1);
    return true;
}

double kink_pressure(const Kink *kink, const double *lambda) {
    double level = array_dot((size_t)kink->fem->dim + 1, kink->level, lambda), foot[MOST_VERTICES];
    double light = kink->rho->outside[kink->cell], rho = light + (level > 0 ? kink->rho->jump : 0);
    find_foot(kink, lambda, level, foot);
    double jump = 0;
    if (kink->jump && kink->jump->shown && kink->jump->space.components == 1 &&
        level * kink->fem->cut_sign > 0)
        fem_evaluate(kink->fem, kink->jump, kink->cell, kink->middle, &jump);
    return kink->p_plane + jump + light * head(kink, kink->middle, foot) +
           rho * head(kink, foot, lambda);
}
