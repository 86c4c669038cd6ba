#include "fields/fields.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fields/sites.h"
#include "fields/types.h"

static const struct {
    const char *type;
    FieldMaker make;
} makers[] = {
    {"ScalarField", make_coded_field},    {"VectorField", make_coded_field},
    {"WaterBlock", make_water_block},     {"BlendedField", make_blended_field},
    {"MinField", make_extreme_field},     {"MaxField", make_extreme_field},
    {"RaschiiWaves", make_regular_waves}, {"AiryWaves", make_airy_waves},
    {"JONSWAP", make_jonswap_sea},        {"WaveOutflow", make_wave_outflow},
    {"SharpField", make_sharp_field},     {"FreeSurfaceZone", make_surface_zone},
    {"FocusedWave", make_focused_wave},   {"WaveSeries", make_wave_series},
    {"SolitaryWave", make_solitary_wave},
};

typedef struct {
    const char *field;
    char *name; /* field/function */
    const Known *known;
} Entry;

typedef struct {
    const Node *mapping;
    const Known *known;
} Scalar;

struct Fields {
    const Fem *fem;
    const Node *root;
    int entry_count, scalar_count, follower_count, block_count;
    Scalar **scalars;
    Entry **entries;
    Follower **followers;
    void **blocks;
    const Sites *velocity_sites;
};

void *fields_allocate(Fields *fields, size_t bytes) {
    void *block = allocate(1, bytes);
    APPEND(fields->blocks, fields->block_count, block);
    return block;
}

const Known *fields_keep(Fields *fields, Known known, Where where) {
    Known *kept = fields_allocate(fields, sizeof known);
    *kept = known;
    kept->fem = fields->fem;
    kept->where = where;
    return kept;
}

typedef struct {
    const Known *known;
    Clock clock;
} Frozen;

static void evaluate_frozen(const Known *known, const Clock *clock, int count, const double *x,
                            double *values) {
    const Frozen *frozen = known->data;
    (void)clock;
    frozen->known->evaluate(frozen->known, &frozen->clock, count, x, values);
}

static double mean_frozen(const Known *known, const Clock *clock, int corners, const double *x) {
    const Frozen *frozen = known->data;
    (void)clock;
    return known_mean(frozen->known, &frozen->clock, corners, x);
}

/* The function as it is at the start, for good. */
static const Known *freeze(Fields *fields, const Known *known) {
    Frozen *frozen = fields_allocate(fields, sizeof *frozen);
    *frozen = (Frozen){known, fields_start(fields)};
    Known still = {known->components, .evaluate = evaluate_frozen, .mean = mean_frozen,
                   .is_colour = known->is_colour, .data = frozen};
    return fields_keep(fields, still, known->where);
}

void fields_add(Fields *fields, const Node *field, const char *function, Known known) {
    Entry *entry = fields_allocate(fields, sizeof *entry);
    entry->field = input_string(field, "name");
    entry->name = format_text("%s/%s", entry->field, function);
    entry->known = fields_keep(fields, known, input_where(field, "cpp_code"));
    if (input_bool(field, "stationary") && known.depends_on_time)
        entry->known = freeze(fields, entry->known);
    APPEND(fields->entries, fields->entry_count, entry);
}

void fields_follow(Fields *fields, Follower follower) {
    Follower *kept = fields_allocate(fields, sizeof follower);
    *kept = follower;
    APPEND(fields->followers, fields->follower_count, kept);
}

const Known *fields_function_of(const Fields *fields, const char *field, int i, const char **name) {
    for (int e = 0; e < fields->entry_count; e++)
        if (!strcmp(fields->entries[e]->field, field) && i-- == 0) {
            *name = fields->entries[e]->name + strlen(field) + 1;
            return fields->entries[e]->known;
        }
    return NULL;
}

static _Noreturn void refuse_name(const Fields *fields, const char *name, Where where) {
    if (fields->entry_count < 1)
        fail(EXIT_BAD_INPUT, where, "there is no function '%s': no field is defined above it",
             name);
    const char *names[fields->entry_count];
    for (int e = 0; e < fields->entry_count; e++)
        names[e] = fields->entries[e]->name;
    fail(EXIT_BAD_INPUT, where, "there is no field/function '%s'; the nearest is '%s'", name,
         name_nearest(name, names, fields->entry_count));
}

const Known *fields_find(Fields *fields, const Node *node, const char *path, int components) {
    const char *name = input_string(node, path);
    for (int e = 0; e < fields->entry_count; e++) {
        const Known *known = fields->entries[e]->known;
        if (strcmp(fields->entries[e]->name, name) != 0)
            continue;
        if (components && known->components != components)
            fail(EXIT_BAD_INPUT, input_where(node, path),
                 "'%s' has %d component%s, but a %s is needed here", name, known->components,
                 known->components > 1 ? "s" : "", components > 1 ? "vector" : "scalar");
        return known;
    }
    refuse_name(fields, name, input_where(node, path));
}

const Known *fields_scalar(Fields *fields, const Node *mapping) {
    bool coded = input_has(mapping, "cpp_code");
    if (coded == input_has(mapping, "function"))
        fail(EXIT_BAD_INPUT, input_where(mapping, ""), "give either cpp_code or function");
    if (!coded)
        return fields_find(fields, mapping, "function", 1);
    /* Asked for in every step when the velocity is prescribed, so made only once. */
    for (int i = 0; i < fields->scalar_count; i++)
        if (fields->scalars[i]->mapping == mapping)
            return fields->scalars[i]->known;
    Scalar *scalar = fields_allocate(fields, sizeof *scalar);
    *scalar = (Scalar){mapping, fields_code(fields, input_at(mapping, "cpp_code"))};
    APPEND(fields->scalars, fields->scalar_count, scalar);
    return scalar->known;
}

static void make(void *context, int item) {
    Fields *fields = context;
    const Node *node = input_item(input_at(fields->root, "fields"), item);
    const char *name = input_string(node, "name"), *function;
    if (fields_function_of(fields, name, 0, &function))
        fail(EXIT_BAD_INPUT, input_where(node, "name"), "there is already a field named '%s'",
             name);
    for (int i = 0; i < COUNT(makers); i++)
        if (input_is(node, "type", makers[i].type)) {
            makers[i].make(fields, fields->fem, node);
            return;
        }
    fail(EXIT_BAD_INPUT, input_where(node, "type"), "fields of type %s are not supported",
         input_string(node, "type"));
}

/* Item 2 i is the shape of zone i, and 2 i + 1 its target. */
static void find_for_zone(void *context, int item) {
    Fields *fields = context;
    const Node *zone = input_item(input_at(fields->root, "forcing_zones"), item / 2);
    bool on_momentum = input_is(zone, "type", "MomentumForcing");
    if (on_momentum || !input_is(fields->root, "multiphase_solver/type", "SinglePhase"))
        fields_find(fields, zone, item % 2 ? "target" : "zone",
                    item % 2 && on_momentum ? fields->fem->dim : 1);
}

static const char *const STARTS[] = {"up0", "up1", "up2", "p"};

static void find_for_start(void *context, int item) {
    Fields *fields = context;
    const Node *given = input_find(input_at(fields->root, "initial_conditions"), STARTS[item]);
    if (given)
        fields_scalar(fields, given);
}

/* Those who use these would stop at the first name that is wrong. */
static void find_each_function(Fields *fields) {
    for (int i = 0; i < 2 * input_count(input_at(fields->root, "forcing_zones")); i++)
        fail_attempt(find_for_zone, fields, i);
    for (int i = 0; i < COUNT(STARTS); i++)
        fail_attempt(find_for_start, fields, i);
}

PetscErrorCode fields_create(Fem *fem, const Node *root, Fields **created) {
    Fields *fields = *created = NEW(Fields, 1);
    *fields = (Fields){.fem = fem, .root = root};
    const Node *list = input_at(root, "fields");
    for (int i = 0; i < input_count(list); i++)
        if (!fail_attempt(make, fields, i))
            input_hush_field(input_string(input_item(list, i), "name"));
    find_each_function(fields);
    return 0;
}

PetscErrorCode fields_update(Fields *fields) {
    for (int i = 0; i < fields->follower_count; i++)
        PetscCall(fields->followers[i]->update(fields, fields->followers[i]->data));
    return 0;
}

void fields_destroy(Fields *fields) {
    for (int i = 0; i < fields->follower_count; i++)
        fields->followers[i]->release(fields->followers[i]->data);
    for (int e = 0; e < fields->entry_count; e++)
        free(fields->entries[e]->name);
    for (int b = 0; b < fields->block_count; b++)
        free(fields->blocks[b]);
    free(fields->entries);
    free(fields->scalars);
    free(fields->followers);
    free(fields->blocks);
    free(fields);
}

const Node *fields_root(const Fields *fields) {
    return fields->root;
}

const Fem *fields_fem(const Fields *fields) {
    return fields->fem;
}

Clock fields_start(const Fields *fields) {
    return (Clock){.t = input_real(fields->root, "time/tstart"),
                   .dt = input_real(fields->root, "time/dt")};
}

const Sites *fields_velocity_sites(Fields *fields) {
    if (!fields->velocity_sites)
        fields->velocity_sites =
            sites_create(fields, fields->fem->V, NULL, fields->fem->mesh->owned_cells);
    return fields->velocity_sites;
}
