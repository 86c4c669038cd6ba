/* One item of boundary_conditions: which facets it holds, and what it asks of them. */
#ifndef TIDEFORM_REGION_H
#define TIDEFORM_REGION_H

#include "fields/fields.h"

/* For one component: it equals `value`, or else du/dn = gradient + (value - u) / length. A null
 * function drops its term. */
typedef struct {
    bool fixed;
    bool tight; /* enforce_zero_flux */
    const Known *value, *gradient, *length;
    const Node *valve; /* of a FieldVelocityValve, whose value follows from other regions' flux */
} Condition;

typedef struct {
    const Node *node;
    const char *name;
    enum { NO_CONDITION, BY_COMPONENT, FREE_SLIP, OUTLET } kind; /* of the velocity's */
    Condition u[3];
    const Known *c;        /* the colour that flows in, or null */
    const Known *p;        /* the pressure where it is open, or null */
    bool absorbs;          /* it is a WaveBoundary */
    const Known *incident; /* the wave that this makes, or null */
    Local count;
    Local *facets;
} Region;

/* Reads the conditions; the facets are the caller's to list. */
Region region_read(Fields *fields, int dim, const Node *node);

/* The condition on a scalar that a mapping of the region gives. */
Condition region_read_scalar(Fields *fields, const Node *node);

/* Sets inside[boundary facet] by the region's selector. Collective; fails if it selects nothing. */
void region_select(const Region *region, const Mesh *mesh, bool *inside);

/* Warns at `where` if the group has no facet on the boundary. Collective. */
void group_warn_if_empty(const FacetGroup *group, const char *name, Where where);

/* The mesh's group with this name or number; null if there is none. */
const FacetGroup *group_named(const Mesh *mesh, const char *name);

#endif
