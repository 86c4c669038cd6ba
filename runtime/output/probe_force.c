/* Force: what the fluid exerts on boundary regions, from the nodal forces of forms/force.form. */
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/form.h"
#include "output/polygon.h"
#include "output/probe.h"

enum { PRESSURE, VISCOUS, PARTS };
enum { LOADS = 6 }; /* force, then moment */

typedef struct {
    Form *traction[PARTS];
    TfSpace space;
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
    force->space = fem_facet_space(fem, 1, fem->dim);
    force->traction[PRESSURE] = fem_linear_form(fem, "pressure_traction", force->space);
    if (fem_find_function(fem, "p_facet"))
        form_join(force->traction[PRESSURE], "facet_pressure_traction");
    fem_function(fem, "u_lag", fem->V); /* which the flow then keeps */
    force->traction[VISCOUS] = fem_linear_form(fem, "viscous_traction", force->space);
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

/* nodal[component][node] are the forces at the facet's vertices. */
static void add_facet(const Fem *fem, const Force *force, Local facet, const double *nodal,
                      double *loads) {
    int d = fem->dim;
    double x[9];
    fem_node_points(fem, force->space, facet, x);
    for (int node = 0; node < d; node++) {
        double arm[3] = {0}, f[3] = {0}, moment[3];
        for (int i = 0; i < d; i++) {
            arm[i] = x[node * d + i] - force->centre[i];
            f[i] = nodal[i * d + node];
        }
        cross3(arm, f, moment);
        for (int i = 0; i < 3; i++) {
            loads[i] += f[i];
            loads[3 + i] += moment[i];
        }
    }
}

static PetscErrorCode write_loads(Probe *probe, const Clock *clock) {
    const Fem *fem = probe->run.fem;
    const Force *force = probe->state;
    size_t size = (size_t)space_size(force->space);
    double *nodal = NEW(double, (size_t)fem->mesh->boundary_facets *size);
    double loads[COUNT(columns)] = {0}, *part_loads = loads + LOADS;
    for (int part = 0; part < PARTS; part++, part_loads += LOADS) {
        form_vector(force->traction[part], nodal);
        for (Local facet = 0; facet < fem->mesh->boundary_facets; facet++)
            if (force->bears[facet])
                add_facet(fem, force, facet, nodal + (size_t)facet * size, part_loads);
        for (int i = 0; i < LOADS; i++)
            loads[i] += part_loads[i];
    }
    free(nodal);
    PetscCall(probe_sum(probe, force->columns, loads));
    probe_add_row(probe, clock, force->columns, loads);
    return 0;
}

const ProbeType force_probe = {"Force", create, write_loads, destroy, NULL};
