#include "fields/initial.h"

#include <stdio.h>
#include <string.h>

#include "fem/halo.h"
#include "fields/sites.h"
#include "fields/waves/sea.h"

static const Node *find(const Fields *fields, const char *key, int component) {
    char path[64];
    snprintf(path, sizeof path, key[0] == 'u' ? "initial_conditions/%s%d" : "initial_conditions/%s",
             key, component);
    return input_find(fields_root(fields), path);
}

/* A wave tank that is given no colour starts from its waves. */
static const Known *from_waves(Fields *fields, const char *key) {
    const char *field = sea_leading_field(fields), *name;
    const char *wanted = !strcmp(key, "cp") ? "c" : !strcmp(key, "up") ? "u" : "";
    const Known *known = NULL;
    if (!field || find(fields, "cp", 0))
        return NULL;
    for (int i = 0;
         (known = fields_function_of(fields, field, i, &name)) && strcmp(name, wanted) != 0;)
        i++;
    return known;
}

const Known *initial_known(Fields *fields, const char *key) {
    const Node *node = find(fields, key, 0);
    return node ? fields_scalar(fields, node) : from_waves(fields, key);
}

PetscErrorCode initial_value(Fields *fields, const char *key, const Clock *clock, Function *f,
                             bool *given) {
    const Known *known = from_waves(fields, key);
    if (known)
        known_interpolate(known, clock, f, 0, NULL, 0);
    for (int c = 0; c < f->space.components; c++) {
        const Node *node = find(fields, key, c);
        if (!node)
            continue;
        Clock at = *clock;
        if (strstr(key, "pp") && input_has(node, "function"))
            at.t -= at.dt;
        known = fields_scalar(fields, node);
        if (key[0] == 'u' && clock->it > 0) /* a prescribed velocity, set in each step */
            sites_sample(fields_velocity_sites(fields), known, &at,
                         f->values + (ptrdiff_t)c * f->space.nodes, f->size);
        else
            known_interpolate(known, &at, f, c, NULL, 0);
    }
    *given = known != NULL;
    return known ? halo_update(known->fem->mesh->full_halo, f->size, f->values) : 0;
}

bool initial_depends_on_time(Fields *fields, const char *key) {
    for (int c = 0; c < 3; c++) {
        const Node *node = find(fields, key, c);
        if (node && fields_scalar(fields, node)->depends_on_time)
            return true;
    }
    return false;
}

void initial_levels(Fields *fields, const Clock *clock, const double *c, double *levels) {
    const Known *known = initial_known(fields, "cp");
    for (Local cell = 0; known && cell < known->fem->mesh->owned_cells; cell++)
        if (c[cell] > 0 && c[cell] < 1)
            known_level(known, clock, cell, levels + (ptrdiff_t)cell * (known->fem->dim + 1));
}
