#include "fields/case_keys.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "input/keys.h"

static bool is_number(const Key *key) {
    return key && key->type <= KEY_REAL && key->shape == SINGLE;
}

static bool is_zone_key(const char *list, const char *key) {
    const Key *section = key_find(case_key.keys, list, NULL);
    if (!section || section->shape != LIST || !section->keys ||
        !key_find(section->keys, "zone", NULL))
        return false;
    return !strcmp(key, "zone") || is_number(key_find(section->keys, key, NULL));
}

static void sample_share(Fields *fields, const Node *zone, bool warns, double *share) {
    const Fem *fem = fields_fem(fields);
    const Known *shape = fields_find(fields, zone, "zone", 1);
    Clock start = fields_start(fields);
    bool any = false;
    known_sample(shape, &start, fem->P0, NULL, fem->mesh->owned_cells, share);
    for (Local cell = 0; cell < fem->mesh->owned_cells; cell++) {
        share[cell] = fmin(fmax(share[cell], 0), 1);
        any |= share[cell] > 0;
    }
    if (warns && (!world_any(any) || shape->depends_on_time))
        log_warning(input_where(zone, "zone"),
                    shape->depends_on_time
                        ? "'%s' moves, but this zone stays where it is at the start"
                        : "'%s' is nowhere positive, so this zone has no effect",
                    input_string(zone, "zone"));
}

static void fill(Fields *fields, const Node *zones, const char *key, Function *f) {
    const Mesh *mesh = fields_fem(fields)->mesh;
    double *cover = NEW(double, mesh->owned_cells), *share = NEW(double, mesh->owned_cells);
    bool wants_cover = !strcmp(key, "zone");
    for (int z = 0; z < input_count(zones); z++) {
        double value = wants_cover ? 0 : input_real(input_item(zones, z), key);
        sample_share(fields, input_item(zones, z), wants_cover, share);
        for (Local cell = 0; cell < mesh->owned_cells; cell++) {
            cover[cell] = fmin(cover[cell] + share[cell], 1);
            if (wants_cover)
                f->values[cell] = cover[cell];
            else if (share[cell] > 0)
                f->values[cell] += share[cell] / cover[cell] * (value - f->values[cell]);
        }
    }
    free(cover);
    free(share);
    PetscCallAbort(mesh->comm, halo_update(mesh->near_halo, 1, f->values));
}

static void bind_zones(Fem *fem, Fields *fields, const Unbound *name) {
    char *list = format_text("%s", name->name), *key = strchr(list, '/');
    *key++ = '\0';
    if (!is_zone_key(list, key) || !spaces_match(name->space, fem->P0))
        fail(EXIT_BAD_INPUT, name->where,
             "the case cannot give '%s': a key is a number in a list of zones, such as "
             "porous_zones/d50, and its space is FunctionSpace(\"DG\", 0)",
             name->name);
    PetscCallAbort(fem->mesh->comm, fields_update(fields));
    fill(fields, input_at(fields_root(fields), list), key, fem_function(fem, name->name, fem->P0));
    free(list);
}

static void bind_constant(Fem *fem, const Node *root, const Unbound *name) {
    if (!is_number(key_at(&case_key, name->name)) || name->size != 1)
        fail(
            EXIT_BAD_INPUT, name->where,
            "the case cannot give '%s': the key of a Constant is one number outside any list, such "
            "as physical_properties/rho0",
            name->name);
    fem_constant(fem, name->name, 1)->values[0] = input_real(root, name->name);
}

static void bind_regions(Fem *fem, const Boundaries *boundaries, const Unbound *name) {
    const char *path = name->name + strlen(REGION_KEY);
    const Key *key = key_at(key_at(&case_key, "boundary_conditions"), path);
    if (!is_number(key) || !spaces_match(name->space, fem_facet_space(fem, 0, 1)))
        fail(EXIT_BAD_INPUT, name->where,
             "the case cannot give '%s': a region's key is a number, such as " REGION_KEY
             "contact_angle, and its space is FunctionSpace(\"Facet\", 0)",
             name->name);
    Function *f = fem_boundary_function(fem, name->name, name->space);
    for (Local facet = 0; key->fallback && facet < f->count; facet++)
        f->values[facet] = strtod(key->fallback, NULL);
    const Region *region;
    for (int r = 0; (region = boundaries_region(boundaries, r)); r++) {
        const Node *given = input_find(region->node, path);
        for (Local i = 0; given && i < region->count; i++)
            f->values[region->facets[i]] = input_real(given, "");
    }
}

static void bind_label(Fem *fem, const Boundaries *boundaries, const Unbound *name) {
    bool *inside = NEW(bool, fem->mesh->facets + fem->mesh->owned_cells);
    const Region *region;
    if (name->measure != TF_BOUNDARY_FACET)
        fail(EXIT_BAD_INPUT, name->where, "the label '%s' is for ds", name->name);
    for (int r = 0; (region = boundaries_region(boundaries, r)); r++) {
        bool meets = input_meets(region->node, name->name + strlen(REGION_KEY), name->where);
        for (Local i = 0; meets && i < region->count; i++)
            inside[region->facets[i]] = true;
    }
    fem_set_domain(fem, name->measure, name->name, inside);
    free(inside);
}

void case_keys_bind(Fem *fem, Fields *fields, const Boundaries *boundaries, const Unbound *name) {
    if (name->kind == UNBOUND_CONSTANT)
        bind_constant(fem, fields_root(fields), name);
    else if (name->kind == UNBOUND_LABEL)
        bind_label(fem, boundaries, name);
    else if (!strncmp(name->name, REGION_KEY, strlen(REGION_KEY)))
        bind_regions(fem, boundaries, name);
    else
        bind_zones(fem, fields, name);
}
