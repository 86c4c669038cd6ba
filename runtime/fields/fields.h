/* The input's `fields`, each with named functions that other sections refer to as field/function,
 * and known functions made from the values and code in those sections. Fields owns them all. */
#ifndef TIDEFORM_FIELDS_H
#define TIDEFORM_FIELDS_H

#include "fields/known.h"
#include "input/input.h"

typedef struct Fields Fields;

PetscErrorCode fields_create(Fem *fem, const Node *root, Fields **fields);
void fields_destroy(Fields *fields);

const Node *fields_root(const Fields *fields);

/* The function that the string at `path` names. Fails if there is none, or if it has not that many
 * components; 0 allows any number. */
const Known *fields_find(Fields *fields, const Node *node, const char *path, int components);

/* A scalar from a node that holds code or a number, and one component of a vector. */
const Known *fields_code(Fields *fields, const Node *code);
const Known *fields_number(Fields *fields, double value, Where where);
const Known *fields_component(Fields *fields, const Known *vector, int component);

/* The scalar that a mapping gives by either `cpp_code` or `function`. */
const Known *fields_scalar(Fields *fields, const Node *mapping);

/* ---- For the files that make a type of field. */

/* Zeroed memory that lasts as long as the Fields. */
void *fields_allocate(Fields *fields, size_t bytes);

/* A copy of `known` that lasts as long, for the Fem and the place given. */
const Known *fields_keep(Fields *fields, Known known, Where where);

/* Publishes `known` as a function of the field that `field` describes. */
void fields_add(Fields *fields, const Node *field, const char *function, Known known);

/* Function i of the named field, with its name; null past the last. */
const Known *fields_function_of(const Fields *fields, const char *field, int i, const char **name);

#endif
