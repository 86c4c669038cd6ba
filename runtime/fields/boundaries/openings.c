#include "fields/boundaries/openings.h"

#include <math.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fem/usage.h"
#include "fields/start_colour.h"

static const double STEEP = 0.5;     /* the least cosine with "up" of a facet that is a top */
static const double ALIGNED = 0.999; /* of the normal's square, for components along it */

double openings_count(const Region *region, const bool *closed) {
    double count = 0;
    for (Local i = 0; i < region->count; i++)
        count += !closed[region->facets[i]];
    return world_sum(count);
}

/* The cosine between the outward normal and "up"; NaN without gravity. */
static double upwardness(const Fem *fem, Local facet) {
    const double *g = fem_find_constant(fem, "g")->values;
    size_t dim = (size_t)fem->dim;
    return -array_dot(dim, g, &fem->mesh->normal[facet * dim]) / sqrt(array_dot(dim, g, g));
}

/* Why an open facet with conditions on its components may have been meant as a wall, or null. */
static const char *doubt(const Fem *fem, const Region *region, const bool *closed) {
    bool oblique = false, slips = false, low = false, partly = false;
    for (Local k = 0; k < region->count; k++) {
        Local f = region->facets[k];
        double through = 0;
        for (int i = 0; i < fem->dim; i++) {
            const Condition *u = &region->u[i];
            through += u->fixed || u->tight ? 0 : PetscSqr(fem->mesh->normal[f * fem->dim + i]);
            slips |= u->length && !u->tight;
        }
        partly |= closed[f];
        oblique |= !closed[f] && through < ALIGNED;
        low |= !closed[f] && upwardness(fem, f) < STEEP;
    }
    if (world_any(oblique))
        return "they are oblique to the components that have a value";
    if (world_any(partly))
        return "the component across them has no value";
    if (world_any(slips))
        return "a Robin condition does not hold the fluid back";
    return world_any(low) ? "the component across them has no value, so gravity drains them" : NULL;
}

static void check_pressure(const Fem *fem, Region *region, bool open) {
    Where where = input_where(region->node, "p");
    if (open && !region->p)
        log_warning(where,
                    "this condition on p has no effect: region '%s' is open, so p is 0 there "
                    "unless it is given a value",
                    region->name);
    if (open && region->p && !fem_form_uses(fem, "momentum_rhs", "p_beyond"))
        log_warning(where,
                    "the pressure of region '%s' has no effect: this build's momentum equation "
                    "lacks the term in p_beyond of the stock viscosity.form",
                    region->name);
    if (!open && region->p) {
        log_warning(where,
                    "the pressure of region '%s' has no effect, since the flow through it is "
                    "given; make it an OpenOutletBoundary, or set solver/pressure_reference",
                    region->name);
        region->p = NULL;
    }
}

void openings_check(const Fem *fem, Region *region, const bool *closed) {
    double open = openings_count(region, closed);
    if (input_has(region->node, "p"))
        check_pressure(fem, region, open > 0);
    if (open == 0 || region->kind != BY_COMPONENT || region->p)
        return;
    const char *why = doubt(fem, region, closed);
    if (why)
        log_warning(input_where(region->node, "name"),
                    "region '%s' is open on %.0f of its %.0f facets, and fluid passes there: %s. "
                    "For a wall use FreeSlip or enforce_zero_flux; for an opening, give it its p",
                    region->name, open, world_sum(region->count), why);
}

/* ---- The colour that flows in */

/* Whether any of the facets starts in the colour `air`, and whether all do. */
static void survey_air(Fields *fields, const Local *facets, Local count, double air, bool *any,
                       bool *all) {
    double *c = start_colour_behind(fields, facets, count);
    *any = false, *all = true;
    for (Local i = 0; i < count; i++) {
        *any |= fabs(c[i] - air) < 0.5;
        *all &= fabs(c[i] - air) < 1e-6;
    }
    *any = world_any(*any);
    *all = !world_any(!*all);
    free(c);
}

/* The colour of the cell inside would make a spring of any splash that touches the opening. What
 * lies beyond is taken to be air if the opening starts dry, or is a top that starts partly dry. */
void openings_admit_air(Fields *fields, const Region *region, const bool *closed, bool *coloured) {
    const Fem *fem = fields_fem(fields);
    const Node *fluids = input_at(fields_root(fields), "physical_properties");
    double air = input_real(fluids, "rho0") < input_real(fluids, "rho1");
    Local *facets = NEW(Local, region->count), count = 0, left = 0;
    for (Local i = 0; i < region->count; i++)
        if (!closed[region->facets[i]] && !coloured[region->facets[i]])
            facets[count++] = region->facets[i];
    bool any = false, all = false;
    if (world_any(count > 0))
        survey_air(fields, facets, count, air, &any, &all);
    for (Local i = 0; i < count; i++) {
        double up = upwardness(fem, facets[i]);
        coloured[facets[i]] = (any && up >= STEEP) || (all && !isnan(up) && !region->p);
        *function_at(fem_find_function(fem, "c_D"), facets[i]) = air;
        left += !coloured[facets[i]];
    }
    free(facets);
    if (world_any(left > 0))
        log_warning(input_where(region->node, "name"),
                    "region '%s' is open and has no c, so what flows in has the colour of the cell "
                    "inside, and water can come from nowhere; give it a c, such as "
                    "{type: ConstantValue, value: %g} for the lighter fluid",
                    region->name, air);
}

/* ---- Inlets */

/* Which way the facet mostly faces, as 2 axis + sign: one region may hold both ends of a pipe. */
static int side_of(const Mesh *mesh, Local facet) {
    const double *n = &mesh->normal[facet * mesh->dim];
    int axis = 0;
    for (int i = 1; i < mesh->dim; i++)
        axis = fabs(n[i]) > fabs(n[axis]) + 1e-6 ? i : axis;
    return 2 * axis + (n[axis] > 0);
}

static double outflow(const Fem *fem, const Function *u, Local facet) {
    const Mesh *mesh = fem->mesh;
    const TfLagrange *trace = fem_element(fem, fem_facet_space(fem, fem->degree, 1));
    const double *dofs = function_at(u, mesh->facet_cell[2 * (size_t)facet]);
    const int *nodes =
        &fem->elements->facet_nodes[mesh->facet_local[2 * (size_t)facet] * trace->nodes];
    double mean = 0;
    for (int i = 0; i < fem->dim; i++)
        for (int j = 0; j < trace->nodes; j++)
            mean += trace->means[j] * dofs[i * fem->V.nodes + nodes[j]] *
                    mesh->normal[facet * fem->dim + i];
    return mean * mesh->area[facet];
}

/* An eddy that turns back into an outlet must not count. So `feeding` rises from 0 to 1 as the net
 * inflow goes from a half to three quarters of the flux in either direction. */
void openings_find_inlets(const Fem *fem, const Region *region, Function *feeding) {
    enum { NET, GROSS, SIDES = 6 };
    const Function *u = fem_find_function(fem, "u");
    double sums[SIDES][2] = {{0}};
    for (Local i = 0; i < region->count; i++) {
        double out = outflow(fem, u, region->facets[i]);
        double *sum = sums[side_of(fem->mesh, region->facets[i])];
        sum[NET] -= out;
        sum[GROSS] += fabs(out);
    }
    (void)MPI_Allreduce(MPI_IN_PLACE, sums, 2 * SIDES, MPI_DOUBLE, MPI_SUM, fem->mesh->comm);
    for (Local i = 0; i < region->count; i++) {
        const double *sum = sums[side_of(fem->mesh, region->facets[i])];
        *function_at(feeding, region->facets[i]) =
            sum[GROSS] > 0 ? fmin(fmax(4 * sum[NET] / sum[GROSS] - 2, 0), 1) : 0;
    }
}
