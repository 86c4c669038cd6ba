/* A rigid motion that the case prescribes, by formulas of t or by a record. Its six parts are the
 * translations along x, y and z, and the rotations about them. In 2D it has parts 0, 1 and 5. */
#ifndef TIDEFORM_MOTION_H
#define TIDEFORM_MOTION_H

#include "fields/fields.h"
#include "input/record.h"

enum { FIRST_ROTATION = 3, MOTIONS = 6 };

typedef struct {
    const Node *formula[MOTIONS]; /* C++, or null */
    Signal signal[MOTIONS];       /* or these, where they have a count */
} Motion;

/* surge, sway, heave, roll, pitch or yaw; null for a part that 2D lacks. */
const char *motion_name(int dim, int part);

/* The part with this name, which `node` holds. Fails if 2D lacks it. Collective. */
int motion_part(int dim, const Node *node, const char *name);

/* Takes the parts that have no formula from the record that `file` names, if it does. Collective.
 */
void motion_read_file(Motion *motion, int dim, const Node *node, const Node *time);

bool motion_has(const Motion *motion, int part);

/* Sets q[MOTIONS] at the clock's time, and returns whether all are finite. */
bool motion_at(const Motion *motion, const Clock *clock, double *q);

/* Sets q[3][MOTIONS] at three times that are a step apart. The middle one is the clock's, unless
 * the motion starts or ends within a step of it; the result is its offset, in steps. Collective. */
double motion_stencil(const Motion *motion, const Clock *clock, double q[3][MOTIONS]);

/* R = Rz(yaw) Ry(pitch) Rx(roll), from angles[3]. */
void motion_rotation(const double *angles, double R[3][3]);

#endif
