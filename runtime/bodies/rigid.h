/* The mechanics of one rigid body. Its coordinates q are those of fields/motion.h: how far its
 * pivot has gone from where it was meshed, and its roll, pitch and yaw. A twist is the velocity of
 * the centre of mass and the spin, and a load the force and the moment about that centre. In 2D all
 * lies in the plane of x and y. */
#ifndef TIDEFORM_RIGID_H
#define TIDEFORM_RIGID_H

#include "fields/motion.h"
#include "surface/vector.h"

typedef double Matrix6[MOTIONS][MOTIONS];

typedef struct {
    double mass;
    Sym3 inertia;       /* about the centre of mass, as meshed */
    Vec3 centre, pivot; /* as meshed */
} Rigid;

/* Where a body is. */
typedef struct {
    double R[3][3];
    Vec3 pivot, shift, centre; /* the first as meshed */
    Matrix6 J;                 /* twist = J dq/dt */
} Pose;

Pose rigid_pose(const Rigid *rigid, const double *q);

/* How far the point that was meshed at x has moved, and where it is. */
Vec3 pose_displacement(const Pose *pose, Vec3 x);
static inline Vec3 pose_place(const Pose *pose, Vec3 x) {
    return vec_add(x, 1, pose_displacement(pose, x));
}

/* The velocity of the point that is now at x. */
Vec3 pose_velocity(const Pose *pose, const double *twist, Vec3 x);

/* Adds a force at the point x to a load. */
void pose_add_force(const Pose *pose, Vec3 x, Vec3 force, double *load);

/* y = A x, or A^T x. */
void matrix_apply(const double (*A)[MOTIONS], const double *x, double *y);
void matrix_apply_transposed(const double (*A)[MOTIONS], const double *x, double *y);

/* Replaces A, which is symmetric and positive there, by the inverse of its free rows and columns,
 * with zeros for the rest. False if that does not exist. */
bool matrix_invert_free(Matrix6 A, const bool *free);

/* J^T M J, with M the mass and the inertia. */
void rigid_mass_matrix(const Rigid *rigid, const Pose *pose, Matrix6 M);

/* The twist's rate of change, for the rates[] and accelerations[] of q. */
void rigid_acceleration(const Rigid *rigid, const double *q, const double *rates,
                        const double *accelerations, double *change);

/* The load that it takes to give a body with this twist that change of it. */
void rigid_inertial_load(const Rigid *rigid, const Pose *pose, const double *twist,
                         const double *change, double *load);

#endif
