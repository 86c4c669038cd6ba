#include "surface/sharp/quadric.h"

#include <math.h>

/* Terms that the outlines leave open, as for a drop in a single cell, become 0. */
static const double RIDGE = 1e-7;

/* The terms in the order a0, a1, a3, a2, a4, a5, so that two dimensions have the first three; and
 * then z, whose factor is 1. */
enum { FIXED = MOST_TERMS, PARTS };

Quadric quadric_begin(int dim, Vec3 origin, Vec3 normal, double scale) {
    Quadric q = {dim,
                 dim == 2 ? 3 : 6,
                 origin,
                 {{-normal.y, normal.x, 0}, {0, 0, 0}, normal},
                 .scale = scale};
    if (dim == 2)
        return q;
    Vec3 helper = fabs(normal.x) < 0.6 ? (Vec3){1, 0, 0} : (Vec3){0, 1, 0};
    q.axis[0] = vec_unit(vec_add(helper, -vec_dot(helper, normal), normal));
    q.axis[1] = vec_cross(normal, q.axis[0]);
    return q;
}

static Vec3 turned(const Quadric *q, Vec3 a) {
    return (Vec3){vec_dot(a, q->axis[0]), vec_dot(a, q->axis[1]), vec_dot(a, q->axis[2])};
}

static Vec3 local_point(const Quadric *q, Vec3 point) {
    return vec_scale(1 / q->scale, turned(q, vec_add(point, -1, q->origin)));
}

static Sym3 local_covariance(const Quadric *q, const Sym3 *C) {
    Vec3 row[3];
    for (int i = 0; i < 3; i++)
        row[i] = vec_scale(1 / (q->scale * q->scale), turned(q, sym_apply(C, q->axis[i])));
    return (Sym3){row[0].x, row[1].y, row[2].z, row[0].y, row[0].z, row[1].z};
}

static void means(const Quadric *q, Vec3 centre, const Sym3 *covariance, double *f) {
    Vec3 p = local_point(q, centre);
    Sym3 M = local_covariance(q, covariance);
    sym_add(&M, 1, p, p);
    double zz = M.zz / (q->dim - 1);
    const double all[PARTS] = {1, p.x, (M.xx + zz) / 2, p.y, M.xy, (M.yy + zz) / 2, p.z};
    for (int i = 0; i < PARTS; i++)
        f[i] = all[i];
}

static void gradients(const Quadric *q, Vec3 p, Vec3 *g) {
    double z = p.z / (q->dim - 1);
    const Vec3 all[PARTS] = {{0},           {1, 0, 0},   {p.x, 0, z}, {0, 1, 0},
                             {p.y, p.x, 0}, {0, p.y, z}, {0, 0, 1}};
    for (int i = 0; i < PARTS; i++)
        g[i] = all[i];
}

void quadric_add_height(Quadric *q, double weight, Vec3 centre, const Sym3 *covariance) {
    double f[PARTS];
    means(q, centre, covariance, f);
    for (int i = 0; i < q->terms; i++) {
        for (int j = i; j < q->terms; j++)
            q->A[i][j] += weight * f[i] * f[j];
        q->a[i] -= weight * f[i] * f[FIXED];
    }
}

void quadric_add_slopes(Quadric *q, double weight, Vec3 centre, const Sym3 *covariance) {
    Vec3 g[PARTS];
    Sym3 C = local_covariance(q, covariance);
    gradients(q, local_point(q, centre), g);
    for (int i = 1; i < q->terms; i++) {
        Vec3 row = vec_scale(weight, sym_apply(&C, g[i]));
        for (int j = i; j < q->terms; j++)
            q->A[i][j] += vec_dot(row, g[j]);
        q->a[i] -= vec_dot(row, g[FIXED]);
    }
}

/* Gauss' elimination on the upper triangle. Gaps may weigh negatively, hence the guard. */
void quadric_solve(Quadric *q) {
    for (int k = 0; k < q->terms; k++) {
        q->A[k][k] = fabs(q->A[k][k]) + RIDGE;
        for (int i = k + 1; i < q->terms; i++) {
            double factor = q->A[k][i] / q->A[k][k];
            for (int j = i; j < q->terms; j++)
                q->A[i][j] -= factor * q->A[k][j];
            q->a[i] -= factor * q->a[k];
        }
    }
    for (int k = q->terms - 1; k >= 0; k--) {
        for (int j = k + 1; j < q->terms; j++)
            q->a[k] -= q->A[k][j] * q->a[j];
        q->a[k] /= q->A[k][k];
    }
}

static Vec3 local_gradient(const Quadric *q, Vec3 point) {
    Vec3 g[PARTS];
    gradients(q, local_point(q, point), g);
    for (int i = 0; i < q->terms; i++)
        g[FIXED] = vec_add(g[FIXED], q->a[i], g[i]);
    return g[FIXED];
}

double quadric_height(const Quadric *q, Vec3 centre, const Sym3 *covariance) {
    double f[PARTS];
    means(q, centre, covariance, f);
    for (int i = 0; i < q->terms; i++)
        f[FIXED] += q->a[i] * f[i];
    return q->scale * f[FIXED] / vec_norm(local_gradient(q, centre));
}

Vec3 quadric_normal(const Quadric *q, Vec3 point) {
    Vec3 g = vec_unit(local_gradient(q, point));
    return vec_add(vec_add(vec_scale(g.x, q->axis[0]), g.y, q->axis[1]), g.z, q->axis[2]);
}

/* div(grad phi / |grad phi|) */
double quadric_curvature(const Quadric *q, Vec3 point) {
    const double *a = q->a;
    Vec3 foot = vec_add(point, -quadric_height(q, point, &(Sym3){0}), quadric_normal(q, point));
    Vec3 g = local_gradient(q, foot), n = vec_unit(g);
    Sym3 H = {.xx = a[2], .yy = a[5], .zz = (a[2] + a[5]) / (q->dim - 1), .xy = a[4]};
    return (H.xx + H.yy + H.zz - vec_dot(n, sym_apply(&H, n))) / (vec_norm(g) * q->scale);
}
