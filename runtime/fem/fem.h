/* The discretisation: a mesh, the compiled forms for one degree, and everything that those forms
 * can name. Modules register functions, constants and labelled domains here; a form finds them by
 * name when it is first used. docs/architecture.md lists the names.
 *
 * Fem owns all that it hands out, but not the mesh. Every rank registers the same names. */
#ifndef TIDEFORM_FEM_H
#define TIDEFORM_FEM_H

#include "base/fail.h"
#include "fem/function.h"
#include "kernels/catalogue.h"
#include "mesh/moving.h"

typedef struct {
    char *name;
    int size;
    double *values;
    bool persistent; /* as for a Function */
} Constant;

typedef struct Domain Domain;
typedef struct Form Form;

typedef struct {
    const Mesh *mesh;
    int dim, degree;
    const TfElements *elements;
    TfSpace V, Q, P0;      /* velocity, pressure, and one number in each cell */
    uint64_t fingerprint;  /* of the form files */
    const char *own_forms; /* as in Variant */

    MeshPath *path; /* null unless the mesh can move */

    const Function *cut; /* these two are those of fem_set_cut */
    double cut_sign;

    int function_count, constant_count, domain_count, form_count, yielded_count;
    Function **functions;
    Constant **constants;
    Domain **domains;
    Form **forms;
    char **yielded; /* see fem_yield_name */
} Fem;

/* The variant must outlast it. Its files that have a condition are left for the caller to add. */
Fem *fem_create(const Mesh *mesh, const Variant *variant);
void fem_add_forms(Fem *fem, const TfFormFile *file);
void fem_destroy(Fem *fem);

TfSpace fem_cell_space(const Fem *fem, int degree, int components);
TfSpace fem_facet_space(const Fem *fem, int degree, int components);
const TfLagrange *fem_element(const Fem *fem, TfSpace space);

/* Each returns what is registered under the name, after registering it as zero if nothing is. A
 * boundary function has values on boundary facets alone. */
Function *fem_function(Fem *fem, const char *name, TfSpace space);
Function *fem_boundary_function(Fem *fem, const char *name, TfSpace space);
Constant *fem_constant(Fem *fem, const char *name, int size);

/* The values of a persistent constant, for something of this kind that the user has named. */
double *fem_state(Fem *fem, const char *kind, const char *name, int size);

/* What forms call OWNER.attribute. On facets it is a boundary function. */
Function *fem_attribute(Fem *fem, const char *owner, const char *attribute, TfSpace space);

/* Null if nothing has the name. */
Function *fem_find_function(const Fem *fem, const char *name);
Constant *fem_find_constant(const Fem *fem, const char *name);

/* Defines, or redefines at any time, where dx(label), dS(label) or ds(label) integrates. `inside`
 * is indexed by owned cell or by facet, and is not kept; null makes the domain empty. Domains may
 * overlap. A bilinear form must be prepared again after one of its domains has changed. */
void fem_set_domain(Fem *fem, TfMeasure measure, const char *label, const bool *inside);

/* Sets, or sets anew, the planes that cut the cells. The pieces are where sign * level > 0, and the
 * level, of degree 1, is 0 in a cell that is not cut. It must be current in the near ghosts. As
 * after fem_set_domain, bilinear forms must be prepared again. */
void fem_set_cut(Fem *fem, const Function *level, double sign);

/* The coordinates [node][dim] of a space's nodes in a cell or, for a space on facets, a facet. */
void fem_node_points(const Fem *fem, TfSpace space, Local entity, double *x);

/* value[component] at the barycentric point lambda of a cell or facet. */
void fem_evaluate(const Fem *fem, const Function *f, Local entity, const double *lambda,
                  double *value);

#endif
