/* A discontinuous function: an array [cell or facet][component][node], ghosts behind the owned. */
#ifndef TIDEFORM_FUNCTION_H
#define TIDEFORM_FUNCTION_H

#include "abi/kernel.h"
#include "mesh/mesh.h"

typedef struct {
    char *name;
    TfSpace space;
    int size;        /* values in one cell or facet */
    Local count;     /* mesh->cells, mesh->facets or mesh->boundary_facets */
    double *values;  /* may move between steps: keep the Function, not this pointer */
    bool persistent; /* part of the state: checkpoints and retried steps restore it */
    bool shown;      /* a form has declared it, so frames hold it */
    bool boundary_only;
    bool
        derivable; /* its module can make it from the rest of the state, if a checkpoint lacks it */
    bool restored; /* from a checkpoint */
    /* If it has a value for each fluid, `values` are the cell means. Forms then see this array in
     * their place, and `jump` more in the pieces of fem_set_cut. Else null. */
    double *outside, jump;
} Function;

static inline double *function_at(const Function *f, Local entity) {
    return f->values + (size_t)entity * (size_t)f->size;
}

static inline int space_size(TfSpace space) {
    return space.components * space.nodes;
}

bool spaces_match(TfSpace a, TfSpace b);

/* These act on ghosts too. */
void function_zero(Function *f);
void function_copy(Function *to, const Function *from);
void function_swap(Function *a, Function *b);
/* to = a f + b g; `to` may be f or g. */
void function_combine(Function *to, double a, const Function *f, double b, const Function *g);

#endif
