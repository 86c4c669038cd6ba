#include "app/doubts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"

static bool may_bring_fluid(const Simulation *s) {
    const Node *zones = input_at(input_root(s->input), "forcing_zones");
    for (int i = 0; i < input_count(zones); i++)
        if (input_is(input_item(zones, i), "type", "ScalarForcing"))
            return true;
    for (int r = 0; boundaries_region(s->boundaries, r); r++)
        if (boundaries_region(s->boundaries, r)->c)
            return true;
    return false;
}

static void doubt_fluids(const Simulation *s) {
    const double *c = fem_find_function(s->fem, "c")->values;
    bool any = false;
    for (Local cell = 0; cell < s->mesh->owned_cells; cell++)
        any |= c[cell] > 0;
    if (!world_any(any) && !may_bring_fluid(s))
        log_warning(input_where(input_root(s->input), "initial_conditions/cp"),
                    "there is no fluid 0 in the mesh, and none flows in: initial_conditions/cp is "
                    "absent, or 0 in every cell");
}

static bool is_positive_somewhere(const Mesh *mesh, const Known *shape, const Clock *clock) {
    int count = mesh->owned_cells * (mesh->dim + 1);
    double *values = NEW(double, count);
    bool positive = false;
    shape->evaluate(shape, clock, count, mesh->x, values);
    for (int i = 0; i < count; i++)
        positive |= values[i] > 0;
    free(values);
    return world_any(positive);
}

/* One that stands still is judged where its cells are found. */
static void doubt_moving_zone(const Simulation *s, const Node *zone) {
    enum { TIMES = 100 };
    const Known *shape = fields_find(s->fields, zone, "zone", 1);
    Clock clock = s->clock;
    double span = input_real(s->timestep.time, "tmax") - clock.t;
    for (int i = 0; i < TIMES; i++) {
        clock.t = s->clock.t + span * i / (TIMES - 1);
        clock.it = (int)fmin((clock.t - s->clock.t) / clock.dt, INT32_MAX);
        if (!shape->depends_on_time || is_positive_somewhere(s->mesh, shape, &clock))
            return;
    }
    log_warning(input_where(zone, "zone"),
                "'%s' is nowhere positive at any of %d times up to tmax, so the forcing zone '%s' "
                "seems to have no effect",
                input_string(zone, "zone"), TIMES, input_string(zone, "name"));
}

PetscErrorCode doubt_set_up(const Simulation *s) {
    const Node *root = input_root(s->input), *zones = input_at(root, "forcing_zones");
    doubt_fluids(s);
    PetscCall(fields_update(s->fields));
    for (int i = 0; i < input_count(zones); i++)
        if (input_is(input_item(zones, i), "type", "MomentumForcing") ||
            !input_is(root, "multiphase_solver/type", "SinglePhase"))
            doubt_moving_zone(s, input_item(zones, i));
    return 0;
}

static bool starts_with(const char *word, const char *start) {
    return !strncmp(word, start, strlen(start));
}

/* `name` lacks the dash. */
static bool is_unused(const char *name, bool run) {
    static const char read_at_the_end[] =
        "citations get_total_flops log_view log_view_memory malloc_dump malloc_view memory_view "
        "mpidump mpi_linear_solver_server_view objects_dump options_left options_view";
    bool outermost = (starts_with(name, "u_") || starts_with(name, "p_")) &&
                     (starts_with(name + 2, "ksp_") || starts_with(name + 2, "pc_"));
    bool nested = !outermost || strstr(name + 3, "_ksp_") || strstr(name + 3, "_pc_");
    PetscBool used = PETSC_TRUE;
    return (run || !nested) && !name_among(name, read_at_the_end) &&
           !PetscOptionsUsed(NULL, name, &used) && !used;
}

static void doubt_section(const Node *solver, const char *field, bool run) {
    static const char mark[] = "petsc_";
    const Node *section = input_at(solver, field);
    for (int i = 0; i < input_count(section); i++) {
        const char *key = input_key(section, i);
        if (!starts_with(key, mark) || input_is(input_item(section, i), "", "DISABLED"))
            continue;
        char *name = format_text("%s_%s", field, key + strlen(mark));
        if (is_unused(name, run))
            log_warning(input_where(input_item(section, i), ""),
                        "solver/%s/%s has no effect: PETSc has not asked for the option -%s, which "
                        "is misspelt or is for another method",
                        field, key, name);
        free(name);
    }
}

void doubt_petsc_options(const Simulation *s, bool run) {
    const Node *solver = input_at(input_root(s->input), "solver");
    if (!input_is(solver, "type", "AnalyticalSolution"))
        doubt_section(solver, "u", run);
    doubt_section(solver, "p", run);
    for (int i = 1; i < s->options->petsc_argc; i++) {
        const char *word = s->options->petsc_argv[i];
        if (options_is_option(word) && is_unused(word + 1, run))
            log_warning(NOWHERE, "no solver has used the option %s (see tideform --help)", word);
    }
}
