#include "bodies/rigid.h"

#include <string.h>

#include "fem/array.h"

static Vec3 turn(const double R[3][3], Vec3 a) {
    return (Vec3){vec_dot(vec_load(3, R[0]), a), vec_dot(vec_load(3, R[1]), a),
                  vec_dot(vec_load(3, R[2]), a)};
}

static Vec3 turn_back(const double R[3][3], Vec3 a) {
    return vec_add(vec_add(vec_scale(a.x, vec_load(3, R[0])), a.y, vec_load(3, R[1])), a.z,
                   vec_load(3, R[2]));
}

Vec3 pose_displacement(const Pose *pose, Vec3 x) {
    Vec3 arm = vec_add(x, -1, pose->pivot);
    return vec_add(pose->shift, 1, vec_add(turn(pose->R, arm), -1, arm));
}

/* Each angle turns about its axis as the later rotations leave that. */
Pose rigid_pose(const Rigid *rigid, const double *q) {
    Pose pose = {.pivot = rigid->pivot, .shift = vec_load(3, q)};
    motion_rotation(q + FIRST_ROTATION, pose.R);
    pose.centre = pose_place(&pose, rigid->centre);
    Vec3 arm = vec_add(pose.centre, -1, vec_add(pose.pivot, 1, pose.shift));
    const Vec3 axes[] = {
        {pose.R[0][0], pose.R[1][0], pose.R[2][0]}, {-sin(q[5]), cos(q[5]), 0}, {0, 0, 1}};
    for (int j = 0; j < 3; j++) {
        double column[MOTIONS];
        vec_store(3, vec_cross(axes[j], arm), column);
        vec_store(3, axes[j], column + 3);
        pose.J[j][j] = 1;
        for (int i = 0; i < MOTIONS; i++)
            pose.J[i][FIRST_ROTATION + j] = column[i];
    }
    return pose;
}

Vec3 pose_velocity(const Pose *pose, const double *twist, Vec3 x) {
    return vec_add(vec_load(3, twist), 1,
                   vec_cross(vec_load(3, twist + 3), vec_add(x, -1, pose->centre)));
}

void pose_add_force(const Pose *pose, Vec3 x, Vec3 force, double *load) {
    vec_store(3, vec_add(vec_load(3, load), 1, force), load);
    vec_store(3, vec_add(vec_load(3, load + 3), 1, vec_cross(vec_add(x, -1, pose->centre), force)),
              load + 3);
}

void matrix_apply(const double (*A)[MOTIONS], const double *x, double *y) {
    for (int i = 0; i < MOTIONS; i++)
        y[i] = array_dot(MOTIONS, A[i], x);
}

void matrix_apply_transposed(const double (*A)[MOTIONS], const double *x, double *y) {
    memset(y, 0, MOTIONS * sizeof *y);
    for (int i = 0; i < MOTIONS; i++)
        array_add(MOTIONS, x[i], A[i], y);
}

bool matrix_invert_free(Matrix6 A, const bool *free) {
    for (int i = 0; i < MOTIONS; i++)
        for (int j = 0; j < MOTIONS; j++)
            A[i][j] *= free[i] && free[j];
    for (int k = 0; k < MOTIONS; k++) {
        double pivot = A[k][k];
        if (!free[k])
            continue;
        if (!(pivot > 0))
            return false;
        A[k][k] = 1;
        for (int j = 0; j < MOTIONS; j++)
            A[k][j] /= pivot;
        for (int i = 0; i < MOTIONS; i++) {
            double factor = A[i][k];
            if (i == k)
                continue;
            A[i][k] = 0;
            array_add(MOTIONS, -factor, A[k], A[i]);
        }
    }
    return true;
}

static Vec3 angular_momentum(const Rigid *rigid, const Pose *pose, const double *spin) {
    return turn(pose->R, sym_apply(&rigid->inertia, turn_back(pose->R, vec_load(3, spin))));
}

void rigid_inertial_load(const Rigid *rigid, const Pose *pose, const double *twist,
                         const double *change, double *load) {
    Vec3 gyroscopic = vec_cross(vec_load(3, twist + 3), angular_momentum(rigid, pose, twist + 3));
    vec_store(3, vec_scale(rigid->mass, vec_load(3, change)), load);
    vec_store(3, vec_add(angular_momentum(rigid, pose, change + 3), 1, gyroscopic), load + 3);
}

void rigid_mass_matrix(const Rigid *rigid, const Pose *pose, Matrix6 M) {
    for (int j = 0; j < MOTIONS; j++) {
        double change[MOTIONS], load[MOTIONS];
        for (int i = 0; i < MOTIONS; i++)
            change[i] = pose->J[i][j];
        rigid_inertial_load(rigid, pose, (double[MOTIONS]){0}, change, load);
        matrix_apply_transposed(pose->J, load, M[j]);
    }
}

/* J q'' + J' q', with J' by a difference over a turn of about 1e-5. */
void rigid_acceleration(const Rigid *rigid, const double *q, const double *rates,
                        const double *accelerations, double *change) {
    const Pose pose = rigid_pose(rigid, q);
    double h = 1e-5 / (vec_norm(vec_load(3, rates + FIRST_ROTATION)) + 1e-5), near[MOTIONS],
           twist[MOTIONS];
    matrix_apply(pose.J, accelerations, change);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int i = 0; i < MOTIONS; i++)
            near[i] = q[i] + sign * h * rates[i];
        const Pose beside = rigid_pose(rigid, near);
        matrix_apply(beside.J, rates, twist);
        array_add(MOTIONS, sign / (2 * h), twist, change);
    }
}
