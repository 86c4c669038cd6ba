#include "fields/zone_keys.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "input/keys.h"

static bool is_zone_key(const char *list, const char *key) {
    const Key *section = key_find(case_key.keys, list, NULL);
    if (!section || section->shape != LIST || !section->keys ||
        !key_find(section->keys, "zone", NULL))
        return false;
    const Key *found = key_find(section->keys, key, NULL);
    return !strcmp(key, "zone") || (found && found->type == KEY_REAL && found->shape == SINGLE);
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

void zone_keys_bind(Fem *fem, Fields *fields, const Unbound *name) {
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
