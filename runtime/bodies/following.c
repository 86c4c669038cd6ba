/* The mesh that follows the bodies. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "bodies/bodies.h"
#include "mesh/problem.h"
#include "mesh/simplex.h"

/* Of its volume as meshed: a cell that would keep less is about to fold. */
static const double LEAST_VOLUME = 0.05;

/* The two copies of a periodic vertex must move alike. */
static Vec3 first_copy(const Mesh *mesh, const double *x) {
    double first[3] = {0};
    for (int i = 0; i < mesh->dim; i++)
        first[i] = mesh->high[i] - x[i] < 1e-6 * mesh->period[i] ? x[i] - mesh->period[i] : x[i];
    return vec_load(3, first);
}

void bodies_warp(const Bodies *bodies, const Pose *poses, double *x) {
    const Mesh *mesh = bodies->fem->mesh;
    int dim = mesh->dim;
    const double *start = mesh->x_start;
    for (Local cell = 0; cell < mesh->cells; cell++)
        for (int v = 0; v <= dim; v++, x += dim, start += dim) {
            Vec3 at = first_copy(mesh, start), moved = vec_load(dim, start);
            for (int b = 0; b < bodies->count; b++) {
                const double *share = function_at(bodies->shares[b], cell) + v;
                Vec3 d = pose_displacement(&poses[b], at);
                moved = vec_add(moved, 1,
                                (Vec3){share[0] * d.x, share[dim + 1] * d.y,
                                       share[(dim - 1) * (dim + 1)] * d.z});
            }
            vec_store(dim, moved, x);
        }
}

void bodies_warp_ahead(const Bodies *bodies, double dt, double *x) {
    Pose poses[bodies->count];
    for (int b = 0; b < bodies->count; b++) {
        const Body *body = &bodies->items[b];
        double q[MOTIONS];
        for (int i = 0; i < MOTIONS; i++)
            q[i] = body->state->q[i] + dt * body->state->rates[i];
        poses[b] = rigid_pose(&body->rigid, q);
    }
    bodies_warp(bodies, poses, x);
}

void bodies_set_mesh_velocity(Bodies *bodies, const double *from, const double *to, double dt) {
    const Fem *fem = bodies->fem;
    const TfLagrange *element = fem_element(fem, fem->V);
    int dim = fem->dim, corners = dim + 1;
    double *w = bodies->w_mesh->values, speed[4];
    for (Local cell = 0; cell < fem->mesh->cells;
         cell++, from += corners * dim, to += corners * dim)
        for (int i = 0; i < dim; i++) {
            for (int v = 0; v < corners; v++)
                speed[v] = (to[v * dim + i] - from[v * dim + i]) / dt;
            for (int node = 0; node < element->nodes; node++, w++) {
                *w = 0;
                for (int v = 0; v < corners; v++)
                    *w += element->points[node * corners + v] * speed[v];
            }
        }
}

char *bodies_foresee_fold(Bodies *bodies, double dt) {
    if (!bodies)
        return NULL;
    const Mesh *mesh = bodies->fem->mesh;
    int dim = mesh->dim;
    size_t size = (size_t)(dim + 1) * (size_t)dim;
    double *x = bodies->fem->path->from, least = INFINITY,
           at[3] = {0}; /* between steps it is spare */
    Local worst = 0;
    bodies_warp_ahead(bodies, dt, x);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        double left = simplex_signed_volume(dim, x + (size_t)cell * size) /
                      simplex_signed_volume(dim, mesh->x_start + (size_t)cell * size);
        if (left < least)
            least = left, worst = cell;
    }
    double all = world_min(least);
    if (all >= LEAST_VOLUME)
        return NULL;
    bool mine = world_min(least == all ? world_rank() : world_size()) == world_rank();
    for (int i = 0; i < dim; i++)
        at[i] = world_sum(mine ? mesh->centroid[worst * dim + i] : 0);
    return format_text(
        "the cell at %s is about to fold, with %.2g of its volume left; give the bodies "
        "more room, or mesh them nearer to the middle of their motion",
        point_text(dim, at).text, all);
}
