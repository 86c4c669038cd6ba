#include "app/simulation.h"

#include <stdlib.h>
#include <string.h>

#include "app/doubts.h"
#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "flow/start.h"
#include "kernels/overlay.h"
#include "mesh/create.h"
#include "output/checkpoint/checkpoint.h"

static void warn_of_mesh_overrides(const Options *options) {
    for (int i = 0; i < options->override_count; i++)
        if (!strncmp(options->overrides[i], "mesh/", strlen("mesh/")))
            log_warning(NOWHERE, "--set-input %s has no effect: the mesh is the checkpoint's own",
                        options->overrides[i]);
}

static PetscErrorCode read_case(Simulation *s, const Options *options) {
    if (checkpoint_recognise(options->file)) {
        s->checkpoint =
            format_text("%s", options->checkpoint ? options->checkpoint : options->file);
        PetscCall(checkpoint_read_input(options->file, options->overrides, options->override_count,
                                        &s->input));
        warn_of_mesh_overrides(options);
        return checkpoint_read_mesh(options->file, &s->mesh);
    }
    s->input = input_load(options->file, options->overrides, options->override_count);
    if (options->checkpoint)
        s->checkpoint = format_text("%s", options->checkpoint);
    else if (options->restart)
        s->checkpoint = checkpoint_find_newest(s->input);
    if (options->restart && !s->checkpoint)
        log_info("There is no checkpoint yet, so the run starts from the beginning.");
    return s->checkpoint ? checkpoint_create_mesh(s->checkpoint, s->input, &s->mesh)
                         : mesh_create(PETSC_COMM_WORLD, s->input, &s->mesh);
}

/* Beside the file that names it first, so that "." is a case's own folder. */
static char *find_forms(const Node *root) {
    const char *name = input_string(root, "forms");
    char *start = path_folder(input_where(root, "forms").file),
         *beside = format_text("%s%s", start, name);
    free(start);
    if (world_any(world_rank() == 0 && *name != '/' && disk_has_folder(beside)))
        return beside;
    free(beside);
    return input_file(root, "forms");
}

/* A checkpoint that is run alone brings its forms, unless the command line names others. */
static char *read_own_forms(const Simulation *s, const Node *root) {
    bool named = false;
    for (int i = 0; i < s->options->override_count; i++)
        named |= !strncmp(s->options->overrides[i], "forms=", strlen("forms="));
    if (!input_has(root, "forms"))
        return NULL;
    (void)input_string(root, "forms");
    if (!named && checkpoint_recognise(s->options->file))
        return checkpoint_read_forms(s->options->file);
    char *folder = find_forms(root), *packed = overlay_read(folder, input_where(root, "forms"));
    free(folder);
    return packed;
}

static void choose_models(const Simulation *s, const Node *root) {
    for (const TfFormFile *const *file = kernels_variant(s->kernels)->files; *file; file++) {
        TfCondition when = (*file)->when;
        if (when.text && input_meets(root, when.text, (Where){when.file, when.line}))
            fem_add_forms(s->fem, *file);
    }
}

static void name_unknowns(const Simulation *s) {
    const char *names[s->fem->form_count];
    int count = 0;
    for (const TfForm *form; (form = fem_form_with_role(s->fem, TF_UNKNOWN, count));)
        names[count++] = form->name;
    input_set_unknowns(s->input, names, count);
}

static void discretise(Simulation *s, const Node *root) {
    static const char velocity[] = "solver/polynomial_degree_velocity";
    static const char pressure[] = "solver/polynomial_degree_pressure";
    int k = input_int(root, velocity);
    if (input_has(root, pressure) && input_int(root, pressure) != k - 1 &&
        !input_is(root, "solver/type", "AnalyticalSolution"))
        fail_later(
            input_where(root, pressure),
            "polynomial_degree_pressure must be %d, one less than the velocity's %d, for the "
            "velocity to be divergence free",
            k - 1, k);
    char *own_forms = read_own_forms(s, root);
    s->kernels =
        kernels_load(s->mesh->dim, k, own_forms, input_where(root, own_forms ? "forms" : velocity));
    free(own_forms);
    Fem *fem = s->fem = fem_create(s->mesh, kernels_variant(s->kernels));
    input_reals(root, "physical_properties/g", fem_constant(fem, "g", fem->dim)->values, fem->dim);
    choose_models(s, root);
    name_unknowns(s);
}

void simulation_publish_time(Simulation *s) {
    fem_constant(s->fem, "t", 1)->values[0] = s->clock.t;
    fem_constant(s->fem, "dt", 1)->values[0] = s->clock.dt;
}

static PetscErrorCode log_case(const Simulation *s) {
    const Fem *fem = s->fem;
    char *resolved = input_resolved_text(s->input);
    log_detail("The input, as resolved:\n%s", resolved);
    free(resolved);
    PetscCall(mesh_log_summary(s->mesh));
    log_info("Elements: P%d/P%d, with %lld velocity and %lld pressure unknowns; forms %016llx",
             fem->degree, fem->degree - 1, (long long)s->mesh->global_cells * space_size(fem->V),
             (long long)s->mesh->global_cells * space_size(fem->Q),
             (unsigned long long)fem->fingerprint);
    return boundaries_describe(s->boundaries);
}

enum { BODIES, SURFACE, ZONES, FLOW, DECLARED, OUTPUT, MODULES };

static PetscErrorCode create_module(Simulation *s, int module) {
    const Node *root = input_root(s->input);
    switch (module) {
    case BODIES:
        return bodies_create(s->fem, s->mesh, s->fields, s->boundaries, &s->bodies);
    case SURFACE:
        s->materials =
            materials_create(s->fem, input_is(root, "solver/type", "AnalyticalSolution"));
        return surface_create(s->fem, root, s->fields, &s->surface);
    case ZONES:
        return zones_create(s->fem, s->fields, root, &s->zones);
    case FLOW:
        PetscCall(flow_create(s->fem, root, s->fields, s->boundaries, s->surface, &s->flow));
        bodies_join(s->bodies, s->flow);
        return 0;
    case DECLARED:
        s->derived = derived_create(s->fem);
        return unknowns_create(s->fem, s->fields, s->boundaries, &s->unknowns);
    default:
        return output_create(s->fem, s->input, s->fields, s->boundaries, s->bodies, &s->output);
    }
}

/* Under --check each is tried though those before it were refused half made. */
static void attempt_module(void *simulation, int module) {
    PetscCallAbort(PETSC_COMM_WORLD, create_module(simulation, module));
}

/* `sources` comes last, since it binds the names that no other module has registered. */
static PetscErrorCode create_modules(Simulation *s, const Node *root) {
    s->shaking = shaking_create(s->fem, s->fields);
    PetscCall(boundaries_create(s->fem, s->fields, root, &s->boundaries));
    bool whole = true;
    for (int module = 0; module < MODULES; module++)
        whole &= fail_attempt(attempt_module, s, module);
    if (!whole)
        fail_if_refused();
    PetscCall(sources_create(s->fem, s->fields, s->boundaries, root, &s->sources));
    fem_bind(s->fem);
    return 0;
}

PetscErrorCode simulation_create(Simulation *s, const Options *options) {
    *s = (Simulation){.started = MPI_Wtime(), .options = options};
    log_info("Tideform %s on %d rank%s, with PETSc %d.%d.%d and %d SIMD lanes", TIDEFORM_VERSION,
             world_size(), world_size() > 1 ? "s" : "", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
             PETSC_VERSION_SUBMINOR, TF_LANES);
    PetscCall(read_case(s, options));
    input_set_ndim(s->input, s->mesh->dim);
    const Node *root = input_root(s->input);
    discretise(s, root);
    PetscCall(fields_create(s->fem, root, &s->fields));
    s->timestep = timestep_create(s->fem, s->fields, &s->clock);
    input_set_clock(s->input, &s->clock);
    simulation_publish_time(s);
    PetscCall(create_modules(s, root));
    if (s->checkpoint)
        PetscCall(checkpoint_restore(s->checkpoint, s->fem, &s->clock));
    else if (!fail_has_refused())
        PetscCall(doubt_set_up(s));
    return fail_has_refused() ? 0 : log_case(s);
}

PetscErrorCode simulation_update_known(Simulation *s) {
    PetscCall(fields_update(s->fields));
    shaking_update(s->shaking, &s->clock);
    PetscCall(boundaries_update(s->boundaries, &s->clock));
    PetscCall(sources_update(s->sources, &s->clock));
    PetscCall(zones_update_scalars(s->zones, &s->clock));
    return 0;
}

/* All that the case gives, at the clock's time. */
static PetscErrorCode evaluate_case(Simulation *s) {
    simulation_publish_time(s);
    bodies_place(s->bodies);
    PetscCall(simulation_update_known(s));
    PetscCall(surface_refresh(s->surface));
    PetscCall(unknowns_start(s->unknowns, &s->clock));
    PetscCall(derived_update(s->derived));
    PetscCall(materials_update(s->materials));
    return zones_update_momentum(s->zones, &s->clock);
}

enum { VALUES, START, OPTIONS, CHECKS };

static void check_part(void *context, int part) {
    Simulation *s = context;
    PetscCallAbort(PETSC_COMM_WORLD, part == VALUES    ? evaluate_case(s)
                                     : part == OPTIONS ? pressure_check_options(s->flow->pressure)
                                     : s->checkpoint   ? 0
                                                       : flow_check_start(s->flow, &s->clock));
}

PetscErrorCode simulation_check(Simulation *s) {
    for (int part = 0; part < CHECKS; part++)
        fail_attempt(check_part, s, part);
    fail_if_refused();
    if (!s->checkpoint)
        bodies_log_balance(s->bodies);
    doubt_petsc_options(s, false);
    return 0;
}

PetscErrorCode simulation_start(Simulation *s) {
    PetscCall(evaluate_case(s));
    PetscCall(mass_set_up(s->flow->mass));
    if (s->checkpoint) {
        log_info("Resuming from %s, at step %d and t = %.9g", s->checkpoint, s->clock.it,
                 s->clock.t);
        PetscCall(flow_resume(s->flow, &s->clock));
    } else {
        bodies_log_balance(s->bodies);
        bodies_begin_start(s->bodies);
        PetscCall(flow_start(s->flow, s->boundaries, &s->clock));
        bodies_end_start(s->bodies);
    }
    PetscCall(derived_update(s->derived));
    return output_open(s->output, &s->clock, s->checkpoint != NULL);
}

PetscErrorCode simulation_destroy(Simulation *s) {
    output_destroy(s->output);
    PetscCall(flow_destroy(s->flow));
    PetscCall(unknowns_destroy(s->unknowns));
    derived_destroy(s->derived);
    materials_destroy(s->materials);
    surface_destroy(s->surface);
    sources_destroy(s->sources);
    zones_destroy(s->zones);
    bodies_destroy(s->bodies);
    boundaries_destroy(s->boundaries);
    fields_destroy(s->fields);
    fem_destroy(s->fem);
    mesh_destroy(s->mesh);
    input_free(s->input);
    kernels_unload(s->kernels);
    free(s->checkpoint);
    return 0;
}
