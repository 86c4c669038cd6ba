#include "fields/shaking.h"

struct Shaking {
    int dim;
    Motion motion;
    double *acceleration, *turn[3]; /* R, and its first two derivatives */
};

static void read_formulas(Motion *motion, int dim, const Node *node) {
    const Node *translation = input_at(node, "translation"), *rotation = input_at(node, "rotation");
    int angles = input_count(rotation);
    if (angles != 0 && angles != 2 * dim - 3)
        fail(EXIT_BAD_INPUT, input_where(node, "rotation"), "in %dD the rotation is %s", dim,
             dim == 2 ? "one angle" : "three angles: [roll, pitch, yaw]");
    for (int i = 0; i < input_count(translation); i++)
        motion->formula[i] = input_item(translation, i);
    for (int i = 0; i < angles; i++)
        motion->formula[MOTIONS - angles + i] = input_item(rotation, i);
}

Shaking *shaking_create(Fem *fem, Fields *fields) {
    static const char *const names[] = {"tank_turn", "tank_turn_rate", "tank_turn_acceleration"};
    const Node *root = fields_root(fields), *node = input_find(root, "tank_motion");
    if (!node)
        return NULL;
    Shaking *s = fields_allocate(fields, sizeof *s);
    s->dim = fem->dim;
    read_formulas(&s->motion, s->dim, node);
    motion_read_file(&s->motion, s->dim, node, input_at(root, "time"));
    input_reals(node, "centre", fem_constant(fem, "tank_centre", s->dim)->values, s->dim);
    s->acceleration = fem_constant(fem, "tank_acceleration", s->dim)->values;
    for (int i = 0; i < 3; i++)
        s->turn[i] = fem_constant(fem, names[i], s->dim * s->dim)->values;
    return s;
}

/* Differences over the step give a jerk in the motion its whole impulse, and calm a noisy record.
 */
void shaking_update(const Shaking *s, const Clock *clock) {
    if (!s)
        return;
    double q[3][MOTIONS], R[3][3][3], dt = clock->dt;
    double back = -motion_stencil(&s->motion, clock, q) * dt;
    for (int i = 0; i < 3; i++)
        motion_rotation(q[i] + FIRST_ROTATION, R[i]);
    for (int i = 0; i < s->dim; i++) {
        s->acceleration[i] = (q[0][i] - 2 * q[1][i] + q[2][i]) / (dt * dt);
        for (int j = 0; j < s->dim; j++) {
            double first = (R[2][i][j] - R[0][i][j]) / (2 * dt);
            double second = (R[0][i][j] - 2 * R[1][i][j] + R[2][i][j]) / (dt * dt);
            s->turn[0][i * s->dim + j] = R[1][i][j] + back * (first + back * second / 2);
            s->turn[1][i * s->dim + j] = first + back * second;
            s->turn[2][i * s->dim + j] = second;
        }
    }
}
