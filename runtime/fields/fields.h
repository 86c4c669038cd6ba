/* The input's `fields`, each with named functions that other sections refer to as field/function,
 * and known functions made from the values and code in those sections. Fields owns them all. */
#ifndef TIDEFORM_FIELDS_H
#define TIDEFORM_FIELDS_H

#include "fields/known.h"
#include "input/input.h"

typedef struct Fields Fields;
typedef struct Sites Sites;

PetscErrorCode fields_create(Fem *fem, const Node *root, Fields **created);
void fields_destroy(Fields *fields);

/* Brings the fields that follow the solution up to date with it. Collective. */
PetscErrorCode fields_update(Fields *fields);

const Node *fields_root(const Fields *fields);
const Fem *fields_fem(const Fields *fields);
Clock fields_start(const Fields *fields);

/* The velocity's nodes in all owned cells. */
const Sites *fields_velocity_sites(Fields *fields);

/* The function that the string at `path` names. Fails if there is none, or if it has not that many
 * components; 0 allows any number. */
const Known *fields_find(Fields *fields, const Node *node, const char *path, int components);

/* A scalar from a node that holds code or a number, and one component of a vector. */
const Known *fields_code(Fields *fields, const Node *code);
const Known *fields_number(Fields *fields, double value, Where where);
const Known *fields_component(Fields *fields, const Known *vector, int component);

const Known *fields_product(Fields *fields, const Known *a, const Known *b);

/* The same function, with known_rough_mean if its means are sampled and change in each step. */
const Known *fields_quick(Fields *fields, const Known *known);

/* The scalar that a mapping gives by either `cpp_code` or `function`. */
const Known *fields_scalar(Fields *fields, const Node *mapping);

/* ---- For the files that make a type of field. */

/* Zeroed memory that lasts as long as the Fields. */
void *fields_allocate(Fields *fields, size_t bytes);

/* A copy of `known` that lasts as long, for the Fem and the place given. */
const Known *fields_keep(Fields *fields, Known known, Where where);

/* Publishes `known` as a function of the field that `field` describes. */
void fields_add(Fields *fields, const Node *field, const char *function, Known known);

/* Has fields_update call `update`, and fields_destroy call `release`. */
typedef struct {
    PetscErrorCode (*update)(Fields *fields, void *data);
    void (*release)(void *data);
    void *data;
} Follower;
void fields_follow(Fields *fields, Follower follower);

/* Function i of the named field, with its name; null past the last. */
const Known *fields_function_of(const Fields *fields, const char *field, int i, const char **name);

#endif
