/* Force: what the fluid exerts on boundary regions, from the nodal forces of forms/force.form. */
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "flow/loads.h"
#include "output/probes/probe.h"

enum { PRESSURE, VISCOUS, PARTS };

typedef struct {
    Form *traction[PARTS];
    bool *bears; /* [boundary facet] */
    double centre[3];
    int columns;
} Force;

static const char *const columns[(1 + PARTS) * LOADS] = {
    "Fx",          "Fy",          "Fz",          "Mx",          "My",          "Mz",
    "Fx_pressure", "Fy_pressure", "Fz_pressure", "Mx_pressure", "My_pressure", "Mz_pressure",
    "Fx_viscous",  "Fy_viscous",  "Fz_viscous",  "Mx_viscous",  "My_viscous",  "Mz_viscous"};

static void check_bearing(const Probe *probe, const bool *bears) {
    bool any = false;
    for (Local facet = 0; facet < probe->run.fem->mesh->boundary_facets; facet++)
        any |= bears[facet];
    if (!world_any(any))
        fail(EXIT_BAD_INPUT, input_where(probe->input, "regions"),
             "the Force '%s' has no facet to act on: '%s' has none on the boundary",
             probe->label.name, input_string(probe->input, "regions/0"));
    if (input_is(fields_root(probe->run.fields), "solver/type", "AnalyticalSolution"))
        log_warning(input_where(probe->input, "type"),
                    "the Force '%s' has only the pressure of initial_conditions/p, since this "
                    "solver computes none",
                    probe->label.name);
}

static PetscErrorCode create(Probe *probe) {
    Fem *fem = probe->run.fem;
    if (!fem_find_function(fem, "p"))
        fail(EXIT_BAD_INPUT, input_where(probe->input, "type"),
             "a Force needs the pressure, which this solver does not compute");
    Force *force = probe->state = NEW(Force, 1);
    force->traction[PRESSURE] = loads_of_pressure(fem);
    force->traction[VISCOUS] = loads_of_viscosity(fem);
    force->bears = NEW(bool, fem->mesh->boundary_facets);
    const Node *regions = input_at(probe->input, "regions");
    if (input_count(regions) == 0)
        fail(EXIT_BAD_INPUT, input_where(regions, ""), "a Force needs at least one region");
    for (int i = 0; i < input_count(regions); i++)
        boundaries_mark(probe->run.boundaries, input_string(input_item(regions, i), ""),
                        input_where(regions, ""), force->bears);
    check_bearing(probe, force->bears);
    input_reals(probe->input, "moment_point", force->centre, fem->dim);
    force->columns = input_bool(probe->input, "parts") ? COUNT(columns) : LOADS;
    probe_make_table(probe, force->columns, columns);
    return 0;
}

static void destroy(void *state) {
    free(((Force *)state)->bears);
    free(state);
}

static PetscErrorCode write_loads(Probe *probe, const Clock *clock) {
    const Force *force = probe->state;
    double loads[COUNT(columns)] = {0}, *part_loads = loads + LOADS, centre[3] = {0};
    probe_carry(probe, force->centre, centre);
    for (int part = 0; part < PARTS; part++, part_loads += LOADS) {
        loads_sum(probe->run.fem, force->traction[part], force->bears, centre, part_loads);
        array_add(LOADS, 1, part_loads, loads);
    }
    probe_add_row(probe, clock, force->columns, loads);
    return 0;
}

const ProbeType force_probe = {"Force", create, write_loads, destroy, NULL};
