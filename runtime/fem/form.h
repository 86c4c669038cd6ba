/* Compiled forms, run over the mesh.
 *
 * Each rank integrates over its own cells and all their facets, so results are complete on owned
 * cells and on every facet with no communication. In return, what a form reads on interior facets
 * must be current in the near ghosts, and a result in a cell space needs room for them. What is
 * left there has no meaning. */
#ifndef TIDEFORM_FORM_H
#define TIDEFORM_FORM_H

#include "fem/fem.h"

/* These claim a form by name, and fail if it is missing or has other arguments. Its names are
 * bound at its first use, so they may be registered later. What other files add to it with +=
 * comes with it. */
Form *fem_functional(Fem *fem, const char *name);
Form *fem_linear_form(Fem *fem, const char *name, TfSpace test);
Form *fem_bilinear_form(Fem *fem, const char *name, TfSpace test, TfSpace trial);

/* Claims the form of that name, which has the same arguments, and adds its integrals to `form`,
 * unless that has been done. */
void form_join(Form *form, const char *name);

/* Claims a functional that nothing has claimed yet; null when none is left. */
Form *fem_next_functional(Fem *fem);

const TfForm *form_description(const Form *form);
/* Whether it has no terms, as one that is only there to be added to. */
bool form_is_empty(const Form *form);
/* Null if no form has the name. Claims nothing. */
const TfForm *fem_find_form(const Fem *fem, const char *name);

/* The forms with a role, counted from 0; null past the last. */
const TfForm *fem_form_with_role(const Fem *fem, TfRole role, int number);

/* Something that a form uses and nothing has registered. */
typedef struct {
    enum { UNBOUND_COEFFICIENT, UNBOUND_CONSTANT, UNBOUND_LABEL } kind;
    const char *name;
    Where where;
    TfSpace space;     /* of a coefficient */
    int size;          /* of a constant */
    TfMeasure measure; /* of a label */
} Unbound;

/* Finds the first such name in the claimed forms and in all functionals; false if there is none. */
bool fem_unbound(const Fem *fem, Unbound *unbound);

/* Binds all claimed forms now, so that a mistake in one shows before the first step. */
void fem_bind(Fem *fem);

/* A functional: this rank's share of the integral. */
double form_local_integral(Form *form);

/* A linear form: b = the vector, or b += it. In a space on facets, b spans mesh->facets, or
 * mesh->boundary_facets if all integrals are over ds. */
void form_vector(Form *form, double *b);
void form_add_vector(Form *form, double *b);

/* A bilinear form: form_prepare reads the coefficients, and the rest use what it read. */
void form_prepare(Form *form);
/* y = A x, with x current in the near ghosts. */
void form_apply(Form *form, const double *x, double *y);
/* The same, but updates x's near ghosts while it works on the interior. Collective. */
PetscErrorCode form_exchange_and_apply(Form *form, double *x, double *y);
/* blocks[near cell][node][node] = the diagonal blocks, averaged over the components. */
void form_blocks(Form *form, double *blocks);

/* Calls `visit` with the same average between neighbours, a batch of facets at a time:
 * blocks[test side][trial node][test node][lane]. Several may belong to the same facet. */
typedef void (*NeighbourVisitor)(void *context, const TfBatch *batch, const double *blocks);
void form_neighbour_blocks(Form *form, NeighbourVisitor visit, void *context);

/* Calls `visit` with each block of each element matrix whose row is an owned cell. A block is
 * A[test dof * stride + trial dof]; several may belong to the same pair of cells. */
typedef struct {
    Local row, column; /* cells */
    Local facet;       /* NONE in a cell integral */
    const double *A;
    int stride;
} Coupling;
typedef PetscErrorCode (*CouplingVisitor)(void *context, const Coupling *coupling);
PetscErrorCode form_couplings(Form *form, bool ghost_rows_too, CouplingVisitor visit,
                              void *context);

/* Frees what form_prepare stored. */
void form_release(Form *form);

#endif
