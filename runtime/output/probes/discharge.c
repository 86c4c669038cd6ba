/* Discharge: the flux of fluid 0 through a plane, and the volume that has passed. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "output/probes/section.h"

enum { DISCHARGE, VOLUME, COLUMNS };

typedef struct {
    Plane plane;
    double *now; /* [COLUMNS]; a checkpoint holds them */
} Gate;

/* The integral of w . normal over the simplex with these corners of the polygon. */
static double flux_through(const Fem *fem, Local cell, const double *const *corners,
                           const double *normal) {
    const TfQuadrature *rule = &fem->elements->facet_rules[fem->degree];
    const Function *w = fem_find_function(fem, "w");
    double x[3][3] = {{0}, {0}, {0, 0, 1}}, area[3], sum = 0;
    for (int i = 0; i < fem->dim; i++) {
        cell_point(fem->mesh, cell, corners[i], x[i]);
        for (int j = 0; i > 0 && j < 3; j++)
            x[i][j] -= x[0][j];
    }
    cross3(x[1], x[2], area);
    for (int q = 0; q < rule->count; q++) {
        double lambda[4] = {0}, velocity[3] = {0};
        for (int i = 0; i < fem->dim; i++)
            for (int v = 0; v <= fem->dim; v++)
                lambda[v] += rule->points[q * fem->dim + i] * corners[i][v];
        fem_evaluate(fem, w, cell, lambda, velocity);
        sum += rule->weights[q] * dot3(velocity, normal);
    }
    return sum * sqrt(dot3(area, area)) / (fem->dim - 1);
}

static double discharge_in(const Fem *fem, Local cell, const Plane *plane, double c) {
    Polygon wet = section_of_cell(fem->mesh, cell, plane);
    if (fem->cut && c < 1) {
        polygon_clip(&wet, function_at(fem->cut, cell));
        c = 1;
    }
    double sum = 0;
    for (int i = fem->dim - 1; i < wet.count; i++) {
        const double *corners[] = {wet.lambda[0], wet.lambda[i], wet.lambda[i - 1]};
        sum += flux_through(fem, cell, corners, plane->normal);
    }
    return c * sum;
}

static PetscErrorCode follow(Probe *probe, const Clock *clock) {
    const Fem *fem = probe->run.fem;
    const Gate *gate = probe->state;
    const double *c = fem_find_function(fem, "c")->values;
    double sum = 0;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++)
        sum += c[cell] > 0 ? discharge_in(fem, cell, &gate->plane, c[cell]) : 0;
    PetscCall(probe_sum(probe, 1, &sum));
    gate->now[VOLUME] += clock->it > 0 ? clock->dt * (gate->now[DISCHARGE] + sum) / 2 : 0;
    gate->now[DISCHARGE] = sum;
    return 0;
}

static PetscErrorCode create(Probe *probe) {
    Fem *fem = probe->run.fem;
    Gate *gate = probe->state = NEW(Gate, 1);
    gate->plane = section_read_plane(probe);
    bool met = false;
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++)
        met |= section_of_cell(fem->mesh, cell, &gate->plane).count > 0;
    if (!world_any(met))
        probe_refuse_point(probe, input_where(probe->input, "plane_point"),
                           "within its limits, the plane", fem->dim, gate->plane.point);
    gate->now = fem_state(fem, "discharge", probe->label.name, COLUMNS);
    probe_make_table(probe, COLUMNS, (const char *[]){"discharge", "volume"});
    return 0;
}

static PetscErrorCode write_row(Probe *probe, const Clock *clock) {
    probe_add_row(probe, clock, COLUMNS, ((Gate *)probe->state)->now);
    return 0;
}

const ProbeType discharge_probe = {"Discharge", create, write_row, free, follow};
