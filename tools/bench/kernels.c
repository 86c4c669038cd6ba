/* Times the compiled forms through the solver's own loops, on a mesh with slip walls.
 *
 * usage: kernels MESH DEGREE
 *
 * The fields are those of ffcx_action.py, and both print u . A u for the momentum operator. That
 * does not depend on the basis, so it shows that the two time the same operator. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/form.h"
#include "mesh/build.h"
#include "mesh/files/read.h"
#include "timing.h"

enum { REPETITIONS = 30 };

typedef struct {
    Form *form;
    double *x, *y;
} Operands;

static void prepare(void *work) {
    form_prepare(((Operands *)work)->form);
}

static void apply(void *work) {
    const Operands *w = work;
    PetscCallAbort(PETSC_COMM_WORLD, form_exchange_and_apply(w->form, w->x, w->y));
}

static void blocks(void *work) {
    form_blocks(((Operands *)work)->form, ((Operands *)work)->y);
}

static void vector(void *work) {
    form_vector(((Operands *)work)->form, ((Operands *)work)->y);
}

static void report(const char *name, void (*run)(void *), Operands work) {
    printf("%s_seconds %g\n", name, best_seconds(run, &work, REPETITIONS));
}

/* Between 1 and 3, and different in each cell. */
static double roughness(const Mesh *mesh, Local cell) {
    const double *x = &mesh->centroid[3 * (size_t)cell];
    return 2 + sin(17 * x[0] + 29 * x[1] + 41 * x[2]);
}

/* With jumps, component i is 1 + x[i + 1] times the cell's roughness. Without, it is (i + 1) (1 +
 * x[0]): the flux then keeps its sign on each facet, so any rule of the form's degree is exact. */
static Function *linear_field(Fem *fem, const char *name, bool jumps) {
    Function *f = fem_function(fem, name, fem->V);
    const int nodes = fem->V.nodes;
    double *x = NEW(double, 3 * nodes);
    for (Local cell = 0; cell < f->count; cell++) {
        fem_node_points(fem, fem->V, cell, x);
        for (int i = 0; i < 3; i++) {
            const double scale = jumps ? roughness(fem->mesh, cell) : i + 1;
            for (int node = 0; node < nodes; node++)
                function_at(f, cell)[i * nodes + node] =
                    scale * (1 + x[3 * node + (jumps ? (i + 1) % 3 : 0)]);
        }
    }
    free(x);
    return f;
}

static void set_fields(Fem *fem) {
    const Mesh *mesh = fem->mesh;
    Function *rho = fem_function(fem, "rho", fem->P0), *mu = fem_function(fem, "mu", fem->P0);
    for (Local cell = 0; cell < mesh->cells; cell++) {
        rho->values[cell] = roughness(mesh, cell);
        mu->values[cell] = 0.01 * rho->values[cell];
    }
    /* Above every density, so that it has no effect, as away from a sharp surface. */
    Function *rho_flux = fem_function(fem, "rho_flux", fem_facet_space(fem, 0, 1));
    for (Local facet = 0; facet < rho_flux->count; facet++)
        rho_flux->values[facet] = 4;
    linear_field(fem, "w_star", false);
    linear_field(fem, "u_n", true);
    linear_field(fem, "u_nn", true);
    fem_constant(fem, "dt", 1)->values[0] = 0.1;
    fem_constant(fem, "gamma1", 1)->values[0] = 1.5;
    fem_constant(fem, "transposed", 1)->values[0] = 1;

    bool *all = NEW(bool, mesh->facets);
    memset(all, true, (size_t)mesh->facets);
    fem_set_domain(fem, TF_BOUNDARY_FACET, "slip", all);
    fem_set_domain(fem, TF_BOUNDARY_FACET, "closed", all);
    free(all);
}

/* Whatever else the forms name is zero, or empty. */
static void bind_the_rest(Fem *fem) {
    for (Unbound name; fem_unbound(fem, &name);)
        if (name.kind == UNBOUND_COEFFICIENT)
            fem_function(fem, name.name, name.space);
        else if (name.kind == UNBOUND_CONSTANT)
            fem_constant(fem, name.name, name.size);
        else
            fem_set_domain(fem, name.measure, name.name, NULL);
}

/* Unused lanes do not count. */
static double needed_flops(const Mesh *mesh, const TfForm *form) {
    const Local counts[] = {[TF_CELL] = mesh->owned_cells,
                            [TF_INTERIOR_FACET] = mesh->facets - mesh->boundary_facets,
                            [TF_BOUNDARY_FACET] = mesh->boundary_facets};
    double flops = 0;
    for (int i = 0; i < form->integral_count; i++) {
        const TfIntegral *integral = &form->integrals[i];
        if (!*integral->label || !strcmp(integral->label, "slip"))
            flops += integral->flops * counts[integral->measure];
    }
    return flops;
}

static void run_forms(Fem *fem) {
    const Mesh *mesh = fem->mesh;
    Form *A = fem_bilinear_form(fem, "momentum", fem->V, fem->V);
    Form *B = fem_bilinear_form(fem, "pressure_gradient", fem->V, fem->Q);
    Form *C = fem_bilinear_form(fem, "continuity", fem->Q, fem->V);
    Form *d = fem_linear_form(fem, "momentum_rhs", fem->V);
    set_fields(fem);
    double *u = linear_field(fem, "u", true)->values;
    bind_the_rest(fem);
    double *y = NEW(double, (size_t)mesh->cells *(size_t)(fem->V.nodes * fem->V.nodes));
    const size_t unknowns = (size_t)mesh->owned_cells * (size_t)space_size(fem->V);

    report("prepare", prepare, (Operands){A, u, y});
    report("action", apply, (Operands){A, u, y});
    double energy = 0;
    for (size_t i = 0; i < unknowns; i++)
        energy += u[i] * y[i];
    printf("energy %.17g\nunknowns %zu\nflops %g\n", energy, unknowns,
           needed_flops(mesh, form_description(A)));
    report("block", blocks, (Operands){A, u, y});
    report("rhs", vector, (Operands){d, u, y});
    form_prepare(B);
    form_prepare(C);
    report("gradient", apply, (Operands){B, u, y});
    report("divergence", apply, (Operands){C, u, y});
    free(y);
}

static PetscErrorCode run(const char *path, int degree) {
    MeshDescription description = {0};
    Problem problem = {0};
    Mesh *mesh = NULL;
    if (!mesh_read(path, INFINITY, &description, &problem) || description.dim != 3)
        fail(EXIT_BAD_INPUT, (Where){path, 0}, "not a mesh of tetrahedra");
    PetscCall(mesh_build(PETSC_COMM_WORLD, &description, &mesh));
    if (!catalogue_find(3, degree))
        fail(EXIT_BAD_INPUT, NOWHERE, "degree %d is not built", degree);
    Fem *fem = fem_create(mesh, catalogue_find(3, degree));
    run_forms(fem);
    fem_destroy(fem);
    mesh_destroy(mesh);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 3)
        fail(EXIT_BAD_INPUT, NOWHERE, "usage: kernels MESH DEGREE");
    PetscCall(PetscInitializeNoArguments());
    PetscCall(run(argv[1], (int)strtol(argv[2], NULL, 10)));
    return PetscFinalize();
}
