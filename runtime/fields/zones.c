#include "fields/zones.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/form.h"
#include "fem/halo.h"
#include "fields/sites.h"

typedef struct {
    const Node *node;
    const Known *shape, *target;
    double penalty;
    bool scaled; /* with the density */
    Local count;
    Local *cells;       /* those where the shape is not zero */
    double *weights;    /* [count][node]: the shape at the nodes of the strength's space */
    double *values;     /* [count][dof]: the target */
    double *levels;     /* [count][vertex]: the slope of a colour, for a sharp surface */
    const Sites *sites; /* for a moving velocity in a zone that stands still */
} Zone;

/* The zones that force one variable. */
typedef struct {
    const char *label;
    Function *kappa, *target;
    Function *level; /* of the target, if a sharp surface has registered it */
    int count;
    Zone **zones;
    bool located, is_colour;
} Forcing;

struct Zones {
    Fem *fem;
    Fields *fields;
    Forcing momentum, colour;
    int unknown_count;
    Forcing *unknowns; /* one for each that the forms declare */
};

static void add_zone(Forcing *forcing, Fields *fields, const Node *node, bool scaled) {
    Zone *zone = NEW(Zone, 1);
    zone->node = node;
    zone->shape = fields_quick(fields, fields_find(fields, node, "zone", 1));
    zone->target = fields_quick(
        fields, fields_find(fields, node, "target", forcing->target->space.components));
    zone->penalty = input_real(node, "penalty");
    zone->scaled = scaled;
    APPEND(forcing->zones, forcing->count, zone);
}

static void register_unknowns(Zones *zones) {
    Fem *fem = zones->fem;
    while (fem_form_with_role(fem, TF_UNKNOWN, zones->unknown_count))
        zones->unknown_count++;
    zones->unknowns = NEW(Forcing, zones->unknown_count);
    for (int i = 0; i < zones->unknown_count; i++) {
        const TfForm *unknown = fem_form_with_role(fem, TF_UNKNOWN, i);
        zones->unknowns[i] =
            (Forcing){.kappa = fem_attribute(fem, unknown->name, "pull", fem->P0),
                      .target = fem_attribute(fem, unknown->name, "target", unknown->test)};
    }
}

static Forcing *forcing_of_scalar(Zones *zones, const Node *node) {
    const char *name = input_string(node, "variable"), *names[zones->unknown_count + 1];
    for (int i = 0; i < zones->unknown_count; i++) {
        names[i] = fem_form_with_role(zones->fem, TF_UNKNOWN, i)->name;
        if (!strcmp(names[i], name))
            return &zones->unknowns[i];
    }
    names[zones->unknown_count] = "c";
    if (!name_matches(name, "c"))
        fail(EXIT_BAD_INPUT, input_where(node, "variable"), "variable must be %s, not '%s'",
             name_list(names, zones->unknown_count + 1), name);
    return &zones->colour;
}

PetscErrorCode zones_create(Fem *fem, Fields *fields, const Node *root, Zones **created) {
    Zones *zones = *created = NEW(Zones, 1);
    const Node *list = input_at(root, "forcing_zones");
    zones->fem = fem;
    zones->fields = fields;
    zones->momentum = (Forcing){"zone", fem_function(fem, "kappa_zone", fem_cell_space(fem, 1, 1)),
                                .target = fem_function(fem, "u_zone", fem->V)};
    zones->colour = (Forcing){"colour_zone", fem_function(fem, "kappa_c", fem->P0),
                              .target = fem_function(fem, "c_zone", fem->P0), .is_colour = true};
    register_unknowns(zones);
    zones->colour.level = fem_find_function(fem, "zone_level");
    fem_set_domain(fem, TF_CELL, zones->momentum.label, NULL);
    fem_set_domain(fem, TF_CELL, zones->colour.label, NULL);
    for (int i = 0; i < input_count(list); i++) {
        const Node *node = input_item(list, i);
        (void)input_string(node, "variable"); /* the momentum's can have only one value */
        if (input_is(node, "type", "MomentumForcing"))
            add_zone(&zones->momentum, fields, node, input_bool(node, "scale_with_density"));
        else if (forcing_of_scalar(zones, node)->is_colour &&
                 input_is(root, "multiphase_solver/type", "SinglePhase"))
            log_warning(input_where(node, "type"), "ScalarForcing has no effect with one fluid");
        else
            add_zone(forcing_of_scalar(zones, node), fields, node, false);
    }
    return 0;
}

static void forget_cells(Zone *zone) {
    free(zone->cells);
    free(zone->weights);
    free(zone->values);
    free(zone->levels);
    zone->levels = NULL;
}

static void destroy_forcing(Forcing *forcing) {
    for (int z = 0; z < forcing->count; z++) {
        forget_cells(forcing->zones[z]);
        free(forcing->zones[z]);
    }
    free(forcing->zones);
}

void zones_destroy(Zones *zones) {
    destroy_forcing(&zones->momentum);
    destroy_forcing(&zones->colour);
    for (int i = 0; i < zones->unknown_count; i++)
        destroy_forcing(&zones->unknowns[i]);
    free(zones->unknowns);
    free(zones);
}

static void locate_zone(Zone *zone, const Forcing *forcing, const Clock *clock) {
    Local owned = zone->shape->fem->mesh->owned_cells;
    int nodes = forcing->kappa->size;
    forget_cells(zone);
    zone->cells = NEW(Local, owned);
    zone->weights = NEW(double, owned *nodes);
    zone->count = 0;
    known_sample(zone->shape, clock, forcing->kappa->space, NULL, owned, zone->weights);
    for (Local cell = 0; cell < owned; cell++) {
        double sum = 0, *kept = &zone->weights[zone->count * nodes];
        for (int i = 0; i < nodes; i++)
            sum += kept[i] = fmax(zone->weights[cell * nodes + i], 0);
        if (sum > 0)
            zone->cells[zone->count++] = cell;
    }
    zone->values = NEW(double, (size_t)zone->count *(size_t)forcing->target->size);
    if (!forcing->located && !zone->shape->depends_on_time && !world_any(zone->count > 0))
        log_warning(input_where(zone->node, "zone"),
                    "'%s' is nowhere positive, so this forcing zone has no effect",
                    input_string(zone->node, "zone"));
}

/* Returns whether it had to. */
static bool locate(Fem *fem, Forcing *forcing, const Clock *clock) {
    bool moving = fem->path != NULL;
    for (int z = 0; z < forcing->count; z++)
        moving |= forcing->zones[z]->shape->depends_on_time;
    if (forcing->located && !moving)
        return false;
    bool *inside = NEW(bool, fem->mesh->owned_cells);
    for (int z = 0; z < forcing->count; z++) {
        Zone *zone = forcing->zones[z];
        if (!forcing->located || zone->shape->depends_on_time || fem->path)
            locate_zone(zone, forcing, clock);
        for (Local i = 0; i < zone->count; i++)
            inside[zone->cells[i]] = true;
    }
    if (forcing->label)
        fem_set_domain(fem, TF_CELL, forcing->label, inside);
    free(inside);
    return forcing->located = true;
}

static void move_towards(const Function *f, Local cell, double share, const double *values) {
    double *own = function_at(f, cell);
    for (int j = 0; j < f->size; j++)
        own[j] = (1 - share) * own[j] + share * values[j];
}

/* Adds the zone's strength, and moves the target towards the zone's by its share of the sum. */
static void accumulate(const Forcing *forcing, const Zone *zone, const Function *rho) {
    int nodes = forcing->kappa->size, size = forcing->target->size;
    for (Local i = 0; i < zone->count; i++) {
        Local cell = zone->cells[i];
        double *kappa = function_at(forcing->kappa, cell), added = 0, sum = 0;
        double strength = zone->penalty * (zone->scaled ? rho->values[cell] : 1);
        for (int j = 0; j < nodes; j++) {
            added += strength * zone->weights[i * nodes + j];
            sum += kappa[j] += strength * zone->weights[i * nodes + j];
        }
        double share = sum > 0 ? added / sum : 1;
        move_towards(forcing->target, cell, share, zone->values + (size_t)i * (size_t)size);
        if (forcing->level)
            move_towards(forcing->level, cell, share, zone->levels + i * forcing->level->size);
    }
}

static void sample_levels(Zone *zone, int corners, const Clock *clock) {
    free(zone->levels);
    zone->levels = NEW(double, zone->count *corners);
    for (Local i = 0; i < zone->count; i++)
        if (zone->values[i] > 0 && zone->values[i] < 1)
            known_level(zone->target, clock, zone->cells[i], zone->levels + i * corners);
}

static void sample_target(Fields *fields, Zone *zone, const Forcing *forcing, const Clock *clock) {
    const Function *target = forcing->target;
    if (!zone->sites && target->space.degree > 0 && zone->target->depends_on_time &&
        !zone->shape->depends_on_time && !fields_fem(fields)->path)
        zone->sites = sites_create(fields, target->space, zone->cells, zone->count);
    if (zone->sites)
        sites_sample(zone->sites, zone->target, clock, zone->values, target->size);
    else
        known_sample(zone->target, clock, target->space, zone->cells, zone->count, zone->values);
    if (forcing->is_colour)
        known_check_colour(zone->target, clock, zone->values, NULL, zone->count);
}

static void update(Zones *zones, Forcing *forcing, const Clock *clock) {
    bool moved = locate(zones->fem, forcing, clock);
    function_zero(forcing->kappa);
    for (int z = 0; z < forcing->count; z++) {
        Zone *zone = forcing->zones[z];
        if (moved || zone->target->depends_on_time) {
            sample_target(zones->fields, zone, forcing, clock);
            if (forcing->level)
                sample_levels(zone, forcing->level->size, clock);
        }
        accumulate(forcing, zone, fem_find_function(zones->fem, "rho_mean"));
    }
}

PetscErrorCode zones_update_scalars(Zones *zones, const Clock *clock) {
    for (int i = 0; i < zones->unknown_count; i++)
        if (zones->unknowns[i].count > 0)
            update(zones, &zones->unknowns[i], clock);
    if (zones->colour.count == 0)
        return 0;
    update(zones, &zones->colour, clock);
    PetscCall(halo_update(zones->fem->mesh->full_halo, 1, zones->colour.kappa->values));
    return halo_update(zones->fem->mesh->full_halo, 1, zones->colour.target->values);
}

PetscErrorCode zones_update_momentum(Zones *zones, const Clock *clock) {
    if (zones->momentum.count > 0)
        update(zones, &zones->momentum, clock);
    return 0;
}
