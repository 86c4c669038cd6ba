/* A body's table: its motion, the fluid's load about its centre of mass, and its tensions. */
#include <stdlib.h>

#include "base/memory.h"
#include "flow/loads.h"
#include "output/probes/probe.h"

enum { GROUPS = 3 }; /* of a value for each motion: displacements, velocities and loads */

static PetscErrorCode create(Probe *probe) {
    static const char *const loads[] = {"Fx", "Fy", "Fz", "Mx", "My", "Mz"};
    const Restraints *restraints = &probe->body->restraints;
    int dim = probe->run.fem->dim, count = 0;
    char **names = NEW(char *, GROUPS *MOTIONS + restraints->count);
    for (int i = 0; i < GROUPS * MOTIONS; i++) {
        const char *motion = motion_name(dim, i % MOTIONS);
        if (motion)
            names[count++] = format_text("%s%s", i < 2 * MOTIONS ? motion : loads[i % MOTIONS],
                                         i / MOTIONS == 1 ? "_velocity" : "");
    }
    for (int i = 0; i < restraints->count; i++)
        names[count++] = format_text("%s_tension", restraints->items[i].name);
    probe_make_table(probe, count, (const char *const *)names);
    while (count > 0)
        free(names[--count]);
    free((void *)names);
    return 0;
}

static PetscErrorCode write_row(Probe *probe, const Clock *clock) {
    const Body *body = probe->body;
    const Fem *fem = probe->run.fem;
    const State *s = body->state;
    double all[GROUPS][MOTIONS], centre[3], viscous[LOADS], twist[MOTIONS], forces[MOTIONS];
    double *row = NEW(double, GROUPS *MOTIONS + body->restraints.count);
    vec_store(3, body->pose.centre, centre);
    loads_sum(fem, probe->run.bodies->pressure, body->hull, centre, all[2]);
    loads_sum(fem, probe->run.bodies->viscosity, body->hull, centre, viscous);
    matrix_apply(body->pose.J, s->rates, twist);
    for (int i = 0; i < MOTIONS; i++) {
        all[0][i] = s->q[i];
        all[1][i] = i < FIRST_ROTATION ? twist[i] : s->rates[i];
        all[2][i] += viscous[i];
    }
    vec_store(3, pose_displacement(&body->pose, body->rigid.centre), all[0]);
    int count = 0;
    for (int i = 0; i < GROUPS * MOTIONS; i++)
        if (motion_name(fem->dim, i % MOTIONS))
            row[count++] = all[i / MOTIONS][i % MOTIONS];
    restraints_pull(&body->restraints, &body->rigid, s->q, s->rates, forces, row + count);
    probe_add_row(probe, clock, count + body->restraints.count, row);
    free(row);
    return 0;
}

const ProbeType body_probe = {"Body", create, write_row, free, NULL};
