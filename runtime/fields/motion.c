#include "fields/motion.h"

#include <math.h>
#include <string.h>

#include "base/log.h"

const char *motion_name(int dim, int part) {
    static const char *const names[2][MOTIONS] = {
        {"surge", "heave", NULL, NULL, NULL, "pitch"},
        {"surge", "sway", "heave", "roll", "pitch", "yaw"}};
    return names[dim == 3][part];
}

static int part_named(int dim, const char *name) {
    static const char *const others[2][MOTIONS] = {{"x", "y", "", "", "", "rotation angle theta"},
                                                   {"x", "y", "z", "rx", "ry", "rz"}};
    for (int part = 0; part < MOTIONS; part++)
        if (motion_name(dim, part) && (name_matches(name, motion_name(dim, part)) ||
                                       name_matches_any(name, others[dim - 2][part])))
            return part;
    return NONE;
}

int motion_part(int dim, const Node *node, const char *name) {
    int part = part_named(dim, name);
    if (part == NONE)
        fail(EXIT_BAD_INPUT, input_where(node, ""),
             "in 2D the motions are surge, heave and pitch; there is no %s", name);
    return part;
}

/* Columns with no names must be all the translations, and then all the rotations or none. */
static int part_of(int dim, const Record *record, int column) {
    int count = record_columns(record) - 1;
    const char *name = record_name(record, column);
    for (int i = 1; i <= count; i++)
        if (*record_name(record, i))
            return *name ? part_named(dim, name) : NONE;
    if (count != dim && count != 3 * (dim - 1))
        fail(EXIT_BAD_INPUT, record_where(record),
             "it is not clear which motions these %d columns are; give them a header, such as "
             "'t, surge, pitch'",
             count);
    return dim == 2 && column == 3 ? MOTIONS - 1 : column - 1;
}

void motion_read_file(Motion *motion, int dim, const Node *node, const Node *time) {
    if (!input_has(node, "file"))
        return;
    const Record *record = input_record(node, "file");
    const Signal *last = NULL;
    for (int column = 1; column < record_columns(record); column++) {
        int part = part_of(dim, record, column);
        if (part == NONE) {
            log_warning(record_where(record),
                        "column %d, '%s', is no motion in %dD, and is left out", column + 1,
                        record_name(record, column), dim);
            continue;
        }
        if (motion_has(motion, part))
            fail(EXIT_BAD_INPUT, record_where(record),
                 "column %d gives the %s, which is given already", column + 1,
                 motion_name(dim, part));
        motion->signal[part] =
            record_signal(record, column, part < FIRST_ROTATION ? LENGTH : ANGLE);
        last = &motion->signal[part];
    }
    if (!last)
        fail(EXIT_BAD_INPUT, record_where(record), "no column is named for a motion: %s",
             dim == 2 ? "surge, heave or pitch" : "surge, sway, heave, roll, pitch or yaw");
    if (last->t[0] > input_real(time, "tstart") + 1e-9 ||
        last->t[last->count - 1] < input_real(time, "tmax") - 1e-9)
        log_warning(input_where(node, "file"),
                    "the record spans only t = %g to %g; outside that there is no motion",
                    last->t[0], last->t[last->count - 1]);
}

bool motion_has(const Motion *motion, int part) {
    return motion->formula[part] || motion->signal[part].count > 0;
}

bool motion_at(const Motion *motion, const Clock *clock, double *q) {
    const double nowhere[3] = {NAN, NAN, NAN}; /* so a formula of x is refused */
    bool finite = true;
    for (int i = 0; i < MOTIONS; i++) {
        q[i] = motion->formula[i] ? expression_value(input_expression(motion->formula[i], ""),
                                                     nowhere, clock, false)
               : motion->signal[i].count > 0 ? signal_at(&motion->signal[i], clock->t)
                                             : 0;
        finite &= isfinite(q[i]);
    }
    return finite;
}

static bool sample(const Motion *motion, const Clock *clock, double offset, double q[3][MOTIONS]) {
    bool finite = true;
    for (int i = 0; i < 3; i++) {
        Clock at = *clock;
        at.t += (offset + i - 1) * at.dt;
        finite &= motion_at(motion, &at, q[i]);
    }
    return finite;
}

double motion_stencil(const Motion *motion, const Clock *clock, double q[3][MOTIONS]) {
    double offset = 0, t = clock->t, dt = clock->dt;
    for (const Signal *s = motion->signal; s < motion->signal + MOTIONS; s++)
        if (s->count > 0 && t > s->t[0] - dt / 2 && t < s->t[s->count - 1] + dt / 2)
            offset = (fmax(fmin(t, s->t[s->count - 1] - dt), s->t[0] + dt) - t) / dt;
    if (sample(motion, clock, offset, q))
        return offset;
    if (sample(motion, clock, 1, q)) /* a formula need not hold before the start */
        return 1;
    int part = 0;
    while (isfinite(q[0][part] + q[1][part] + q[2][part]))
        part++;
    fail(clock->it > 0 ? EXIT_RUN_FAILED : EXIT_BAD_INPUT, input_where(motion->formula[part], ""),
         "this motion is not finite near t = %g; it must be a function of t alone", t);
}

void motion_rotation(const double *angles, double R[3][3]) {
    memcpy(R, (double[3][3]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 3 * sizeof *R);
    for (int axis = 0; axis < 3; axis++) {
        double c = cos(angles[axis]), s = sin(angles[axis]);
        double *a = R[(axis + 1) % 3], *b = R[(axis + 2) % 3];
        for (int j = 0; j < 3; j++) {
            double turned = c * a[j] - s * b[j];
            b[j] = s * a[j] + c * b[j];
            a[j] = turned;
        }
    }
}
