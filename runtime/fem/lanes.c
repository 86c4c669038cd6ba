#include "fem/lanes.h"

bool lanes_next(const Mesh *mesh, const bool *wanted, Local *next, Lanes *lanes) {
    lanes->count = 0;
    for (; *next < mesh->owned_cells && lanes->count < TF_LANES; ++*next)
        if (!wanted || wanted[*next])
            lanes->cell[lanes->count++] = *next;
    if (lanes->count == 0)
        return false;
    for (int lane = lanes->count; lane < TF_LANES; lane++)
        lanes->cell[lane] = lanes->cell[lane - 1];
    return true;
}

/* A triangle's J is completed by the identity, so that one formula serves both dimensions. */
void lanes_jacobian(const Mesh *mesh, const Lanes *lanes, Jacobian *jacobian) {
    int dim = mesh->dim;
    TfVector x[4 * 3];
    tf_gather(x, mesh->x, lanes->cell, (dim + 1) * dim, (dim + 1) * dim);
    TfVector(*J)[3] = jacobian->J, (*K)[3] = jacobian->inverse;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            J[i][j] = i < dim && j < dim ? x[(j + 1) * dim + i] - x[i] : tf_splat(i == j);
    for (int i = 0, i1 = 1, i2 = 2; i < 3; i1 = i2, i2 = i++)
        for (int j = 0, j1 = 1, j2 = 2; j < 3; j1 = j2, j2 = j++)
            K[j][i] = J[i1][j1] * J[i2][j2] - J[i1][j2] * J[i2][j1];
    TfVector det = J[0][0] * K[0][0] + J[0][1] * K[1][0] + J[0][2] * K[2][0];
    TfVector reciprocal = 1 / det;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            K[i][j] *= reciprocal;
    jacobian->scale = tf_abs(det);
}
