/* Vectors and symmetric matrices of space. In two dimensions the third entries are 0. */
#ifndef TIDEFORM_SURFACE_VECTOR_H
#define TIDEFORM_SURFACE_VECTOR_H

#include <math.h>

#include "mesh/geometry.h"

typedef struct {
    double x, y, z;
} Vec3;

typedef struct {
    double xx, yy, zz, xy, xz, yz;
} Sym3;

static inline Vec3 vec_load(int dim, const double *a) {
    return (Vec3){a[0], a[1], dim == 3 ? a[2] : 0};
}

static inline void vec_store(int dim, Vec3 a, double *to) {
    to[0] = a.x;
    to[1] = a.y;
    if (dim == 3)
        to[2] = a.z;
}

/* a + s b */
static inline Vec3 vec_add(Vec3 a, double s, Vec3 b) {
    return (Vec3){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

static inline Vec3 vec_scale(double s, Vec3 a) {
    return (Vec3){s * a.x, s * a.y, s * a.z};
}

static inline double vec_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double vec_norm(Vec3 a) {
    return sqrt(vec_dot(a, a));
}

static inline Vec3 vec_unit(Vec3 a) {
    return vec_scale(1 / vec_norm(a), a);
}

static inline Vec3 vec_cross(Vec3 a, Vec3 b) {
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* From the centroid of a cell to its vertex i: the same for every periodic image. */
static inline Vec3 vec_to_vertex(const Mesh *mesh, Local cell, int i) {
    int dim = mesh->dim;
    return vec_add(vec_load(dim, mesh_cell_x(mesh, cell) + (ptrdiff_t)i * dim), -1,
                   vec_load(dim, mesh->centroid + (ptrdiff_t)cell * dim));
}

/* Of the linear function with these values at a cell's vertices. */
static inline Vec3 vec_gradient(const Mesh *mesh, Local cell, const double *values) {
    double gradients[4 * 3];
    Vec3 sum = {0};
    mesh_barycentric_gradients(mesh, cell, gradients);
    for (int v = 0; v <= mesh->dim; v++)
        sum = vec_add(sum, values[v], vec_load(mesh->dim, gradients + (ptrdiff_t)v * mesh->dim));
    return sum;
}

static inline Sym3 sym_sum(Sym3 A, Sym3 B) {
    return (Sym3){A.xx + B.xx, A.yy + B.yy, A.zz + B.zz, A.xy + B.xy, A.xz + B.xz, A.yz + B.yz};
}

static inline double sym_trace(const Sym3 *A) {
    return A->xx + A->yy + A->zz;
}

/* A += s (a b^T + b a^T) / 2 */
static inline void sym_add(Sym3 *A, double s, Vec3 a, Vec3 b) {
    A->xx += s * a.x * b.x;
    A->yy += s * a.y * b.y;
    A->zz += s * a.z * b.z;
    A->xy += s / 2 * (a.x * b.y + a.y * b.x);
    A->xz += s / 2 * (a.x * b.z + a.z * b.x);
    A->yz += s / 2 * (a.y * b.z + a.z * b.y);
}

static inline Vec3 sym_apply(const Sym3 *A, Vec3 a) {
    return (Vec3){A->xx * a.x + A->xy * a.y + A->xz * a.z, A->xy * a.x + A->yy * a.y + A->yz * a.z,
                  A->xz * a.x + A->yz * a.y + A->zz * a.z};
}

/* The inverse of A + damping trace(A) I, for least squares whose points may not span the space. It
 * is 0 if A is. */
static inline Sym3 sym_inverse(Sym3 A, double damping) {
    double shift = damping * (A.xx + A.yy + A.zz);
    A.xx += shift;
    A.yy += shift;
    A.zz += shift;
    Sym3 C = {A.yy * A.zz - A.yz * A.yz, A.xx * A.zz - A.xz * A.xz, A.xx * A.yy - A.xy * A.xy,
              A.xz * A.yz - A.xy * A.zz, A.xy * A.yz - A.xz * A.yy, A.xy * A.xz - A.xx * A.yz};
    double determinant = A.xx * C.xx + A.xy * C.xy + A.xz * C.xz;
    double s = determinant > 1e-290 ? 1 / determinant : 0;
    return (Sym3){s * C.xx, s * C.yy, s * C.zz, s * C.xy, s * C.xz, s * C.yz};
}

#endif
