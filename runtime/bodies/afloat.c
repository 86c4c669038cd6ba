/* Bodies in still water. */
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "bodies/bodies.h"
#include "fem/array.h"
#include "fields/initial.h"
#include "fields/waves/sea.h"
#include "flow/loads.h"

double bodies_still_level(Fields *fields) {
    const Fem *fem = fields_fem(fields);
    const Mesh *mesh = fem->mesh;
    const Known *colour = initial_known(fields, "cp");
    if (sea_of_tank(fields) || (colour && sea_of(colour)))
        return (sea_of_tank(fields) ? sea_of_tank(fields) : sea_of(colour))->still;
    if (!colour)
        return 0;
    Clock start = fields_start(fields);
    double *c = NEW(double, mesh->owned_cells), low = mesh->low[fem->dim - 1],
           high = mesh->high[fem->dim - 1];
    known_sample(colour, &start, fem->P0, NULL, mesh->owned_cells, c);
    Sea flat = sea_becalmed(&(Sea){.heading = {1, 0}});
    for (int halvings = 0; halvings < 45; halvings++) {
        double excess = 0;
        flat.still = (low + high) / 2;
        for (Local cell = 0; cell < mesh->owned_cells; cell++)
            excess += mesh->volume[cell] *
                      (sea_wet_share(&flat, 0, fem->dim + 1, fem->dim, mesh_cell_x(mesh, cell)) -
                       c[cell]);
        *(world_sum(excess) < 0 ? &low : &high) = flat.still;
    }
    free(c);
    return flat.still;
}

static void log_balance(const Bodies *bodies, const Body *body, Vec3 g) {
    const Fem *fem = bodies->fem;
    double centre[3], load[LOADS], rise[LOADS], forces[MOTIONS], held[MOTIONS];
    Vec3 up = vec_scale(-1, vec_unit(g));
    vec_store(3, body->pose.centre, centre);
    loads_sum(fem, bodies->buoyancy, body->hull, centre, load);
    loads_sum(fem, bodies->stiffness, body->hull, centre, rise);
    restraints_pull(&body->restraints, &body->rigid, body->state->q, (double[MOTIONS]){0}, held,
                    NULL);
    double weight = body->rigid.mass * vec_norm(g), buoyancy = vec_dot(up, vec_load(3, load));
    double stiffness = vec_dot(up, vec_load(3, rise)), pull = vec_dot(up, vec_load(3, held));
    pose_add_force(&body->pose, body->pose.centre, vec_scale(body->rigid.mass, g), load);
    matrix_apply_transposed(body->pose.J, load, forces);
    array_add(MOTIONS, 1, held, forces);
    double net = buoyancy + pull - weight;
    log_info(
        "Body '%s' in still water: weight %.6g N, buoyancy %.6g N, restraints %.4g N; so %.3g%% of "
        "its weight is out of balance",
        body->name, weight, buoyancy, pull, 100 * fabs(net) / weight);
    if (stiffness * (fem->mesh->high[fem->dim - 1] - fem->mesh->low[fem->dim - 1]) > 1e-6 * weight)
        log_info("  by its waterplane, it would float %.3g m %s", fabs(net) / stiffness,
                 net > 0 ? "higher" : "lower");
    for (int i = 0; i < MOTIONS; i++)
        if (body->free[i])
            log_info("  %s is left with %.4g N%s", motion_name(fem->dim, i), forces[i],
                     i < FIRST_ROTATION ? "" : " m");
}

void bodies_log_balance(const Bodies *bodies) {
    for (int b = 0; bodies && b < bodies->count; b++) {
        Vec3 g = vec_load(bodies->fem->dim, fem_find_constant(bodies->fem, "g")->values);
        if (bodies->items[b].any_free && vec_norm(g) > 0)
            log_balance(bodies, &bodies->items[b], g);
    }
}
