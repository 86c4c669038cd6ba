#include "mesh/simplex.h"

#include <math.h>

/* Fills the cofactors of the edges from vertex 0, and returns the determinant. A triangle takes the
 * unit vector along z as its third edge. */
static double cofactors(int dim, const double *x, double cofactor[3][3]) {
    double edge[3][3] = {{0}, {0}, {0, 0, 1}};
    for (int i = 0; i < dim; i++)
        for (int d = 0; d < dim; d++)
            edge[i][d] = x[(i + 1) * dim + d] - x[d];
    for (int i = 0; i < 3; i++) {
        const double *a = edge[(i + 1) % 3], *b = edge[(i + 2) % 3];
        cofactor[i][0] = a[1] * b[2] - a[2] * b[1];
        cofactor[i][1] = a[2] * b[0] - a[0] * b[2];
        cofactor[i][2] = a[0] * b[1] - a[1] * b[0];
    }
    return edge[0][0] * cofactor[0][0] + edge[0][1] * cofactor[0][1] + edge[0][2] * cofactor[0][2];
}

double simplex_signed_volume(int dim, const double *x) {
    double cofactor[3][3];
    return cofactors(dim, x, cofactor) / (dim == 2 ? 2 : 6);
}

void simplex_gradients(int dim, const double *x, double *gradients) {
    double cofactor[3][3];
    double scale = 1 / cofactors(dim, x, cofactor);
    for (int d = 0; d < dim; d++) {
        gradients[d] = 0;
        for (int i = 0; i < dim; i++) {
            gradients[(i + 1) * dim + d] = scale * cofactor[i][d];
            gradients[d] -= scale * cofactor[i][d];
        }
    }
}

void simplex_centre(int dim, int count, const double *x, double *centre) {
    for (int d = 0; d < dim; d++) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += x[i * dim + d];
        centre[d] = sum / count;
    }
}

double simplex_longest_edge(int dim, const double *x) {
    double longest = 0;
    for (int i = 1; i <= dim; i++)
        for (int j = 0; j < i; j++) {
            double square = 0;
            for (int d = 0; d < dim; d++)
                square += pow(x[i * dim + d] - x[j * dim + d], 2);
            longest = square > longest ? square : longest;
        }
    return sqrt(longest);
}

double simplex_thickness(int dim, const double *x) {
    double gradients[4 * 3], steepest = 0;
    simplex_gradients(dim, x, gradients);
    for (int i = 0; i <= dim; i++) {
        double square = 0;
        for (int d = 0; d < dim; d++)
            square += pow(gradients[i * dim + d], 2);
        if (!isfinite(square))
            return 0;
        steepest = square > steepest ? square : steepest;
    }
    return steepest > 0 ? 1 / (sqrt(steepest) * simplex_longest_edge(dim, x)) : 0;
}
