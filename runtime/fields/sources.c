#include "fields/sources.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/array.h"
#include "fem/form.h"
#include "fem/halo.h"
#include "fem/usage.h"
#include "fields/case_keys.h"
#include "fields/sites.h"

/* Components from `first` on of a function or of a constant, or else a label, follow a known
 * function. */
typedef struct {
    const Known *known;
    Function *function;
    Constant *constant;
    int first;
    const char *label;
    TfMeasure measure;
} Binding;

struct Sources {
    Fem *fem;
    Function *source;
    const Sites *sites; /* null if there are no forces, or the mesh moves */
    int force_count, binding_count;
    const Known **forces; /* [source][component] */
    Binding **bindings;
    bool unsteady_forces, evaluated;
};

static void read_forces(Sources *s, Fields *fields, const Node *list) {
    for (int i = 0; i < input_count(list); i++)
        for (int c = 0; c < s->fem->dim; c++) {
            const Known *force =
                fields_code(fields, input_item(input_at(input_item(list, i), "cpp_code"), c));
            s->unsteady_forces |= force->depends_on_time;
            APPEND(s->forces, s->force_count, force);
        }
    s->sites = s->force_count > 0 && !s->fem->path ? fields_velocity_sites(fields) : NULL;
    bool *everywhere = NEW(bool, s->fem->mesh->owned_cells);
    for (Local cell = 0; cell < s->fem->mesh->owned_cells; cell++)
        everywhere[cell] = s->force_count > 0;
    fem_set_domain(s->fem, TF_CELL, "sources", everywhere);
    free(everywhere);
}

static void add_binding(Sources *s, Binding binding) {
    Binding *kept = NEW(Binding, 1);
    *kept = binding;
    APPEND(s->bindings, s->binding_count, kept);
}

static const Known *known_from(Fields *fields, const Node *value, int components) {
    if (input_is_number(value) && components == 1)
        return fields_number(fields, input_real(value, ""), input_where(value, ""));
    if (input_is_number(value))
        fail(EXIT_BAD_INPUT, input_where(value, ""), "a list of %d numbers is needed here",
             components);
    return fields_quick(fields, fields_find(fields, value, "", components));
}

static void bind_values(Sources *s, Fields *fields, const Unbound *name, const Node *value) {
    Binding binding = {0};
    int components = name->kind == UNBOUND_CONSTANT ? name->size : name->space.components;
    if (name->kind == UNBOUND_CONSTANT)
        binding.constant = fem_constant(s->fem, name->name, components);
    else
        binding.function = fem_function(s->fem, name->name, name->space);
    bool listed = input_is_list(value);
    if (listed && input_count(value) != components)
        fail(EXIT_BAD_INPUT, input_where(value, ""), "'%s' has %d components (%s:%d), not %d",
             name->name, components, name->where.file, name->where.line, input_count(value));
    for (; binding.first < input_count(value); binding.first++) {
        binding.known =
            known_from(fields, input_item(value, binding.first), listed ? 1 : components);
        add_binding(s, binding);
    }
}

/* A label holds where its function's mean is positive. Returns whether it does anywhere. */
static bool place_label(Fem *fem, const Binding *label, const Clock *clock) {
    const Mesh *mesh = fem->mesh;
    bool in_cells = label->measure == TF_CELL, any = false;
    Local first = label->measure == TF_INTERIOR_FACET ? mesh->boundary_facets : 0;
    Local count = in_cells                              ? mesh->owned_cells
                  : label->measure == TF_BOUNDARY_FACET ? mesh->boundary_facets
                                                        : mesh->facets;
    double *means = NEW(double, count);
    bool *inside = NEW(bool, count);
    known_sample(label->known, clock, in_cells ? fem->P0 : fem_facet_space(fem, 0, 1), NULL, count,
                 means);
    for (Local i = first; i < count; i++)
        any |= inside[i] = means[i] > 0;
    fem_set_domain(fem, label->measure, label->label, inside);
    free(means);
    free(inside);
    return world_any(any);
}

static void bind_label(Sources *s, Fields *fields, const Unbound *name, const Node *value) {
    Binding label = {known_from(fields, value, 1), .label = name->name, .measure = name->measure};
    const char *holder = fem_label_holder(s->fem, name->measure, name->name);
    bool moves = label.known->depends_on_time;
    Clock start = fields_start(fields);
    PetscCallAbort(PETSC_COMM_WORLD, fields_update(fields));
    if (!place_label(s->fem, &label, &start) && !moves && !input_is_number(value))
        log_warning(input_where(value, ""),
                    "'%s' is nowhere positive, so the terms with the label '%s' have no effect",
                    input_string(value, ""), name->name);
    if (moves && holder)
        log_warning(input_where(value, ""),
                    "the label '%s' stays where it is at the start, though '%s' moves, since form "
                    "'%s' uses it; multiply the term by a coefficient instead",
                    name->name, input_string(value, ""), holder);
    else if (moves || (s->fem->path && !holder))
        add_binding(s, label);
}

static const char *as_written(const char *name) {
    return name + (strncmp(name, YIELDED, strlen(YIELDED)) ? 0 : strlen(YIELDED));
}

static int find_input(const Node *inputs, const Unbound *name) {
    static const char *const kinds[] = {"coefficient", "constant", "label"};
    for (int i = 0; i < input_count(inputs); i++)
        if (!strcmp(input_key(inputs, i), as_written(name->name)))
            return i;
    fail(EXIT_BAD_INPUT, name->where,
         "the %s '%s' is not bound: give it a number or a field/function under form_inputs in %s%s",
         kinds[name->kind], name->name, input_where(inputs, "").file,
         name->kind == UNBOUND_LABEL ? ", or name a boundary region so" : "");
}

static bool is_key(const Unbound *name) {
    if (name->kind == UNBOUND_LABEL)
        return !strncmp(name->name, REGION_KEY, strlen(REGION_KEY));
    return strchr(as_written(name->name), '/');
}

static void read_form_inputs(Sources *s, Fields *fields, const Boundaries *boundaries,
                             const Node *inputs) {
    bool *used = NEW(bool, input_count(inputs));
    for (int i = 0; i < input_count(inputs); i++)
        fem_yield_name(s->fem, input_key(inputs, i));
    for (Unbound name; fem_unbound(s->fem, &name);) {
        if (is_key(&name)) {
            case_keys_bind(s->fem, fields, boundaries, &name);
            continue;
        }
        int i = find_input(inputs, &name);
        used[i] = true;
        (name.kind == UNBOUND_LABEL ? bind_label : bind_values)(s, fields, &name,
                                                                input_item(inputs, i));
    }
    for (int i = 0; i < input_count(inputs); i++) {
        const char *key = input_key(inputs, i);
        bool taken = fem_find_function(s->fem, key) || fem_find_constant(s->fem, key);
        if (!used[i])
            fail_later(
                input_where(input_item(inputs, i), ""),
                taken
                    ? "form_inputs gives '%s', but the solver sets that itself"
                    : "form_inputs gives '%s', but no form uses that name; does the case name the "
                      "right forms, or was the solver made with the right FORMS?",
                key);
    }
    free(used);
}

PetscErrorCode sources_create(Fem *fem, Fields *fields, const Boundaries *boundaries,
                              const Node *root, Sources **created) {
    Sources *s = *created = NEW(Sources, 1);
    s->fem = fem;
    s->source = fem_function(fem, "source", fem->V);
    fem_warn_unused_forms(fem);
    read_forces(s, fields, input_at(root, "momentum_sources"));
    read_form_inputs(s, fields, boundaries, input_at(root, "form_inputs"));
    return 0;
}

void sources_destroy(Sources *s) {
    for (int i = 0; i < s->binding_count; i++)
        free(s->bindings[i]);
    free(s->bindings);
    free(s->forces);
    free(s);
}

static void sum_forces(Sources *s, const Clock *clock) {
    Local owned = s->fem->mesh->owned_cells;
    size_t nodes = (size_t)s->fem->V.nodes;
    double *values = NEW(double, (size_t)owned *nodes);
    function_zero(s->source);
    for (int i = 0; i < s->force_count; i++) {
        if (s->sites)
            sites_sample(s->sites, s->forces[i], clock, values, s->fem->V.nodes);
        else
            known_sample(s->forces[i], clock, s->fem->V, NULL, owned, values);
        for (Local cell = 0; cell < owned; cell++)
            array_add(nodes, 1, values + (size_t)cell * nodes,
                      function_at(s->source, cell) + (size_t)(i % s->fem->dim) * nodes);
    }
    free(values);
}

/* A constant that follows a field takes its value in the middle of the mesh's bounding box. */
static PetscErrorCode evaluate(const Mesh *mesh, const Binding *binding, const Clock *clock) {
    Function *f = binding->function;
    if (!f) {
        double x[3], *values = &binding->constant->values[binding->first];
        Blemish blemish = {0};
        for (int i = 0; i < COUNT(x); i++)
            x[i] = (mesh->low[i] + mesh->high[i]) / 2;
        binding->known->evaluate(binding->known, clock, 1, x, values);
        known_inspect(binding->known, 1, x, values, &blemish);
        known_report(binding->known, clock, &blemish);
        return 0;
    }
    known_interpolate(binding->known, clock, f, binding->first, NULL, 0);
    return f->space.on_facets ? 0 : halo_update(mesh->near_halo, f->size, f->values);
}

PetscErrorCode sources_update(Sources *s, const Clock *clock) {
    if (s->force_count > 0 && (!s->evaluated || s->unsteady_forces))
        sum_forces(s, clock);
    for (int i = 0; i < s->binding_count; i++)
        if (s->bindings[i]->label)
            place_label(s->fem, s->bindings[i], clock);
        else if (!s->evaluated || s->bindings[i]->known->depends_on_time)
            PetscCall(evaluate(s->fem->mesh, s->bindings[i], clock));
    s->evaluated = !s->fem->path;
    return 0;
}
